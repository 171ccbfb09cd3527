// What `gelway migration` does with a project and its database.
import type { VerifiedDump } from "../../dump/file.js";
import { checkSchema } from "../../dump/restore.js";
import type { EmbeddedOptions } from "../../options.js";
import { SetupError } from "../../setup-error.js";
import { withConnection } from "../connect.js";
import { mayExist } from "../location.js";
import { majorVersion, readState, type State } from "../postgres/state.js";
import { typesIn } from "../store.js";
import { applyPending, setUp } from "./apply.js";
import { type Ask, type Created, createMigration } from "./create.js";
import { hasDrifted } from "./drift.js";
import { Migrator } from "./migrator.js";
import { hasUnrecordedChanges, pendingMigrations, readProject } from "./project.js";
import type { Step } from "./steps.js";

interface Status {
  readonly applied: readonly string[];
  readonly pending: readonly string[];
  /** The schema files hold changes that no migration has. */
  readonly unrecorded: boolean;
  /** `gelway dev` has given the database a schema other than its last migration's. */
  readonly drifted: boolean;
}

export async function create(options: EmbeddedOptions, steps: readonly Step[], ask?: Ask): Promise<Created[]> {
  const project = await readProject(options.schema);
  return createMigration(project, await stateOf(options), steps, ask);
}

/** Calls `report` with the name of each migration, once it is applied. */
export async function apply(options: EmbeddedOptions, report: (name: string) => void): Promise<void> {
  const project = await readProject(options.schema);
  await withConnection(options, async (connection) => {
    const state = await readState(connection);
    if (state && state.postgres !== (await majorVersion(connection))) {
      await Migrator.run(connection, (migrator) => migrator.renew());
    }
    if (state) return applyPending(connection, project, report);
    if (project.migrations.length === 0) {
      throw new SetupError(`There are no migrations in ${project.migrationsFolder}. Run \`gelway migration create\`.`);
    }
    const isFirst = await setUp(connection, project.migrations, undefined, options.seed);
    if (!isFirst) return applyPending(connection, project, report);
    for (const { name } of project.migrations) report(name);
  });
}

export async function status(options: EmbeddedOptions): Promise<Status> {
  const project = await readProject(options.schema);
  const state = await stateOf(options);
  const applied = state?.migrations ?? [];
  const pending = pendingMigrations(project, applied).map(({ name }) => name);
  return {
    applied,
    pending,
    unrecorded: hasUnrecordedChanges(project),
    drifted: state !== undefined && hasDrifted(project, state),
  };
}

/**
 * The dump has what the steps of its migrations wrote, so those are only recorded. Later ones are left pending.
 * A dump that names none of the project's is taken to have had them all.
 */
export async function setUpForRestore(options: EmbeddedOptions, dump: VerifiedDump): Promise<void> {
  if (await stateOf(options)) return;
  const { schema, migrations } = await readProject(options.schema);
  checkSchema(dump, typesIn(schema.structure));
  const last = migrations.findIndex(({ name }) => name === dump.header.migration);
  const applied = last === -1 ? migrations : migrations.slice(0, last + 1);
  const recorded = applied.map((migration) => ({ ...migration, steps: [] }));
  await withConnection(options, (connection) => setUp(connection, recorded, schema, undefined));
}

/** None where gelway has set up no database. It creates no data folder. */
export async function stateOf(options: EmbeddedOptions): Promise<State | undefined> {
  return mayExist(options) ? withConnection(options, readState) : undefined;
}
