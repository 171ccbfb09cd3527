// Opens either back end.
import type { Database } from "./database.js";
import { EmbeddedDatabase } from "./embedded/database.js";
import { openEmbedded } from "./embedded/open.js";
import { readSchema } from "./embedded/schema.js";
import { openGel } from "./gel/open.js";
import type { DatabaseOptions } from "./options.js";

export { setUpEmpty, stateOf } from "./embedded/migration/commands.js";

/** Connects to a Gel server if `gel` is given, and otherwise opens the embedded database. */
export function openDatabase(options: DatabaseOptions = {}): Promise<Database> {
  return "gel" in options && options.gel !== undefined
    ? openGel(options)
    : openEmbedded({ schema: undefined, ...options });
}

/** What a database with these schema files would say of itself. It needs no Postgres. */
export async function reflectSchemaFiles(path: string): Promise<Pick<Database, "catalog" | "describe">> {
  const schema = await readSchema(path);
  return { catalog: async () => schema.catalog, describe: async (text) => schema.describe(text) };
}

/**
 * Gives an embedded database the schema that its files now hold. If they are faulty or data would be lost, it throws
 * and the database stays as it was. A Gel server's schema is changed with Gel's own tool.
 */
export async function reloadSchema(database: Database): Promise<void> {
  if (database instanceof EmbeddedDatabase) await database.reloadSchema();
}
