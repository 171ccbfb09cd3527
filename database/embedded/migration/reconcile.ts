// Brings a database and a project's files into agreement, as far as the caller allows.
//
// A database records its schema and its migrations (`postgres/state.ts`). To change it, `difference.ts` pairs the old
// types and pointers with the new, `risks.ts` finds what could be lost, and `change.ts` does the work, inside a
// `Migrator`'s transaction. `create.ts` writes migration files, and `apply.ts` runs them.
import type { EmbeddedOptions } from "../../options.js";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "../postgres/connection.js";
import { majorVersion, readState, requireState, type State } from "../postgres/state.js";
import { Edition } from "../run/edition.js";
import { fingerprintOf, Schema } from "../schema.js";
import { applyPending, setUp } from "./apply.js";
import { withAdvice } from "./data-at-risk.js";
import { countPassed } from "./drift.js";
import { isUpToDate, Migrator } from "./migrator.js";
import { hasUnrecordedChanges, type Migration, type Project, pendingMigrations } from "./project.js";

/** `follow` is `apply` without migrations: one that has just been created is yet to be reviewed. */
type Policy = NonNullable<EmbeddedOptions["schemaChanges"]> | "follow";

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
  if (isInStep(files, state)) return renewed(connection, state, files.schema);
  if (policy === "refuse") {
    refuseIfBehind(files, state);
    return renewed(connection, state, files.schema);
  }
  if (policy === "apply") await applyPending(connection, files);
  return renewed(connection, await follow(connection, files), files.schema);
}

/** The usual case, which takes no lock. */
function isInStep(project: Project, { migrations, sources }: State): boolean {
  return pendingMigrations(project, migrations).length === 0 && fingerprintOf(sources) === project.schema.fingerprint;
}

async function create(connection: Connection, policy: Policy, project: Project, seed?: string): Promise<State> {
  const { schema, migrations } = project;
  if (policy === "refuse" && migrations.length > 0 && hasUnrecordedChanges(project)) throw unrecordedChanges();
  await setUp(connection, migrations, schema, seed);
  return requireState(await readState(connection));
}

/** Gives the database the schema of the files, without a migration. */
async function follow(connection: Connection, project: Project): Promise<State> {
  const state = await Migrator.run(connection, async (migrator) => {
    const held = requireState(migrator.state);
    const pending = pendingMigrations(project, held.migrations);
    if (fingerprintOf(held.sources) === project.schema.fingerprint) return;
    if (pending.slice(countPassed(project, held)).some(({ steps }) => steps.length > 0)) throw behind(pending);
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
