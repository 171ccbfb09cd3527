// Changes a database's schema, within one transaction and under a lock that all of its gateways respect.
import { GelError } from "gel";
import { type ErrorClass, errorAt } from "../../../edgeql/errors.js";
import { parseScript } from "../../../edgeql/parser/index.js";
import type { Source } from "../../../edgeql/source.js";
import type { Statement } from "../../../edgeql/tree.js";
import { isUnavailable } from "../../errors.js";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "../postgres/connection.js";
import { createBookkeeping, guardTable, majorVersion, readState, type State, writeState } from "../postgres/state.js";
import { analyzeGrown } from "../postgres/statistics.js";
import { bind } from "../run/bind.js";
import { sqlState, toGelError } from "../run/failures.js";
import { compile } from "../run/plan.js";
import { DEFAULT_SESSION, type Session } from "../run/session.js";
import { digest, Schema } from "../schema.js";
import { callsLibrary, supportSql } from "../stdlib/index.js";
import { changeStructure, RUN_DEFERRED_CHECKS } from "./change.js";
import type { Step } from "./steps.js";

const MAX_DRIFT = 1000;
const LOCK_TIMEOUT_SECONDS = 10;
const LOCK_NOT_AVAILABLE = "55P03";
/** A table, or any other object, of that name exists. */
const DUPLICATE = /^(42P07|42710)$/;
/** What a statement could meet as well: bad values, broken constraints and the library's failures. */
const OF_A_STATEMENT = /^(2(?!BP01)|GW)/;

/** How one database applies a migration. */
export interface Course {
  readonly to: Schema;
  readonly steps: readonly Step[];
  /** The fingerprints of the schemas beyond the migration's that the database has then had. */
  readonly drift: readonly string[];
}

export class Migrator {
  private schema: Schema | undefined;
  private next: Omit<State, "version">;
  private guarded = false;
  /** The rules to make again. An index holds what Postgres and the library computed when it was built. */
  private stale: "none" | "those that call the library" | "all" = "none";

  private constructor(
    private readonly connection: Connection,
    /** As it was when the lock was taken. */
    readonly state: State | undefined,
    postgres: number,
  ) {
    this.next = { sources: [], migrations: [], drift: [], library: "", rules: [], ...state, postgres };
    // Another major version may order or fold text otherwise.
    if (state && state.postgres !== postgres) this.stale = "all";
  }

  /** Gives the state after the action. If that changed nothing, nothing is written. */
  static async run(connection: Connection, action: (migrator: Migrator) => Promise<void>): Promise<State | undefined> {
    let migrator: Migrator | undefined;
    let state: State | undefined;
    try {
      await connection.script(`begin isolation level read committed; set local statement_timeout = 0; set local jit = off;
        select pg_advisory_xact_lock(hashtext('gelway'), 1); set local lock_timeout = '${LOCK_TIMEOUT_SECONDS}s'`);
      migrator = new Migrator(connection, await readState(connection), await majorVersion(connection));
      await action(migrator);
      state = migrator.guarded ? await writeState(connection, migrator.state, migrator.next) : migrator.state;
      await connection.script("commit");
    } catch (error) {
      await connection.rollBack();
      throw explain(error, migrator?.schema);
    }
    if (migrator.schema) await analyzeGrown(connection, migrator.schema.structure.tables);
    return state;
  }

  /** A change for which there is no migration, so that only one that loses nothing is made. */
  async drift(to: Schema): Promise<void> {
    await this.change(to, []);
    this.next = { ...this.next, drift: [...this.next.drift, to.fingerprint].slice(-MAX_DRIFT) };
  }

  /** Makes the rules and the library those of this version of gelway and of Postgres. */
  async renew(): Promise<void> {
    const schema = this.current();
    if (schema) await this.change(schema, []);
  }

  async apply(name: string, { to, steps, drift }: Course): Promise<void> {
    await this.guard();
    const scripts = (kind: "before" | "after") => steps.flatMap((step) => (step.kind === kind ? [step.code] : []));
    const from = this.current();
    // Before the first migration there is no schema, and no data for a script to work on.
    if (from) {
      await this.installLibrary(from);
      for (const script of scripts("before")) await this.runScript(script);
    }
    await this.change(to, steps);
    for (const script of scripts("after")) await this.runScript(script);
    this.next = { ...this.next, migrations: [...this.next.migrations, name], drift: [...drift] };
  }

