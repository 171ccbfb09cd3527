// A call's arguments and globals become the values of a plan's statements.
import { QueryError, UnknownArgumentError } from "gel";
import type { Arguments } from "../../database.js";
import type { Input } from "../lower/statement.js";
import type { Command } from "../postgres/batch.js";
import type { Schema } from "../schema.js";
import { encodeArgument } from "../stdlib/arguments.js";
import type { Plan } from "./plan.js";
import type { Session } from "./session.js";

export function bind(schema: Schema, plan: Plan, args: Arguments | undefined, session: Session): Command[] {
  if (session.fault) throw session.fault;
  const given = new Map<string, unknown>(Object.entries(args ?? {}));
  checkArguments(plan, given);
  checkGlobals(schema, session);
  return plan.statements.map((statement) => ({
    statement,
    values: statement.inputs.map((input) => encode(input, given, session)),
  }));
}

function checkArguments({ parameters }: Plan, given: ReadonlyMap<string, unknown>): void {
  for (const name of given.keys()) {
    if (!parameters.has(name)) throw new UnknownArgumentError(`the query has no parameter $${name}`);
  }
  for (const { name, optional } of parameters.values()) {
    if (!optional && isUnset(given.get(name))) throw new QueryError(`parameter $${name} is required`);
  }
}

function checkGlobals({ model }: Schema, { globals }: Session): void {
  for (const name of globals.keys()) {
    if (model.globals.get(name)?.kind !== "stored") {
      throw new UnknownArgumentError(`there is no global '${name}' that can be set`);
    }
  }
}

function encode(input: Input, given: ReadonlyMap<string, unknown>, { globals }: Session): string | null {
  if (input.kind === "parameter") {
    const value = given.get(input.name);
    return isUnset(value) ? null : encodeArgument(value, input.type, `$${input.name}`);
  }
  const { name, type, presenceOf } = input.global;
  if (presenceOf !== undefined) return String(globals.get(presenceOf) !== undefined);
  const value = globals.get(name);
  return isUnset(value) ? null : encodeArgument(value, type, `global ${name}`);
}

function isUnset(value: unknown): boolean {
  return value === undefined || value === null;
}
