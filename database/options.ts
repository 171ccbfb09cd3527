// What `openDatabase` takes.
import { SetupError } from "./setup-error.js";

export type DatabaseOptions = EmbeddedOptions | GelOptions;

export interface EmbeddedOptions {
  /** The folder of `*.gel` and `*.esdl` files. The default is `dbschema`. */
  readonly schema?: string;
  /** The folder in which the bundled Postgres keeps its data. The default is `.gelway`. */
  readonly data?: string;
  /** The URL of a Postgres server to use in place of the bundled one. */
  readonly postgres?: string;
  /** A file of EdgeQL that runs once, into a new database. */
  readonly seed?: string;
  /**
   * What to do when the database has another schema than the files; an empty one always gets theirs.
   * `apply` changes it where no data is lost, `refuse` fails, and `ignore` works with the database's own.
   * The default is `apply` for a data folder and `refuse` for a URL.
   */
  readonly schemaChanges?: "apply" | "refuse" | "ignore";
  /** Fails if another process has the data folder open with this option. */
  readonly exclusive?: boolean;
  /** The most connections to hold. The default is 10. */
  readonly connections?: number;
}

export interface GelOptions {
  /** A DSN or an instance's name, or `true` for the `gel` client's own discovery. */
  readonly gel: string | true;
}

const NAMES = ["schema", "data", "postgres", "seed", "schemaChanges", "exclusive", "connections", "gel"];
const SCHEMA_CHANGES = ["apply", "refuse", "ignore"];

/** A mistake here must not quietly open the default data folder in place of the database that was meant. */
export function checkOptions(options: EmbeddedOptions & Partial<GelOptions>): void {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name));
  if (unknown !== undefined)
    throw new SetupError(`openDatabase has no option '${unknown}'. It takes ${NAMES.join(", ")}.`);
  const { data, postgres, gel, schemaChanges, connections } = options;
  const server = ["postgres", "gel"].find((name) => name in options);
  if (server && postgres === undefined && gel === undefined && !("data" in options)) {
    throw new SetupError(`The option '${server}' is undefined. Give it a value, or leave it out to use a data folder.`);
  }
  if ([data, postgres, gel].filter((place) => place !== undefined).length > 1) {
    throw new SetupError("Give only one of a data folder, a Postgres URL and a Gel server.");
  }
  if (schemaChanges !== undefined && !SCHEMA_CHANGES.includes(schemaChanges)) {
    throw new SetupError(`The option 'schemaChanges' is one of ${SCHEMA_CHANGES.join(", ")}, not '${schemaChanges}'.`);
  }
  if (connections !== undefined && !(Number.isInteger(connections) && connections >= 1)) {
    throw new SetupError(`The number of connections must be a whole number from 1, not ${connections}.`);
  }
}
