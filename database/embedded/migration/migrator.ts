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
import { supportSql } from "../stdlib/index.js";
import { labelOf, type Precondition, type Rule } from "../storage/rule.js";
import { blaming, DataAtRisk } from "./data-at-risk.js";
import { compare, type Difference } from "./difference.js";
import { reshape } from "./reshape.js";
import { adviceFor, risksOf } from "./risks.js";
import { objects, type Step, shortPath } from "./steps.js";
import { stageValues } from "./values.js";

const MAX_DRIFT = 1000;
const LOCK_TIMEOUT_SECONDS = 10;
/** Postgres does not alter a table that has checks waiting for the commit. */
const RUN_DEFERRED_CHECKS = "set constraints all immediate; set constraints all deferred";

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

  private constructor(
    private readonly connection: Connection,
    /** As it was when the lock was taken. */
    readonly state: State | undefined,
    postgres: number,
  ) {
    // Another major version may order or fold text otherwise, so its indexes and library are made again.
    const renewed = state && state.postgres !== postgres;
    const rules = (state?.rules ?? []).map((rule) => (renewed ? { ...rule, name: "" } : rule));
    const support = renewed ? "" : (state?.support ?? "");
    this.next = { sources: [], migrations: [], drift: [], ...state, postgres, rules, support };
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

  /** Makes the rules and the library those of this version of gelway. */
  async renew(same: Schema): Promise<void> {
    this.schema = same;
    await this.change(same, []);
  }

  async apply(name: string, { to, steps, drift }: Course): Promise<void> {
    await this.guard();
    const scripts = (kind: "before" | "after") => steps.flatMap((step) => (step.kind === kind ? [step.code] : []));
    // Before the first migration there is no schema, and no data for a script to work on.
    if (this.current()) for (const script of scripts("before")) await this.runScript(script);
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
    const { connection } = this;
    const { rules } = to.structure;
    await this.guard();
    const from = this.current();
    const difference = compare(from?.structure.types ?? [], to.structure.types, steps);
    const losses = await this.findLosses(difference);
    if (losses.length > 0) throw new DataAtRisk(losses);
    await connection.script(RUN_DEFERRED_CHECKS);
    const support = await this.installLibrary(to);
    const deliveries = from ? await stageValues(connection, from, to, difference) : [];

    const { statements, disturbed, empty } = reshape(from?.structure, to.structure, difference);
    const wanted = new Set(rules.map(({ name }) => name));
    const stays = (rule: State["rules"][number]) =>
      wanted.has(rule.name) && !rule.tables.some((table) => disturbed.has(table));
    const obsolete = this.next.rules.filter((rule) => !stays(rule)).reverse();
    await connection.script([...obsolete.map(({ drop }) => drop), ...statements].join(";\n"));
    this.schema = to;
    for (const deliver of deliveries) await deliver();

    const staying = new Set(this.next.rules.filter(stays).map(({ name }) => name));
    const missing = rules.filter(({ name }) => !staying.has(name));
    const tested = missing.filter(({ tables }) => !tables.every((table) => empty.has(table)));
    const rejections = await this.findRejections(tested, to);
    if (rejections.length > 0) throw new DataAtRisk(rejections);
    await connection.script(RUN_DEFERRED_CHECKS);
    if (tested.length === 0) await connection.script(missing.map(({ create }) => create).join(";\n"));
    else for (const { name, create } of missing) await blaming(labelOf(name), to, connection.script(create));
    const stored = rules.map(({ name, tables, drop }) => ({ name, tables: [...tables], drop }));
    this.next = { ...this.next, sources: [...to.sources], rules: stored, support };
  }

  private async installLibrary({ model }: Schema): Promise<string> {
    const script = supportSql(model.extensions);
    if (digest(script) !== this.next.support) await this.connection.script(script);
    return digest(script);
  }

  private async findLosses(difference: Difference): Promise<string[]> {
    const problems: string[] = [];
    for (const risk of risksOf(difference)) {
      const count = await this.sum(risk.counts);
      const effect = count === 1 ? risk.effect : risk.effect.replace("its value", "their value");
      if (count > 0)
        problems.push(`${shortPath(risk.path)} ${risk.cause}: ${objects(count)} ${effect}. ${adviceFor(risk)}`);
    }
    return problems;
  }

  private async findRejections(rules: readonly Rule[], schema: Schema): Promise<string[]> {
    const problems: string[] = [];
    for (const { subject, kind, fault, count: query } of rules.flatMap(({ precondition }) => precondition ?? [])) {
      const count = await blaming(`A constraint on ${shortPath(subject)}`, schema, this.sum([query]));
      if (count === 0) continue;
      const advice = adviceOn(kind, subject);
      problems.push(`${shortPath(subject)}: ${objects(count)} ${fault}. ${advice}`);
    }
    return problems;
  }

  private async sum(counts: readonly string[]): Promise<number> {
    let total = 0;
    for (const query of counts) total += Number(await this.connection.value(query));
    return total;
  }
}

/** Whether the database holds the rules and the library that this version of gelway makes of its schema. */
export function isUpToDate(state: State, { model, structure }: Schema): boolean {
  const names = (rules: readonly { name: string }[]) =>
    rules
      .map(({ name }) => name)
      .sort()
      .join();
  return state.support === digest(supportSql(model.extensions)) && names(state.rules) === names(structure.rules);
}

function adviceOn(kind: Precondition["kind"], path: string): string {
  const step = adviceFor({ kind: kind === "value" ? "fill" : "convert", path, candidates: [] });
  if (kind !== "constraint") return step;
  const correct = "them first, with `gelway query` or in a migration with --before FILE.";
  // Only a conversion can give a value that the old schema does not take, such as an enum's new label.
  return path.includes(".") ? `${step} Or correct ${correct}` : `Correct ${correct}`;
}

function classOf(error: GelError): ErrorClass {
  return Object.getPrototypeOf(error).constructor;
}

function explain(cause: unknown, schema: Schema | undefined): unknown {
  const state = sqlState(cause);
  if (state === "" || !(cause instanceof Error)) return cause;
  if (state === "55P03") {
    return new SetupError(
      `The schema was not changed: a transaction has been open for ${LOCK_TIMEOUT_SECONDS} seconds. Try again when it has ended.`,
    );
  }
  if (state === "42P07" || state === "42710") {
    return new SetupError(
      `The database is not empty: ${cause.message}, and gelway did not make it. Use another database.`,
    );
  }
  const known = schema && /^(2|GW)/.test(state) && state !== "2BP01" ? toGelError(cause, schema.structure) : undefined;
  return known ?? new SetupError(`Postgres refused to change the schema: ${cause.message}.`, { cause });
}
