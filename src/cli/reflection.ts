// The schema for commands that read no data: from the files alone, or from a Gel server.
import { openDatabase, reflectSchemaFiles } from "../../database/open.js";
import type { Reflection } from "../server/roles.js";
import type { Flags } from "./flags.js";

export async function withReflection<Value>(
  { schema, gel }: Flags,
  use: (reflection: Reflection) => Promise<Value>,
): Promise<Value> {
  if (gel === undefined) return use(await reflectSchemaFiles(schema));
  const database = await openDatabase({ gel });
  return use(database).finally(() => database.close());
}
