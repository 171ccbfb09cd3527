// `gelway migration create | apply | status`
import { createInterface, type Interface } from "node:readline/promises";
import * as migration from "../../database/embedded/migration/commands.js";
import type { Risk } from "../../database/embedded/migration/risks.js";
import { qualifiedPath, type Step, shortPath } from "../../database/embedded/migration/steps.js";
import type { EmbeddedOptions } from "../../database/options.js";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";
import { type Flags, UsageError } from "./flags.js";
import { withDefaultSeed } from "./project.js";
import { say } from "./say.js";

export interface Answers {
  readonly rename?: readonly string[];
  readonly drop?: readonly string[];
  readonly fill?: readonly string[];
  readonly convert?: readonly string[];
  readonly before?: readonly string[];
  readonly after?: readonly string[];
}

export async function runCreate(answers: Answers, flags: Flags): Promise<void> {
  const options = optionsOf(flags, "create");
  const steps = await stepsOf(answers);
  let terminal: Interface | undefined;
  const ask = (risk: Risk) => {
    terminal ??= createInterface({ input: process.stdin, output: process.stderr });
    return askAbout(risk, terminal);
  };
  const created = await migration
    .create(options, steps, process.stdin.isTTY && process.stderr.isTTY ? ask : undefined)
    .finally(() => terminal?.close());
  for (const { path, summary } of created) {
    for (const line of summary) say(line);
    process.stdout.write(`${path}\n`);
  }
  say(created.length > 0 ? "Review it, and then run `gelway migration apply`." : "The schema has not changed.");
}

export async function runApply(flags: Flags): Promise<void> {
  let count = 0;
  await migration.apply(optionsOf(withDefaultSeed(flags), "apply"), (name) => {
    count++;
    process.stdout.write(`applied ${name}\n`);
  });
  if (count === 0) say("The database has applied every migration already.");
}

/** Its exit status is 1 if something is left to do. */
export async function runStatus(flags: Flags): Promise<void> {
  const { applied, pending, unrecorded, drifted } = await migration.status(optionsOf(flags, "status"));
  const todo = [
    ...(unrecorded ? ["The schema files have changes that no migration has. Run `gelway migration create`."] : []),
    ...(pending.length > 0 ? ["The database is behind. Run `gelway migration apply`."] : []),
  ];
  if (drifted && todo.length === 0) todo.push("The database has another schema than the files. Run `gelway dev`.");
  const lines = [...applied.map((name) => `applied ${name}`), ...pending.map((name) => `pending ${name}`)];
  process.stdout.write(`${[...lines, ...(todo.length > 0 ? todo : ["The database is up to date."])].join("\n")}\n`);
  if (todo.length > 0) process.exitCode = 1;
}

function optionsOf({ schema, data, postgres, seed, gel }: Flags, command: string): EmbeddedOptions {
  if (gel === undefined) return { schema, data, postgres, seed };
  throw new SetupError(`A Gel server is migrated with Gel's own tool: run \`gel migration ${command}\`.`);
}

async function stepsOf({ rename = [], drop = [], fill = [], convert = [], before = [], after = [] }: Answers) {
  const script = (kind: "before" | "after") => async (path: string) => ({ kind, code: await readSourceFile(path) });
  const steps: Step[] = [
    ...(await Promise.all(before.map(script("before")))),
    ...rename.map((value) => renameStep(...assignment("rename", value, "OLD=NEW"))),
    ...drop.map((path): Step => ({ kind: "drop", path: qualifiedPath(path) })),
    ...convert.map((value) => expressionStep("convert", ...assignment("convert", value, "Type.pointer=EXPRESSION"))),
    ...fill.map((value) => expressionStep("fill", ...assignment("fill", value, "Type.pointer=EXPRESSION"))),
    ...(await Promise.all(after.map(script("after")))),
  ];
  return steps;
}

function assignment(flag: string, value: string, form: string): [path: string, value: string] {
  const [, path, right] = /^\s*([^=]+?)\s*:?=\s*(\S.*)$/s.exec(value) ?? [];
  if (path === undefined || right === undefined) throw new UsageError(`--${flag} takes ${form}, not "${value}".`);
  return [qualifiedPath(path), right];
}

/** A pointer's new name may be given as a whole path too. */
function renameStep(path: string, to: string): Step {
  return { kind: "rename", path, to: path.includes(".") ? to.replace(/^.*[.@]/, "") : qualifiedPath(to) };
}

function expressionStep(kind: "fill" | "convert", path: string, text: string): Step {
  return { kind, path, code: { name: `--${kind} ${shortPath(path)}`, text } };
}

async function askAbout({ kind, path, candidates, cause }: Risk, terminal: Interface): Promise<Step> {
  const name = shortPath(path);
  const cancelled = new SetupError("No migration was created.");
  const ask = async (question: string) => {
    const answer = await terminal.question(question).catch(() => Promise.reject(cancelled));
    return answer.trim();
  };
  const confirm = async (question: string) => /^y(es)?$/i.test(await ask(`${question} [y/N] `));
  if (kind === "drop") {
    for (const to of candidates) {
      if (await confirm(`Was ${name} renamed to ${shortPath(to)}?`)) return { kind: "rename", path, to };
    }
    if (await confirm(`Drop ${name}, and delete its data?`)) return { kind, path };
    throw cancelled;
  }
  const wanted = kind === "fill" ? "the objects that have no value" : "each object's new value";
  const text = await ask(`${name} ${cause}. Give an EdgeQL expression for ${wanted}:\n> `);
  if (text === "") throw cancelled;
  return expressionStep(kind, path, text);
}
