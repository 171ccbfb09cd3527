// Builds typed nodes, and works out each one's cardinality and volatility from its parts.

import type { Cardinality } from "../../../edgeql/catalog.js";
import type { Passing, Volatility } from "../model/model.js";
import { VOLATILITIES } from "../model/model.js";
import { std } from "../model/standard.js";
import type { ObjectsType, Type } from "../model/types.js";
import { signatures } from "../stdlib/index.js";
import type { Implementation, Intrinsic } from "../stdlib/signature.js";
import type { Argument, Binding, Node, Select, Typed } from "./typed.js";
import { withoutLinks } from "./types/relations.js";

export const ONE: Cardinality = { required: true, multi: false };
export const AT_MOST_ONE: Cardinality = { required: false, multi: false };
export const MANY: Cardinality = { required: false, multi: true };

export const RESULTS: Readonly<Record<Passing, Cardinality>> = { single: ONE, optional: AT_MOST_ONE, set: MANY };

/** Names of the calls that the checker adds around a path, and that inference looks through. */
export const REQUIRED_LINK = "required link";
export const PATH_TARGETS = "distinct targets";
export const IMPLICIT_CAST = "implicit cast";

/** The cardinality of all combinations of elements. */
export function product(...factors: readonly Cardinality[]): Cardinality {
  return { required: factors.every(({ required }) => required), multi: factors.some(({ multi }) => multi) };
}

export function atLeastOne({ multi }: Cardinality): Cardinality {
  return { required: true, multi };
}

/** Whether evaluating it twice differs from evaluating it once. */
export function isVolatile({ volatility }: Typed): boolean {
  return volatility === "volatile" || volatility === "modifying";
}

export function exceeds(volatility: Volatility, limit: Volatility): boolean {
  return VOLATILITIES.indexOf(volatility) > VOLATILITIES.indexOf(limit);
}

export function typed(
  node: Node,
  type: Type,
  cardinality: Cardinality,
  parts: readonly (Typed | undefined)[] = [],
  own: Volatility = "immutable",
): Typed {
  let volatility = own;
  for (const part of parts) {
    if (part && exceeds(part.volatility, volatility)) volatility = part.volatility;
  }
  return { ...node, type, cardinality, volatility };
}

/** A variable whose elements all come from one known set, which inference can look into. */
export class SetBinding implements Binding {
  constructor(
    readonly name: string,
    readonly value: Typed,
  ) {}
}

export function reference(binding: Binding, type: Type, cardinality = ONE): Typed {
  return typed({ kind: "reference", binding }, type, cardinality);
}

export function literal(value: string, type: Type = std.str): Typed {
  return typed({ kind: "literal", value }, type, ONE);
}

export function truth(value: boolean): Typed {
  return literal(String(value), std.bool);
}

export function empty(type: Type): Typed {
  return typed({ kind: "union", members: [] }, type, AT_MOST_ONE);
}

export function isEmpty(value: Typed): boolean {
  return value.kind === "union" && value.members.length === 0;
}

export function union(members: readonly Typed[], type: Type): Typed {
  const required = members.some(({ cardinality }) => cardinality.required);
  const multi = members.length > 1 || members.some(({ cardinality }) => cardinality.multi);
  return typed({ kind: "union", members }, type, { required, multi }, members);
}

export function extent(type: ObjectsType): Typed {
  return typed({ kind: "extent" }, type, MANY, [], "stable");
}

export function retype(source: Typed, type: Type, cardinality = source.cardinality): Typed {
  return typed({ kind: "retype", source }, type, cardinality, [source]);
}

/** The same value, counted as at least that volatile. */
export function atLeast(volatility: Volatility, source: Typed): Typed {
  if (!exceeds(volatility, source.volatility)) return source;
  return { ...retype(source, source.type), volatility };
}

export function narrow(source: Typed, type: ObjectsType): Typed {
  return typed({ kind: "narrow", source }, type, { ...source.cardinality, required: false }, [source]);
}

export function bind(binding: Binding, value: Typed, body: Typed): Typed {
  return typed({ kind: "let", binding, value, body }, body.type, body.cardinality, [value, body]);
}

export function loop(binding: Binding, source: Typed, body: Typed, optional = false): Typed {
  const rounds = optional ? atLeastOne(source.cardinality) : source.cardinality;
  const node = { kind: "for", binding, source, optional, body } as const;
  return typed(node, body.type, product(rounds, body.cardinality), [source, body]);
}

/** Evaluates the body for each element. A variable or a constant that is exactly one element needs no loop. */
export function forEach(binding: Binding, source: Typed, body: Typed): Typed {
  const { kind, cardinality } = source;
  const exactlyOne = (kind === "reference" || kind === "literal") && cardinality.required && !cardinality.multi;
  return exactlyOne ? bind(binding, source, body) : loop(binding, source, body);
}

