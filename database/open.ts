// Opens either back end. Each is loaded only when it is asked for, since loading is most of what a start takes.
import type { Database } from "./database.js";
import type { VerifiedDump } from "./dump/file.js";
import { mayExist, reachServer } from "./embedded/location.js";
import { checkOptions, type DatabaseOptions, type EmbeddedOptions } from "./options.js";

/** Connects to a Gel server if `gel` is given, and otherwise opens the embedded database. */
export async function openDatabase(options: DatabaseOptions = {}): Promise<Database> {
  checkOptions(options);
  if ("gel" in options && options.gel !== undefined) return (await import("./gel/open.js")).openGel(options);
  return startEmbedded({ schema: undefined, ...options });
}

/** The Postgres of an existing data folder starts while the compiler loads. */
async function startEmbedded(options: EmbeddedOptions): Promise<Database> {
  const server = mayExist(options) ? reachServer(options) : undefined;
  // Its failure is reported where it is awaited.
  const reached = server?.catch(() => undefined);
  try {
    const { openEmbedded } = await import("./embedded/open.js");
    return await openEmbedded(options, server);
  } catch (error) {
    await (await reached)?.release();
    throw error;
  }
}

/** What a database with these schema files would say of itself. It needs no Postgres. */
export async function reflectSchemaFiles(path: string): Promise<Pick<Database, "catalog" | "describe">> {
  const { readSchema } = await import("./embedded/schema.js");
  const schema = await readSchema(path);
  return { catalog: async () => schema.catalog, describe: async (text) => schema.describe(text) };
}

/**
 * Gives an embedded database the schema that its files now hold. If they are faulty or data would be lost, it throws
 * and the database stays as it was. A Gel server's schema is changed with Gel's own tool.
 */
export async function reloadSchema(database: Database): Promise<void> {
  const { EmbeddedDatabase } = await import("./embedded/database.js");
  if (database instanceof EmbeddedDatabase) await database.reloadSchema();
}

/** Whether there is an embedded database where the options say. It creates none. */
export async function isSetUp(options: EmbeddedOptions): Promise<boolean> {
  const { stateOf } = await import("./embedded/migration/commands.js");
  return (await stateOf(options)) !== undefined;
}

/** Gives a new embedded database the schema of its files and no data, unless the dump has another schema. */
export async function setUpEmpty(options: EmbeddedOptions, dump: VerifiedDump): Promise<void> {
  const { setUpForRestore } = await import("./embedded/migration/commands.js");
  await setUpForRestore(options, dump);
}
