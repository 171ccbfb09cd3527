// Brings a database and a project's files into agreement, as far as the caller allows.
import { GelError } from "gel";
import { parseChangingScript, type ScriptPart } from "../../../edgeql/parser/index.js";
import { isUnavailable } from "../../errors.js";
import type { EmbeddedOptions } from "../../options.js";
import { SetupError } from "../../setup-error.js";
import { readSourceFile } from "../../source-files.js";
import type { Connection } from "../postgres/connection.js";
import { majorVersion, readState, requireState, type State } from "../postgres/state.js";
import { Edition } from "../run/edition.js";
import { DEFAULT_SESSION, type Session } from "../run/session.js";
import { fingerprintOf, Schema } from "../schema.js";
import { DataAtRisk, withAdvice } from "./data-at-risk.js";
import { countPassed, courseOf, hasDrifted, mergingCourse, plainCourse } from "./drift.js";
import { isUpToDate, Migrator } from "./migrator.js";
import { type Migration, type Project, pendingMigrations } from "./project.js";
import { changesSchema, runChangingScript } from "./script.js";

/** `follow` is `apply` without migrations: one that has just been created is yet to be reviewed. */
export type Policy = NonNullable<EmbeddedOptions["schemaChanges"]> | "follow";

export async function reconcile(
  connection: Connection,
  policy: Policy,
  project: () => Promise<Project>,
  seed?: string,
): Promise<Edition> {
  const state = (await readState(connection)) ?? (await create(connection, policy, await project(), seed));
  await checkMajorVersion(connection, state);
  if (policy === "ignore") return renewed(connection, state, new Schema(state.sources));
  const files = await project();
  if (policy === "apply") await applyPending(connection, files, () => {});
  if (policy === "refuse") refuseIfBehind(files, state);
  const reached = policy === "refuse" ? state : await follow(connection, files);
  return renewed(connection, reached, files.schema);
}

/** Applies each pending migration in a transaction of its own, and reports those that this process applied. */
export async function applyPending(
  connection: Connection,
  project: Project,
  report: (name: string) => void,
): Promise<void> {
  for (;;) {
    const migration = await applyNext(connection, project);
    if (!migration) return;
    report(migration.name);
  }
}

async function applyNext(connection: Connection, project: Project): Promise<Migration | undefined> {
  let next: { migration: Migration; mayMerge: boolean } | undefined;
  const attempt = (merging: boolean) =>
    Migrator.run(connection, async (migrator) => {
      const state = requireState(migrator.state);
      const [migration] = pendingMigrations(project, state.migrations);
      next = migration && { migration, mayMerge: hasDrifted(project, state) && countPassed(project, state) === 0 };
      if (!migration) return;
      const merges = merging && next?.mayMerge;
      await migrator.apply(
        migration.name,
        merges ? mergingCourse(migration, project) : courseOf(migration, project, state),
      );
    });
  await attempt(false)
    .catch((error: unknown) => (error instanceof DataAtRisk && next?.mayMerge ? attempt(true) : Promise.reject(error)))
    .catch((error: unknown) => {
      throw next && !isUnavailable(error) ? notApplied(next.migration, error) : error;
    });
  return next?.migration;
}

function notApplied({ name }: Migration, error: unknown): unknown {
  const outcome = `The migration ${name} was not applied`;
  if (error instanceof GelError) return new SetupError(`${outcome}: ${error.message}`, { cause: error });
  const advice = "Correct the data, or delete the migration and create it again with those flags.";
  return withAdvice(error, `${outcome}, because it would lose or reject data:`, advice);
}

/**
 * Gives an empty database its migrations, any later schema and the seed, all in one transaction.
 * False if another process was quicker.
 */
