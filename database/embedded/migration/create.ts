// `gelway migration create`: writes the migration that leads from the last one to the schema files.
import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { didYouMean } from "../../../edgeql/errors.js";
import { parseScript } from "../../../edgeql/parser/index.js";
import { SetupError } from "../../setup-error.js";
import type { State } from "../postgres/state.js";
import { compile } from "../run/plan.js";
import { DEFAULT_SESSION } from "../run/session.js";
import { fingerprintOf, Schema } from "../schema.js";
import { pathOf, type TypeStorage, withProperties } from "../storage/places.js";
import { compare, type Difference } from "./difference.js";
import { countPassed } from "./drift.js";
import { checkExpressions } from "./expressions.js";
import { migrationName, NO_PARENT, printMigration } from "./file.js";
import { EXTENSION, hasUnrecordedChanges, type Project, pendingMigrations } from "./project.js";
import { adviceFor, type Risk, risksOf } from "./risks.js";
import { isScript, type Step, shortPath } from "./steps.js";
import { summarize } from "./summary.js";

/** Gets the step that settles a risk from a person. */
export type Ask = (risk: Risk) => Promise<Step>;

export interface Created {
  readonly path: string;
  readonly summary: readonly string[];
}

interface Draft {
  readonly from: Schema | undefined;
  readonly to: Schema;
  readonly steps: readonly Step[];
  readonly difference: Difference;
}

/** Gives the files that it wrote: none if nothing has changed. `state` is the database's, if there is one. */
export async function createMigration(
  project: Project,
  state: State | undefined,
  given: readonly Step[],
  ask: Ask | undefined,
): Promise<Created[]> {
  const last = project.migrations.at(-1);
  const base = last && new Schema(last.sources);
  const fromDev = schemaFromDev(project, state, base, given);
  if (!fromDev && !hasUnrecordedChanges(project) && given.length === 0) return [];
  checkNames(
    given,
    [base, fromDev, project.schema].flatMap((schema) => schema?.structure.types ?? []),
  );
  const final = await settle(fromDev ?? base, project.schema, given, ask);
  const left = given.filter((step) => !final.steps.includes(step));
  const drafts = fromDev ? [await settle(base, fromDev, left, ask), final] : [final];
  const stray = given.find((step) => !drafts.some(({ steps }) => steps.includes(step)));
  if (stray && !isScript(stray)) {
    throw new SetupError(`--${stray.kind} ${shortPath(stray.path)} matches nothing that this migration changes.`);
  }
  for (const draft of drafts) check(draft);
  return write(project, drafts);
}

/**
 * `gelway dev` gives a database schemas that no migration records. A rename or a conversion of what only such a schema
 * has must start from there, so that schema then gets a migration of its own first.
 */
function schemaFromDev(
  project: Project,
  state: State | undefined,
  base: Schema | undefined,
  given: readonly Step[],
): Schema | undefined {
  if (!state || state.drift.length === 0) return undefined;
  const pending = pendingMigrations(project, state.migrations);
  if (countPassed(project, state) < pending.length) return undefined;
  if ([base?.fingerprint, project.schema.fingerprint].includes(fingerprintOf(state.sources))) return undefined;
  const held = new Schema(state.sources);
  const risks = risksOf(compare(held.structure.types, project.schema.structure.types, []));
  return given.length > 0 || risks.length > 0 ? held : undefined;
}

/** Before any question, which a mistyped name would cause. A step may join a type of one schema and a pointer of another. */
function checkNames(steps: readonly Step[], types: readonly TypeStorage[]): void {
  const typeNames = types.flatMap(({ type }) => [type, ...type.ancestors]).map(({ name }) => name);
  const paths = types.flatMap(({ type, places }) =>
    withProperties(places).map((place) => ({ type, path: pathOf(place) })),
  );
  const endings = new Set(["", ...paths.map(({ type, path }) => path.slice(type.name.length))]);
  for (const step of steps) {
    if (isScript(step)) continue;
    if (typeNames.some((name) => step.path.startsWith(name) && endings.has(step.path.slice(name.length)))) continue;
    const name = shortPath(step.path);
    const hint = didYouMean(name, [...typeNames, ...paths.map(({ path }) => path)].map(shortPath));
    throw new SetupError(`--${step.kind} ${name} names nothing that is stored${hint ? `; ${hint}` : "."}`);
  }
}

async function settle(
  from: Schema | undefined,
  to: Schema,
  given: readonly Step[],
  ask: Ask | undefined,
): Promise<Draft> {
  const steps = [...given];
  for (;;) {
    const difference = compare(from?.structure.types ?? [], to.structure.types, steps);
    // A rename is settled first, since it answers other questions.
    const risks = risksOf(difference).sort((one, other) => Number(other.kind === "drop") - Number(one.kind === "drop"));
    const [risk] = risks;
    const isUsed = (step: Step) => isScript(step) || difference.used.has(step);
    if (!risk) return { from, to, difference, steps: steps.filter(isUsed) };
    if (!ask) {
      const lines = risks.map((each) => `  - ${shortPath(each.path)} ${each.cause}. ${adviceFor(each)}`);
      throw new SetupError(["The migration needs answers, and there is no terminal to ask on:", ...lines].join("\n"));
    }
    steps.push(await ask(risk));
  }
}

/** A step that does not compile is found now, and not in production. */
function check({ from, to, steps, difference }: Draft): void {
  if (from) checkExpressions(from, to, difference);
  for (const step of steps) {
    if (!isScript(step)) continue;
    const schema = step.kind === "before" ? from : to;
    if (!schema) throw new SetupError("The first migration has no schema before it, so it takes no --before.");
    compile(schema, parseScript(step.code), DEFAULT_SESSION, "none");
  }
}

async function write({ migrations, migrationsFolder }: Project, drafts: readonly Draft[]): Promise<Created[]> {
  await mkdir(migrationsFolder, { recursive: true });
  const created: Created[] = [];
  let parent = migrations.at(-1)?.name ?? NO_PARENT;
  for (const { to, steps, difference } of drafts) {
    const summary = summarize(difference);
    const text = printMigration({ parent, steps, sources: to.sources }, summary);
    parent = migrationName(migrations.length + created.length + 1, text);
    // `gelway dev` watches the folder, and must not see half a file.
    const [path, draft] = [join(migrationsFolder, parent + EXTENSION), join(migrationsFolder, `.${parent}`)];
    await writeFile(draft, text);
    await rename(draft, path);
    created.push({ path, summary });
  }
  return created;
}
