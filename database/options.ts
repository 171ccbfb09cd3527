// What `openDatabase` takes.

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
