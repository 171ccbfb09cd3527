// Opens what the flags name: the database and the configuration.
import { existsSync } from "node:fs";
import type { Database } from "../../database/database.js";
import { openDatabase } from "../../database/open.js";
import type { EmbeddedOptions } from "../../database/options.js";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";
import { didYouMean, faultOf, renderFault } from "../../edgeql/errors.js";
import type { Source } from "../../edgeql/source.js";
import type { Settings } from "../config/config.js";
import { type Flags, UsageError } from "./flags.js";

const DEFAULT_SEED = "seed.edgeql";

export async function openProjectDatabase(
  { schema, data, postgres, gel, seed }: Flags,
  options: Pick<EmbeddedOptions, "schemaChanges" | "exclusive">,
): Promise<Database> {
  if (gel === undefined) return openDatabase({ schema, data, postgres, seed, ...options });
  const database = await openDatabase({ gel });
  try {
    if (seed !== undefined) await seedIfEmpty(database, await readSourceFile(seed));
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** A Gel branch counts as new while it holds no objects. */
async function seedIfEmpty(database: Database, source: Source): Promise<void> {
  try {
    await database.withOptions({ config: { apply_access_policies: false } }).transaction(async (transaction) => {
      if (!JSON.parse(await transaction.queryJSON("select exists std::Object"))[0])
        await transaction.execute(source.text);
    });
  } catch (error) {
    // The server was sent the text alone, and knows nothing of its file.
    const fault = faultOf(error);
    if (!fault) throw error;
    const span = fault.span?.source.text === source.text ? { ...fault.span, source } : undefined;
    throw new SetupError(`The seed ${source.name} failed: ${renderFault({ ...fault, span })}`);
  }
}

/** Sample data goes unasked into a local data folder only, never into a server. */
export function withDefaultSeed(flags: Flags): Flags {
  const isLocal = flags.gel === undefined && flags.postgres === undefined;
  return flags.seed === undefined && isLocal && existsSync(DEFAULT_SEED) ? { ...flags, seed: DEFAULT_SEED } : flags;
}

export async function loadSettings(flags: Flags): Promise<Settings> {
  const [{ checkConfig }, { loadConfigFile }] = await Promise.all([
    import("../config/config.js"),
    import("../config/file.js"),
  ]);
  return checkConfig(await loadConfigFile(flags.config));
}

export function unknownRole(name: string, roles: readonly string[]): UsageError {
  return new UsageError(`There is no role ${name}; ${didYouMean(name, roles) ?? `the roles are ${roles.join(", ")}.`}`);
}
