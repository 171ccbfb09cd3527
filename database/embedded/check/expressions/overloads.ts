// Chooses among the overloads of a function or an operator, and settles their polymorphic types.
import { parseExpression, parseType } from "../../../../edgeql/parser/index.js";
import type { TypeExpression } from "../../../../edgeql/tree.js";
import type { Code, Model, Passing, ScalarType, SchemaFunction } from "../../model/model.js";
import { extendsScalar, standardScalars } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { isFree, objectsOf, typeName, UNTYPED } from "../../model/types.js";
import { signatures } from "../../stdlib/index.js";
import type { Signature } from "../../stdlib/signature.js";
import { commonType, implicitDistance } from "../types/relations.js";

/** A parameter's or a result's type. All the `any` parts of one signature stand for the same type. */
export type Pattern =
  | { readonly kind: "exact"; readonly type: Type }
  | { readonly kind: "any"; readonly bound?: ScalarType | "tuple" | "objects" }
  | { readonly kind: "array" | "range" | "multirange"; readonly element: Pattern }
  | { readonly kind: "tuple"; readonly elements: readonly { readonly name?: string; readonly pattern: Pattern }[] };

export interface Formal {
  readonly name: string;
  readonly pattern: Pattern;
  readonly kind: "positional" | "named" | "variadic";
  readonly passing: Passing;
  readonly default?: Code;
}

export interface Overload {
  readonly formals: readonly Formal[];
  readonly result: Pattern;
  readonly definition: Signature | SchemaFunction;
}

export interface Actual {
  readonly name?: string;
  readonly type: Type;
}

export interface Match {
  readonly overload: Overload;
  /** For each parameter, the positions of its arguments. With none, it takes its default. */
  readonly positions: readonly (readonly number[])[];
  /** What the `any` parts stand for. */
  readonly variable?: Type;
  /** Implicit casts, then how far the arguments' types are from the parameters'. The least wins. */
  readonly cost: number;
}

const CAST_COST = 10_000;
const POLYMORPHIC_COST = 100;

function patternOf(expression: TypeExpression, model: Model): Pattern {
  if (expression.kind !== "typeName") throw new RangeError("a signature's type must be a name");
  const { name } = expression;
  const elements = (expression.arguments ?? []).map(({ label, type }) => ({
    name: label,
    pattern: patternOf(type, model),
  }));
  const element = elements[0]?.pattern;
  if (name === "tuple") return { kind: name, elements };
  if (element && (name === "array" || name === "range" || name === "multirange")) return { kind: name, element };
  if (name === "anytype") return { kind: "any" };
  if (name === "anytuple" || name === "anyobject")
    return { kind: "any", bound: name === "anytuple" ? "tuple" : "objects" };
  const [scalar, object] = [model.scalarTypes.get(name) ?? standardScalars.get(name), model.objectTypes.get(name)];
  if (scalar) return scalar.abstract ? { kind: "any", bound: scalar } : { kind: "exact", type: scalar };
  if (object) return { kind: "exact", type: objectsOf(object) };
  throw new RangeError(`a signature names the unknown type ${name}`);
}

function standardOverload(definition: Signature, model: Model): Overload {
  const formals = definition.parameters.map((parameter) => ({
    ...parameter,
    pattern: patternOf(parseType(parameter.type), model),
    default:
      parameter.default === undefined ? undefined : { expression: parseExpression(parameter.default), module: "std" },
  }));
  return { formals, result: patternOf(parseType(definition.result), model), definition };
}

function schemaOverload(definition: SchemaFunction): Overload {
  const exact = (type: Type): Pattern => ({ kind: "exact", type });
  const formals = definition.parameters.map((parameter) => ({ ...parameter, pattern: exact(parameter.type) }));
  return { formals, result: exact(definition.result), definition };
}

const tables = new WeakMap<Model, Map<string, readonly Overload[]>>();

/** By qualified name, or by an operator's spelling. None if the model has no such function. */
export function overloadsOf(model: Model, name: string): readonly Overload[] | undefined {
  const table = tables.get(model) ?? new Map<string, readonly Overload[]>();
  const known = table.get(name);
  if (known) return known;
  const usable = (signatures.get(name) ?? []).filter(({ extension }) => !extension || model.extensions.has(extension));
  const overloads = [
    ...usable.map((signature) => standardOverload(signature, model)),
    ...(model.functions.get(name) ?? []).map(schemaOverload),
  ];
  if (overloads.length === 0) return undefined;
  tables.set(model, table.set(name, overloads));
  return overloads;
}

/** How far it is from a type to the nearest ancestor that it shares with a parameter's. */
function ancestry(type: Type, wider: Type): number {
  if (type.kind === "scalar" && wider.kind === "scalar") {
    return [type, ...type.ancestors].findIndex((ancestor) => extendsScalar(wider, ancestor));
  }
  if (type.kind !== "objects" || wider.kind !== "objects") return 0;
  const [own, other] = [type.members[0]?.[0], wider.members[0]?.[0]];
  return own && other ? own.ancestors.indexOf(other) + 1 : 0;
}

