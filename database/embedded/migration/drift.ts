// `gelway dev` changes a database without migrations. This is what such a database still needs of each migration.
import { GelError, InvalidReferenceError } from "gel";
import { parseScript } from "../../../edgeql/parser/index.js";
import type { State } from "../postgres/state.js";
import { compile } from "../run/plan.js";
import { DEFAULT_SESSION } from "../run/session.js";
import { fingerprintOf, Schema } from "../schema.js";
import { pathOf } from "../storage/places.js";
import { compare } from "./difference.js";
import { checkExpressions } from "./expressions.js";
import { lostLabels } from "./fit.js";
import type { Course } from "./migrator.js";
import { type Migration, type Project, pendingMigrations } from "./project.js";
import type { Step } from "./steps.js";

function lastApplied({ migrations }: Project, state: State): Migration | undefined {
  return migrations[state.migrations.length - 1];
}

/** Whether the database has another schema than its last migration's. */
export function hasDrifted(project: Project, state: State): boolean {
  return fingerprintOf(state.sources) !== lastApplied(project, state)?.fingerprint;
}

/** How many of the pending migrations lead to a schema that the database has had already. */
export function countPassed(project: Project, state: State): number {
  if (!hasDrifted(project, state)) return 0;
  const pending = pendingMigrations(project, state.migrations);
  let passed = 0;
  let position = 0;
  while (pending[passed] && pending[passed]?.fingerprint === lastApplied(project, state)?.fingerprint) passed++;
  for (const [index, { fingerprint }] of pending.entries()) {
    const found = state.drift.lastIndexOf(fingerprint);
    if (found >= position) [passed, position] = [Math.max(passed, index + 1), found];
  }
  return passed;
}

/** For the next migration. One that the database has passed leaves its schema as it is. */
export function courseOf(migration: Migration, project: Project, state: State): Course {
  if (countPassed(project, state) === 0) return plainCourse(migration);
  const to = new Schema(state.sources);
  const kept = keptByDev(lastApplied(project, state), migration);
  const drift = state.drift.slice(state.drift.lastIndexOf(migration.fingerprint) + 1);
  return { to, steps: migration.steps.filter((step) => isOwed(step, kept, to)), drift };
}

export function plainCourse({ sources, steps }: Migration): Course {
  return { to: new Schema(sources), steps, drift: [] };
}

/** A colleague's migration knows nothing of what `dev` has added here, but the merged schema files have both. */
export function mergingCourse(migration: Migration, { schema, migrations }: Project): Course {
  const later = migrations.slice(migrations.indexOf(migration) + 1);
  return { to: schema, steps: migration.steps, drift: [...later, schema].map(({ fingerprint }) => fingerprint) };
}

/** Where `dev`, which has no steps, left the data as it was, by path. All that it dropped or replaced was empty. */
type Kept = ReadonlyMap<string, { readonly lostLabels: boolean }>;

function keptByDev(parent: Migration | undefined, migration: Migration): Kept {
  const typesOf = (some: Migration | undefined) => (some ? new Schema(some.sources).structure.types : []);
  const kept = new Map<string, { lostLabels: boolean }>();
  for (const { from, to, places } of compare(typesOf(parent), typesOf(migration), []).types) {
    if (!from || !to) continue;
    kept.set(from.type.name, { lostLabels: false });
    for (const { action, from: old, to: next } of places) {
      if (!old || !next || action === "replace") continue;
      const entry = { lostLabels: lostLabels(old.pointer.target, next.pointer.target).length > 0 };
      for (const type of [from.type, ...from.type.ancestors]) kept.set(pathOf(old, type), entry);
    }
  }
  return kept;
}

/** A step that names what no object had, and is gone now, has nothing to work on. */
function isOwed(step: Step, kept: Kept, schema: Schema): boolean {
  const { types } = schema.structure;
  const compileExpression = () => checkExpressions(schema, schema, compare(types, types, [step]));
  switch (step.kind) {
    case "after":
      return true;
    case "before":
      return passes(InvalidReferenceError, () => compile(schema, parseScript(step.code), DEFAULT_SESSION, "none"));
    case "fill":
      return passes(GelError, compileExpression);
    case "convert":
      return kept.get(step.path)?.lostLabels ? passes(GelError, compileExpression) : kept.has(step.path);
    default:
      return kept.has(step.path);
  }
}

function passes(failure: typeof GelError, check: () => unknown): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (error instanceof failure) return false;
    throw error;
  }
}