/** `build` gets each element in turn, and may use it several times. */
export function mapEach(source: Typed, build: (element: Typed) => Typed): Typed {
  if (source.kind === "reference" && source.cardinality.required && !source.cardinality.multi) return build(source);
  const binding = { name: "each" };
  return loop(binding, source, build(reference(binding, source.type)));
}

export function select(
  binding: Binding,
  source: Typed,
  clauses: Partial<Pick<Select, "filter" | "order" | "offset" | "limit">>,
  cardinality: Cardinality,
): Typed {
  const { filter, order = [], offset, limit } = clauses;
  const parts = [source, filter, offset, limit, ...order.map(({ value }) => value)];
  return typed({ kind: "select", binding, source, filter, order, offset, limit }, source.type, cardinality, parts);
}

/** The elements for which the condition is true. */
export function where(source: Typed, condition: (element: Typed) => Typed, multi = source.cardinality.multi): Typed {
  const binding = { name: "candidate" };
  return select(binding, source, { filter: condition(reference(binding, source.type)) }, { required: false, multi });
}

export function tuple(elements: readonly Typed[], names: readonly (string | undefined)[] = []): Typed {
  const parts = elements.map((element, index) => {
    const [name, type] = [names[index], withoutLinks(element.type)];
    return name === undefined ? { type } : { name, type };
  });
  const cardinality = product(...elements.map((element) => element.cardinality));
  return typed({ kind: "tuple", elements }, { kind: "tuple", elements: parts }, cardinality, elements);
}

export function array(elements: readonly Typed[], element: Type): Typed {
  const cardinality = elements.reduce((all, item) => product(all, item.cardinality), ONE);
  return typed({ kind: "array", elements }, { kind: "array", element }, cardinality, elements);
}

export function tupleElement(source: Typed, index: number, type: Type): Typed {
  return typed({ kind: "tupleElement", source, index }, type, source.cardinality, [source]);
}

export function coalesce(left: Typed, right: Typed, type: Type): Typed {
  const required = left.cardinality.required || right.cardinality.required;
  const multi = left.cardinality.multi || right.cardinality.multi;
  return typed({ kind: "coalesce", left, right }, type, { required, multi }, [left, right]);
}

export function conditional(condition: Typed, consequent: Typed, alternative: Typed, type: Type): Typed {
  const parts = [condition, consequent, alternative];
  const cardinality = product(...parts.map((part) => part.cardinality));
  return typed({ kind: "conditional", condition, consequent, alternative }, type, cardinality, parts);
}

export function unrestricted(body: Typed): Typed {
  return typed({ kind: "unrestricted", body }, body.type, body.cardinality, [body]);
}

/** How many times a function is applied to its arguments. */
export function applications(args: readonly Argument[]): Cardinality {
  const factors = args.map(({ value, passing }) => {
    if (passing === "set") return ONE;
    return passing === "optional" ? atLeastOne(value.cardinality) : value.cardinality;
  });
  return product(...factors);
}

export const single = (value: Typed): Argument => ({ value, passing: "single" });
export const optional = (value: Typed): Argument => ({ value, passing: "optional" });
export const whole = (value: Typed): Argument => ({ value, passing: "set" });

/** `each` is the cardinality of one application. */
export function call(
  name: string,
  implementation: Implementation,
  args: readonly Argument[],
  type: Type,
  each = ONE,
  volatility?: Volatility,
): Typed {
  const values = args.map(({ value }) => value);
  const node = { kind: "call", name, implementation, arguments: args } as const;
  return typed(node, type, product(applications(args), each), values, volatility);
}

export function intrinsic(name: Intrinsic, args: readonly Argument[], type: Type, each = ONE): Typed {
  return call(name, { kind: "intrinsic", name }, args, type, each);
}

/** `not`, `and` or `all`, which have one overload each. */
export function logical(name: "not" | "and" | "std::all", ...args: readonly Argument[]): Typed {
  const [signature] = signatures.get(name) ?? [];
  if (!signature) throw new RangeError(`the standard library has no '${name}'`);
  return call(name, signature.implementation, args, std.bool);
}

export function allOf(conditions: readonly Typed[]): Typed {
  const [first = truth(true), ...others] = conditions;
  return others.reduce((left, right) => logical("and", single(left), single(right)), first);
}

export function assertExists(name: string, value: Typed, message: Typed): Typed {
  const implementation = { kind: "intrinsic", name: "assert_exists" } as const;
  return call(name, implementation, [whole(value), optional(message)], value.type, atLeastOne(value.cardinality));
}