/** The cost of passing a type for a pattern, if it can be passed. It widens `found.variable` as it must. */
function costOf(pattern: Pattern, type: Type, found: { variable?: Type }): number | undefined {
  switch (pattern.kind) {
    case "exact": {
      const distance = implicitDistance(type, pattern.type);
      return distance === undefined ? undefined : distance * CAST_COST + ancestry(type, pattern.type);
    }
    case "any": {
      const { bound } = pattern;
      const within =
        typeof bound === "object" ? type.kind === "scalar" && extendsScalar(type, bound) : type.kind === bound;
      if (bound && !within) return undefined;
      if (found.variable && (isFree(type) || (type === UNTYPED && found.variable !== UNTYPED))) return undefined;
      found.variable = found.variable ? commonType(found.variable, type) : type;
      return found.variable && POLYMORPHIC_COST + (typeof bound === "object" ? ancestry(type, bound) : 50);
    }
    case "tuple": {
      if (type.kind !== "tuple" || type.elements.length !== pattern.elements.length) return undefined;
      return total(pattern.elements.map((part, at) => costOf(part.pattern, type.elements[at]?.type ?? UNTYPED, found)));
    }
    default: {
      const widened = pattern.kind === "multirange" && type.kind === "range";
      if (!("element" in type) || (type.kind !== pattern.kind && !widened)) return undefined;
      // The elements of `[]` take their type from an earlier argument.
      if (type.element === UNTYPED && found.variable && pattern.element.kind === "any") return POLYMORPHIC_COST;
      return total([costOf(pattern.element, type.element, found), widened ? CAST_COST : 0]);
    }
  }
}

function total(costs: readonly (number | undefined)[]): number | undefined {
  return costs.reduce((sum, cost) => (sum === undefined || cost === undefined ? undefined : sum + cost), 0);
}

function match(overload: Overload, actuals: readonly Actual[]): Match | undefined {
  const unnamed = actuals.flatMap(({ name }, index) => (name === undefined ? [index] : []));
  const found: { variable?: Type } = {};
  const positions: number[][] = [];
  let [cost, used] = [0, 0];
  for (const formal of overload.formals) {
    const own =
      formal.kind === "named"
        ? actuals.flatMap(({ name }, index) => (name === formal.name ? [index] : []))
        : unnamed.splice(0, formal.kind === "variadic" ? unnamed.length : 1);
    if (own.length === 0 && !formal.default && formal.kind !== "variadic") return undefined;
    const added = total(own.map((index) => costOf(formal.pattern, actuals[index]?.type ?? UNTYPED, found)));
    if (added === undefined) return undefined;
    positions.push(own);
    cost += added;
    used += own.length;
  }
  return used === actuals.length ? { overload, positions, variable: found.variable, cost } : undefined;
}

const chosen = new WeakMap<readonly Overload[], Map<string, readonly Match[]>>();

/** The overloads that suit the arguments best. More than one is an ambiguity. */
export function bestMatches(overloads: readonly Overload[], actuals: readonly Actual[]): readonly Match[] {
  // Operators have dozens of overloads, and meet the same few scalars again and again.
  const simple = actuals.length <= 2 && actuals.every(({ name, type }) => name === undefined && type.kind === "scalar");
  if (!simple) return compare(overloads, actuals);
  const key = actuals.map(({ type }) => typeName(type)).join("\n");
  const byTypes = chosen.get(overloads) ?? new Map<string, readonly Match[]>();
  const matches = byTypes.get(key) ?? compare(overloads, actuals);
  chosen.set(overloads, byTypes.set(key, matches));
  return matches;
}

function compare(overloads: readonly Overload[], actuals: readonly Actual[]): Match[] {
  const matches = overloads.flatMap((overload) => match(overload, actuals) ?? []);
  const least = Math.min(...matches.map(({ cost }) => cost));
  return matches.filter(({ cost }) => cost === least);
}

export function instantiate(pattern: Pattern, variable: Type): Type {
  switch (pattern.kind) {
    case "exact":
      return pattern.type;
    case "any":
      return variable;
    case "array":
      return { kind: "array", element: instantiate(pattern.element, variable) };
    case "tuple": {
      const elements = pattern.elements.map(({ name, pattern: part }) => {
        const type = instantiate(part, variable);
        return name === undefined ? { type } : { name, type };
      });
      return { kind: "tuple", elements };
    }
    default: {
      const element = instantiate(pattern.element, variable);
      return { kind: pattern.kind, element: element.kind === "scalar" ? element : UNTYPED };
    }
  }
}