export async function setUp(
  connection: Connection,
  migrations: readonly Migration[],
  later: Schema | undefined,
  seed: string | undefined,
): Promise<boolean> {
  const script = seed === undefined ? undefined : await readSourceFile(seed);
  let isFirst = false;
  await Migrator.run(connection, async (migrator) => {
    isFirst = !migrator.state;
    if (!isFirst) return;
    for (const migration of migrations) await migrator.apply(migration.name, plainCourse(migration));
    if (later) await migrator.drift(later);
    if (!script) return;
    const parts = parseChangingScript(script);
    const run = () => runChangingScript(migrator, parts, DEFAULT_SESSION);
    await (changesSchema(parts) ? run() : migrator.postponingForeignKeys(run));
  });
  return isFirst;
}

/** Runs a script that changes the schema, all or nothing, and gives the schema that it leaves. */
export async function changeByScript(
  connection: Connection,
  parts: readonly ScriptPart[],
  session: Session,
): Promise<Edition> {
  const state = await Migrator.run(connection, (migrator) => runChangingScript(migrator, parts, session)).catch(
    (error: unknown) => {
      const outcome = "The script was not run, because its schema would lose or reject data:";
      throw withAdvice(error, outcome, "Change the schema files instead. The flags are for `gelway migration create`.");
    },
  );
  const { sources, version } = requireState(state);
  return new Edition(new Schema(sources), version);
}

async function create(connection: Connection, policy: Policy, project: Project, seed?: string): Promise<State> {
  const { schema, migrations } = project;
  const migrated = migrations.at(-1)?.fingerprint === schema.fingerprint;
  if (policy === "refuse" && migrations.length > 0 && !migrated) throw unrecordedChanges();
  await setUp(connection, migrations, migrated ? undefined : schema, seed);
  return requireState(await readState(connection));
}

async function follow(connection: Connection, project: Project): Promise<State> {
  const state = await Migrator.run(connection, async (migrator) => {
    const held = requireState(migrator.state);
    const pending = pendingMigrations(project, held.migrations);
    if (fingerprintOf(held.sources) === project.schema.fingerprint) return;
    const instructed = pending.slice(countPassed(project, held)).filter(({ steps }) => steps.length > 0);
    if (instructed.length > 0) throw behind(instructed);
    await migrator.drift(project.schema);
  }).catch((error: unknown) => {
    const outcome = "The new schema was not applied, because it would lose or reject data:";
    const advice =
      "The flags are for `gelway migration create`. Then run `gelway migration apply`. " +
      "If you change the data instead, save the schema again.";
    throw withAdvice(error, outcome, advice);
  });
  return requireState(state);
}

function refuseIfBehind(project: Project, state: State): void {
  const pending = pendingMigrations(project, state.migrations);
  const passed = countPassed(project, state);
  if (pending.some(({ steps }, index) => index >= passed || steps.length > 0)) throw behind(pending);
  if (fingerprintOf(state.sources) !== project.schema.fingerprint) throw unrecordedChanges();
}

/** After an upgrade of gelway, the same schema may need other SQL. Tables and data stay as they are. */
async function renewed(connection: Connection, state: State, schema: Schema): Promise<Edition> {
  if (isUpToDate(state, schema)) return new Edition(schema, state.version);
  const latest = requireState(
    await Migrator.run(connection, async (migrator) => {
      if (migrator.state?.version === state.version) await migrator.renew();
    }),
  );
  return new Edition(
    fingerprintOf(latest.sources) === schema.fingerprint ? schema : new Schema(latest.sources),
    latest.version,
  );
}

async function checkMajorVersion(connection: Connection, state: State): Promise<void> {
  const running = await majorVersion(connection);
  if (running === state.postgres) return;
  throw new SetupError(
    `The database was set up on Postgres ${state.postgres}, and now runs on Postgres ${running}. ` +
      "Run `gelway migration apply` to rebuild its indexes for that version.",
  );
}

function behind(pending: readonly Migration[]): SetupError {
  const names = pending.map(({ name }) => name).join(", ");
  return new SetupError(`The database is behind: it has not applied ${names}. Run \`gelway migration apply\`.`);
}

function unrecordedChanges(): SetupError {
  return new SetupError(
    "The database is behind the schema files, and no migration leads to them. " +
      "Run `gelway migration create`, and then `gelway migration apply`.",
  );
}