  /** The schema as the changes so far have left it. */
  get sources(): readonly Source[] {
    return this.next.sources;
  }

  /** One check of a whole table is much quicker than one for each row. The action must leave the schema as it is. */
  async postponingForeignKeys(action: () => Promise<void>): Promise<void> {
    const keys = this.current()?.structure.foreignKeys ?? [];
    await this.connection.script([RUN_DEFERRED_CHECKS, ...keys.map(({ drop }) => drop)].join(";\n"));
    await action();
    await this.connection.script([RUN_DEFERRED_CHECKS, ...keys.map(({ create }) => create)].join(";\n"));
  }

  /** A script's statements run one by one, so that a failure can show which. */
  async runStatement(statement: Statement, session: Session): Promise<void> {
    const schema = this.current();
    if (!schema) throw new Error("a script needs a schema");
    await this.guard();
    const { statements, ...plan } = compile(schema, [statement], session, "none");
    const unprepared = statements.map(({ text, inputs }) => ({ text, inputs }));
    try {
      await this.connection.run(bind(schema, { ...plan, statements: unprepared }, undefined, session));
    } catch (cause) {
      const error = toGelError(cause, schema.structure);
      throw error instanceof GelError && !isUnavailable(error)
        ? errorAt(classOf(error), error.message, statement)
        : error;
    }
  }

  private async runScript(source: Source): Promise<void> {
    for (const statement of parseScript(source))
      await this.runStatement(statement, { ...DEFAULT_SESSION, applyPolicies: false });
  }

  private current(): Schema | undefined {
    if (this.state) this.schema ??= new Schema(this.state.sources);
    return this.schema;
  }

  /** Waits for the statements that are running, and holds back all others. */
  private async guard(): Promise<void> {
    if (this.guarded) return;
    this.guarded = true;
    if (this.state) await this.connection.script(`lock table ${guardTable(this.state.version)}`);
    else await createBookkeeping(this.connection);
  }

  private async change(to: Schema, steps: readonly Step[]): Promise<void> {
    const rules = to.structure.rules.map(({ name, tables, drop }) => ({ name, tables: [...tables], drop }));
    await this.guard();
    await this.installLibrary(to);
    const { stale } = this;
    const from = this.current();
    this.schema = to;
    await changeStructure(this.connection, {
      from,
      to,
      steps,
      installed: this.next.rules,
      isStale: ({ create }) => stale === "all" || (stale !== "none" && callsLibrary(create)),
    });
    this.stale = "none";
    this.next = { ...this.next, sources: [...to.sources], rules };
  }

  private async installLibrary({ model }: Schema): Promise<void> {
    const script = supportSql(model.extensions);
    const library = digest(script);
    if (library === this.next.library && this.stale !== "all") return;
    await this.connection.script(script);
    if (this.stale === "none") this.stale = "those that call the library";
    this.next = { ...this.next, library };
  }
}

/** Whether the database holds the rules and the library that this version of gelway makes of its schema. */
export function isUpToDate(state: State, { model, structure }: Schema): boolean {
  const names = (rules: readonly { name: string }[]) =>
    rules
      .map(({ name }) => name)
      .sort()
      .join();
  return state.library === digest(supportSql(model.extensions)) && names(state.rules) === names(structure.rules);
}

function classOf(error: GelError): ErrorClass {
  return Object.getPrototypeOf(error).constructor;
}

function explain(cause: unknown, schema: Schema | undefined): unknown {
  const state = sqlState(cause);
  if (state === "" || !(cause instanceof Error)) return cause;
  if (state === LOCK_NOT_AVAILABLE) {
    return new SetupError(
      `The schema was not changed: a transaction has been open for ${LOCK_TIMEOUT_SECONDS} seconds. Try again when it has ended.`,
    );
  }
  if (DUPLICATE.test(state)) {
    return new SetupError(
      `The database is not empty: ${cause.message}, and gelway did not make it. Use another database.`,
    );
  }
  if (schema && OF_A_STATEMENT.test(state)) return toGelError(cause, schema.structure);
  return new SetupError(`Postgres refused to change the schema: ${cause.message}.`, { cause });
}
