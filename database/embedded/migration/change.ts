// Turns the tables and rules of one schema into those of another, unless the data would be lost or rejected.
import type { Connection } from "../postgres/connection.js";
import type { InstalledRule } from "../postgres/state.js";
import type { Schema } from "../schema.js";
import { labelOf, type Precondition, type Rule } from "../storage/rule.js";
import { DataAtRisk, objects } from "./data-at-risk.js";
import { compare, type Difference } from "./difference.js";
import { trialOf, tryOnObjects } from "./failing-objects.js";
import { reshape } from "./reshape.js";
import { adviceFor, risksOf } from "./risks.js";
import { type Step, shortPath } from "./steps.js";
import { stageValues } from "./values.js";

/** Postgres does not alter a table that has checks waiting for the commit. */
export const RUN_DEFERRED_CHECKS = "set constraints all immediate; set constraints all deferred";

interface Change {
  /** None in a new database. */
  readonly from: Schema | undefined;
  readonly to: Schema;
  readonly steps: readonly Step[];
  readonly installed: readonly InstalledRule[];
  /** Whether a rule must be made again although it is installed. */
  isStale(rule: Rule): boolean;
}

export async function changeStructure(connection: Connection, change: Change): Promise<void> {
  const { from, to, steps, installed, isStale } = change;
  const difference = compare(from?.structure.types ?? [], to.structure.types, steps);
  await refuseLosses(connection, difference);
  await connection.script(RUN_DEFERRED_CHECKS);
  const writes = from ? await stageValues(connection, from, to, difference) : [];

  const { statements, disturbed, empty } = reshape(from?.structure, to.structure, difference);
  const { rules } = to.structure;
  const reusable = new Set(rules.filter((rule) => !isStale(rule)).map(({ name }) => name));
  const stays = ({ name, tables }: InstalledRule) =>
    reusable.has(name) && !tables.some((table) => disturbed.has(table));
  const obsolete = installed.filter((rule) => !stays(rule)).reverse();
  await connection.script([...obsolete.map(({ drop }) => drop), ...statements].join(";\n"));
  for (const write of writes) await write();

  const staying = new Set(installed.filter(stays).map(({ name }) => name));
  const missing = rules.filter(({ name }) => !staying.has(name));
  const meetingData = missing.filter(({ tables }) => !tables.every((table) => empty.has(table)));
  await refuseRejections(connection, meetingData, to);
  await connection.script(RUN_DEFERRED_CHECKS);
  if (meetingData.length === 0) return connection.script(missing.map(({ create }) => create).join(";\n"));
  for (const rule of missing)
    await tryRule(connection, rule, labelOf(rule.name), to, () => connection.script(rule.create));
}

async function refuseLosses(connection: Connection, difference: Difference): Promise<void> {
  const problems: string[] = [];
  for (const risk of risksOf(difference)) {
    let count = 0;
    for (const query of risk.counts) count += Number(await connection.value(query));
    if (count === 0) continue;
    const effect = count === 1 ? risk.effect : risk.effect.replace("its value", "their value");
    problems.push(`${shortPath(risk.path)} ${risk.cause}: ${objects(count)} ${effect}. ${adviceFor(risk)}`);
  }
  if (problems.length > 0) throw new DataAtRisk(problems);
}

async function refuseRejections(connection: Connection, rules: readonly Rule[], schema: Schema): Promise<void> {
  const problems: string[] = [];
  for (const rule of rules) {
    const { precondition } = rule;
    if (!precondition) continue;
    const subject = shortPath(precondition.subject);
    const counting = () => connection.value(precondition.count);
    const count = Number(await tryRule(connection, rule, `A constraint on ${subject}`, schema, counting));
    if (count > 0) problems.push(`${subject}: ${objects(count)} ${precondition.fault}. ${adviceOn(precondition)}`);
  }
  if (problems.length > 0) throw new DataAtRisk(problems);
}

function tryRule<Result>(
  connection: Connection,
  { computations }: Rule,
  subject: string,
  schema: Schema,
  action: () => Promise<Result>,
): Promise<Result> {
  if (computations.length === 0) return action();
  return tryOnObjects(connection, { subject, schema, trials: () => computations.map(trialOf) }, action);
}

function adviceOn({ kind, subject: path }: Precondition): string {
  const step = adviceFor({ kind: kind === "value" ? "fill" : "convert", path, candidates: [] });
  if (kind !== "constraint") return step;
  const correct = "them first, with `gelway query` or in a migration with --before FILE.";
  // Only a conversion can give a value that the old schema does not take, such as an enum's new label.
  return path.includes(".") ? `${step} Or correct ${correct}` : `Correct ${correct}`;
}
