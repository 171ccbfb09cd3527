// The notation in which the library's tables are written.
import type { Passing, Volatility } from "../model/model.js";
import { once, Sql, sql } from "../sql.js";
import type { Implementation, Intrinsic, Signature, SignatureParameter, Template } from "./signature.js";

/** SQL in which `$1`, `$2`, … stand for the arguments, or a function that builds it. */
type Body = string | Template;

interface Traits {
  readonly volatility?: Volatility;
  readonly extension?: string;
  /** False if the SQL can give a value although an argument that is not optional is null. */
  readonly strict?: boolean;
}

/** Puts arguments in the place of `$1`, `$2`, …, in parentheses as a whole. Each is evaluated once. */
export function fill(text: string, ...args: readonly Sql[]): Sql {
  const pieces = text.split(/\$(\d)/);
  const uses = (index: number) => pieces.filter((piece, at) => at % 2 === 1 && Number(piece) === index + 1).length;
  const repeated = args.findIndex((argument, index) => !argument.atomic && uses(index) > 1);
  const argument = args[repeated];
  if (argument) return once(argument, (value) => fill(text, ...args.with(repeated, value)));
  const parts = pieces.map((piece, at) => (at % 2 === 0 ? piece : operand(nth(args, Number(piece) - 1))));
  return new Sql(["(", ...parts, ")"]);
}

export function operand(value: Sql): Sql {
  return value.atomic ? value : sql`(${value})`;
}

export function nth<Item>(items: readonly Item[], index: number): Item {
  const item = items[index];
  if (item === undefined) throw new RangeError(`a library template has no argument ${index + 1}`);
  return item;
}

function templateOf(body: Body): Template {
  return typeof body === "string" ? (args) => fill(body, ...args) : body;
}

export function scalarImplementation(body: Body, strict = true): Implementation & { kind: "scalar" } {
  return { kind: "scalar", strict, template: templateOf(body) };
}

export function scalar(heading: string, body: Body, traits: Traits = {}): Signature {
  return signature(heading, scalarImplementation(body, traits.strict), traits);
}

export function rows(heading: string, body: Body): Signature {
  return signature(heading, { kind: "rows", template: templateOf(body) });
}

export function aggregate(heading: string, body: Body): Signature {
  return signature(heading, { kind: "aggregate", template: templateOf(body) });
}

export function intrinsic(heading: string, name: Intrinsic): Signature {
  return signature(heading, { kind: "intrinsic", name });
}

/** Reads a heading such as `math::log(x: decimal, named base: decimal) -> decimal`. Names are relative to `std`. */
function signature(heading: string, implementation: Implementation, traits: Traits = {}): Signature {
  const [, name, list, modifier, result] = /^(.+?)\((.*)\) -> (optional |set of )?(.+)$/.exec(heading) ?? [];
  if (name === undefined || list === undefined || result === undefined) throw new SyntaxError(heading);
  return {
    name: OPERATOR_WORDS.test(name) || !/^\w/.test(name) ? name : qualify(name),
    parameters: list === "" ? [] : list.split(/, (?![^<]*>(?!\{))/).map(parameter),
    result: qualifyTypes(result),
    returns: passingOf(modifier),
    volatility: traits.volatility ?? "immutable",
    ...(traits.extension === undefined ? {} : { extension: traits.extension }),
    implementation,
  };
}

const OPERATOR_WORDS = /^(and|or|not|in|exists|distinct|except|intersect|(not )?i?like)$/;
const UNQUALIFIED = /^(array|tuple|range|multirange|anytype|anytuple|anyobject)$/;

function parameter(text: string): SignatureParameter {
  const [, kind, name, modifier, type, fallback] =
    /^(?:(named|variadic) )?(\w+): (optional |set of )?(.+?)(?: = (.+))?$/.exec(text) ?? [];
  if (name === undefined || type === undefined) throw new SyntaxError(text);
  return {
    name,
    type: qualifyTypes(type),
    kind: kind === "named" || kind === "variadic" ? kind : "positional",
    passing: passingOf(modifier),
    ...(fallback === undefined ? {} : { default: fallback }),
  };
}

function passingOf(modifier: string | undefined): Passing {
  if (modifier === undefined) return "single";
  return modifier === "optional " ? "optional" : "set";
}

function qualify(name: string): string {
  return name.startsWith("ext::") ? name : `std::${name}`;
}

function qualifyTypes(text: string): string {
  return text.replace(/[\w:]+/g, (name) => (UNQUALIFIED.test(name) || name.endsWith(":") ? name : qualify(name)));
}

/** A support function that is one expression. Postgres writes it into the calling query where it can. */
export function expressionFunction(heading: string, expression: string, options = "immutable"): string {
  // A body in the standard's form is parsed only once, but cannot be polymorphic.
  const body = /\bany[a-z]/.test(heading) ? `as $body$select ${expression}$body$` : `return ${expression}`;
  return `create or replace function gelway_std.${heading} language sql parallel safe ${options} ${body}`;
}

/** A support function that yields rows, and none for a null. */
export function queryFunction(heading: string, query: string): string {
  return `create or replace function gelway_std.${heading} language sql parallel safe immutable strict as $body$${query}$body$`;
}

/** A support function in PL/pgSQL, for what must check its arguments or loop. */
export function procedure(heading: string, block: string, options = "immutable strict"): string {
  return `create or replace function gelway_std.${heading} language plpgsql parallel safe ${options} as $body$${block}$body$`;
}

/** The PL/pgSQL statement that fails with `InvalidValueError`. Each `%s` or `%L` in the message takes one of the values. */
export function invalid(message: string, ...values: readonly string[]): string {
  return `raise invalid_parameter_value using message = format(${[`'${message.replaceAll("'", "''")}'`, ...values].join(", ")});`;
}
