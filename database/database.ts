// The one seam between the gateway and its two back ends. Errors are the `gel` package's classes on both.
import type { Catalog, QueryDescription } from "../edgeql/catalog.js";

/**
 * Values for `$name` or `$0` parameters, as the `gel` client takes them. In addition, every number, date, time and
 * duration may be given as its text, which keeps each digit.
 */
export type Arguments = Readonly<Record<string, unknown>> | readonly unknown[];

export interface Executor {
  /** Runs EdgeQL, and gives the last statement's result set as the text of a JSON array. */
  queryJSON(text: string, args?: Arguments): Promise<string>;
  /** Runs a script, all or nothing. */
  execute(script: string, args?: Arguments): Promise<void>;
}

/** `types` are the concrete types that a commit may have changed; without them, any may have. */
export type DatabaseEvent = { readonly kind: "schema" } | { readonly kind: "data"; readonly types?: readonly string[] };

export interface CallOptions {
  /** Aborting it cancels the running statement in the database. */
  readonly signal?: AbortSignal;
  /** Past it, a statement fails with `QueryTimeoutError`. */
  readonly timeoutMs?: number;
  /** A larger result fails with `ResultTooLargeError`. The embedded database refuses it before it is sent. */
  readonly maxResultBytes?: number;
  /** Gel's session settings, such as `apply_access_policies` and `allow_user_specified_id`. */
  readonly config?: Readonly<Record<string, unknown>>;
}

export interface Database extends Executor {
  /** Runs the action again after a transient failure, so it must be safe to repeat. */
  transaction<Result>(action: (transaction: Executor) => Promise<Result>): Promise<Result>;
  /** The same database and connections, with these globals set as well. A bare name is in the module `default`. */
  withGlobals(globals: Readonly<Record<string, unknown>>): Database;
  /** The same database and connections, with these options set as well. */
  withOptions(options: CallOptions): Database;
  catalog(): Promise<Catalog>;
  /** Compiles a query without running it. */
  describe(text: string): Promise<QueryDescription>;
  /** Calls the listener on each event of that kind, until the returned function is called. */
  listen(kind: DatabaseEvent["kind"], listener: (event: DatabaseEvent) => void): () => void;
  /** Whether `data` events tell of other clients' commits too. */
  readonly seesAllCommits: boolean;
  close(): Promise<void>;
}
