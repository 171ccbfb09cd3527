// Applies migrations: those that a database lacks, or all of them to a new one.
import { GelError } from "gel";
import { parseChangingScript } from "../../../edgeql/parser/index.js";
import { isUnavailable } from "../../errors.js";
import { SetupError } from "../../setup-error.js";
import { readSourceFile } from "../../source-files.js";
import type { Connection } from "../postgres/connection.js";
import { requireState } from "../postgres/state.js";
import { DEFAULT_SESSION } from "../run/session.js";
import type { Schema } from "../schema.js";
import { DataAtRisk, withAdvice } from "./data-at-risk.js";
import { countPassed, courseOf, hasDrifted, mergingCourse, plainCourse } from "./drift.js";
import { Migrator } from "./migrator.js";
import { type Migration, type Project, pendingMigrations } from "./project.js";
import { changesSchema, runChangingScript } from "./script.js";

/** Applies each pending migration in a transaction of its own, and reports those that this process applied. */
export async function applyPending(
  connection: Connection,
  project: Project,
  report?: (name: string) => void,
): Promise<void> {
  for (;;) {
    const migration = await applyNext(connection, project);
    if (!migration) return;
    report?.(migration.name);
  }
}

/** If a migration would lose what `dev` has added, it is tried again on the way to the schema files. */
async function applyNext(connection: Connection, project: Project): Promise<Migration | undefined> {
  let next: Migration | undefined;
  let mayMerge = false;
  const attempt = (chooseCourse: typeof courseOf) =>
    Migrator.run(connection, async (migrator) => {
      const state = requireState(migrator.state);
      [next] = pendingMigrations(project, state.migrations);
      if (!next) return;
      mayMerge = hasDrifted(project, state) && countPassed(project, state) === 0;
      await migrator.apply(next.name, (mayMerge ? chooseCourse : courseOf)(next, project, state));
    });
  try {
    await attempt(courseOf).catch((error: unknown) => {
      if (error instanceof DataAtRisk && mayMerge) return attempt(mergingCourse);
      throw error;
    });
    return next;
  } catch (error) {
    throw next && !isUnavailable(error) ? notApplied(next, error) : error;
  }
}

function notApplied({ name }: Migration, error: unknown): unknown {
  const outcome = `The migration ${name} was not applied`;
  if (error instanceof GelError) return new SetupError(`${outcome}: ${error.message}`, { cause: error });
  const advice = "Correct the data, or delete the migration and create it again with those flags.";
  return withAdvice(error, `${outcome}, because it would lose or reject data:`, advice);
}

/**
 * Gives an empty database its migrations, the schema if they do not lead to it, and the seed, in one transaction.
 * False if another process was quicker.
 */
export async function setUp(
  connection: Connection,
  migrations: readonly Migration[],
  schema: Schema | undefined,
  seed: string | undefined,
): Promise<boolean> {
  const script = seed === undefined ? undefined : await readSourceFile(seed);
  let isFirst = false;
  await Migrator.run(connection, async (migrator) => {
    isFirst = !migrator.state;
    if (!isFirst) return;
    for (const migration of migrations) await migrator.apply(migration.name, plainCourse(migration));
    if (schema && schema.fingerprint !== migrations.at(-1)?.fingerprint) await migrator.drift(schema);
    if (!script) return;
    const parts = parseChangingScript(script);
    const run = () => runChangingScript(migrator, parts, DEFAULT_SESSION);
    await (changesSchema(parts) ? run() : migrator.postponingForeignKeys(run));
  });
  return isFirst;
}
