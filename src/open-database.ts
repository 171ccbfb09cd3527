// The database as the package shows it: without the options and members that only the commands and the gateway need.
import type { CallOptions, Database as WholeDatabase } from "../database/database.js";
import { openDatabase as openWholeDatabase } from "../database/open.js";
import { SetupError } from "../database/setup-error.js";
import { checkOptionNames } from "./config/option-names.js";

/** Give at most one of `data`, `postgres` and `gel`. The types admit `process.env.NAME`; a server's must be set. */
export interface DatabaseOptions {
  /** The folder in which the bundled Postgres keeps its data. The default is `.gelway`. */
  readonly data?: string | undefined;
  /** The URL of a Postgres server to use in place of the bundled one. */
  readonly postgres?: string | undefined;
  /** A DSN or an instance's name, or `true` for the `gel` client's own discovery. */
  readonly gel?: string | true | undefined;
  /** The folder of `*.gel` and `*.esdl` files. The default is `dbschema`. */
  readonly schema?: string | undefined;
  /** A file of EdgeQL that runs once, into a new embedded database. */
  readonly seed?: string | undefined;
}

export interface Database extends Pick<WholeDatabase, "queryJSON" | "execute" | "transaction" | "catalog" | "close"> {
  /** The same database and connections, with these globals set as well. A bare name is in the module `default`. */
  withGlobals(globals: Readonly<Record<string, unknown>>): Database;
  /** The same database and connections, with these options set as well. */
  withOptions(options: Pick<CallOptions, "signal" | "timeoutMs" | "config">): Database;
}

/** Connects to a Gel server if `gel` is given, and otherwise opens the embedded database. */
export async function openDatabase(options: DatabaseOptions = {}): Promise<Database> {
  checkOptionNames("openDatabase", options, ["schema", "data", "postgres", "seed", "gel"]);
  if (options.gel !== undefined && options.seed !== undefined) {
    throw new SetupError("The option 'seed' is for the embedded database. On Gel, run the script with execute().");
  }
  return openWholeDatabase(options);
}

/** Whether `openDatabase` gave it. */
export function isWholeDatabase(value: unknown): value is WholeDatabase {
  return typeof value === "object" && value !== null && "seesAllCommits" in value;
}
