// The `Database` on Postgres.

import { UnsupportedFeatureError } from "gel";
import type { Catalog, QueryDescription } from "../../edgeql/catalog.js";
import { parseChangingScript, type ScriptPart } from "../../edgeql/parser/index.js";
import { checkCallOptions } from "../call-options.js";
import type { Arguments, CallOptions, Database, DatabaseEvent, Executor } from "../database.js";
import { changesSchema } from "./migration/script.js";
import type { Model } from "./model/model.js";
import type { Connection } from "./postgres/connection.js";
import { COMMIT } from "./run/edition.js";
import { toGelError } from "./run/failures.js";
import type { Runner } from "./run/runner.js";
import { DEFAULT_SESSION, type Session, withGlobals, withOptions } from "./run/session.js";

/** What all views of one database share. */
export interface Engine {
  readonly runner: Runner;
  reloadSchema(): Promise<void>;
  /** Only where the schema follows its files freely: elsewhere, migrations alone may change it. */
  readonly changeSchema?: (parts: readonly ScriptPart[], session: Session) => Promise<void>;
  close(): Promise<void>;
}

export class EmbeddedDatabase implements Database {
  readonly seesAllCommits = true;

  constructor(
    private readonly engine: Engine,
    private readonly session: Session = DEFAULT_SESSION,
  ) {}

  queryJSON(text: string, args?: Arguments): Promise<string> {
    return this.engine.runner.statement(this.session, text, args, "json");
  }

  async execute(script: string, args?: Arguments): Promise<void> {
    const { runner, changeSchema } = this.engine;
    try {
      await runner.statement(this.session, script, args, "none");
    } catch (error) {
      // DDL is refused as the script is parsed, so nothing has run yet.
      const mayChange =
        error instanceof UnsupportedFeatureError && Object.keys(args ?? {}).length === 0 && !this.session.readOnly;
      const parts = changeSchema && mayChange ? parseChangingScript({ text: script }) : [];
      if (!changesSchema(parts)) throw error;
      await changeSchema?.(parts, this.session);
    }
  }

  transaction<Result>(action: (transaction: Executor) => Promise<Result>): Promise<Result> {
    return this.engine.runner.transaction(this.session, action);
  }

  withGlobals(globals: Readonly<Record<string, unknown>>): Database {
    return new EmbeddedDatabase(this.engine, withGlobals(this.session, globals));
  }

  withOptions(options: CallOptions): Database {
    return new EmbeddedDatabase(this.engine, withOptions(this.session, checkCallOptions(options)));
  }

  async catalog(): Promise<Catalog> {
    return this.engine.runner.edition.schema.catalog;
  }

  async describe(text: string): Promise<QueryDescription> {
    return this.engine.runner.edition.schema.describe(text);
  }

  listen(kind: DatabaseEvent["kind"], listener: (event: DatabaseEvent) => void): () => void {
    return this.engine.runner.listen(kind, listener);
  }

  close(): Promise<void> {
    return this.engine.close();
  }

  reloadSchema(): Promise<void> {
    return this.engine.reloadSchema();
  }

  /** One transaction of plain SQL, beside which nobody else writes. Given ids are checked, and links at the commit. */
  async load<Result>(action: (connection: Connection, model: Model) => Promise<Result>): Promise<Result> {
    const { runner } = this.engine;
    const { edition } = runner;
    const { model, structure } = edition.schema;
    const types = structure.types.map(({ type }) => type.name);
    const started = performance.now();
    return runner.pool.use(async (connection) => {
      try {
        await connection.run(edition.begin("bulk load", { ...DEFAULT_SESSION, allowGivenIds: true }, connection));
        const result = await action(connection, model);
        await connection.run([runner.feed.record(types), COMMIT]);
        runner.committed(types, started);
        return result;
      } catch (error) {
        await connection.rollBack();
        throw toGelError(error, structure);
      }
    });
  }
}
