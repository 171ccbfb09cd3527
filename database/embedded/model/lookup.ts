// Finds what a name or a type expression means in a module.
import { InvalidReferenceError, SchemaError, UnsupportedFeatureError } from "gel";
import { didYouMean, errorAt, unsupported } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";
import type { TypeExpression, TypeName, TypeOf } from "../../../edgeql/tree.js";
import type { Model, ObjectType, ScalarType } from "./model.js";
import { extendsScalar, std } from "./standard.js";
import type { ObjectsType, Type } from "./types.js";

/** Where names are looked up: the current module, and the `with x as module …` in force. */
export interface Namespace {
  readonly module: string;
  readonly aliases?: ReadonlyMap<string, string>;
}

export type Types = Pick<Model, "modules" | "scalarTypes" | "objectTypes">;

/** The qualified names that a written name may mean, in the order in which they are tried. */
export function candidateNames(model: Pick<Model, "modules">, namespace: Namespace, name: string): string[] {
  const cut = name.indexOf("::");
  if (cut < 0)
    return [`${namespace.module}::${name}`, `std::${name}`, ...underStd(model, `${namespace.module}::${name}`)];
  const first = name.slice(0, cut);
  if (first === "__std__") return [`std${name.slice(cut)}`];
  const qualified = (namespace.aliases?.get(first) ?? first) + name.slice(cut);
  return [qualified, ...underStd(model, qualified)];
}

/** `cal::x` is `std::cal::x`, unless the schema has a module `cal` of its own. */
function underStd(model: Pick<Model, "modules">, qualified: string): string[] {
  return model.modules.has(qualified.slice(0, qualified.indexOf("::"))) ? [] : [`std::${qualified}`];
}

/** The first thing that `find` gives for one of the name's meanings. */
export function lookUp<Found>(
  model: Pick<Model, "modules">,
  namespace: Namespace,
  name: string,
  find: (qualified: string) => Found | undefined,
): Found | undefined {
  for (const candidate of candidateNames(model, namespace, name)) {
    const found = find(candidate);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function moduleOf(qualified: string): string {
  return qualified.slice(0, qualified.lastIndexOf("::"));
}

export function shortName(qualified: string): string {
  return qualified.replace(/^.*::/s, "");
}

/** What other languages call Gel's types. */
const FOREIGN_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ string: "str", text: "str", varchar: "str", boolean: "bool", int: "int64", integer: "int64" },
    ...{ float: "float64", double: "float64", number: "float64", timestamp: "datetime", date: "cal::local_date" },
  }),
);

/** The error for a name that means nothing. `known` are the qualified names of that kind, for the hint. */
export function unknownName(
  kind: string,
  namespace: Namespace,
  at: Located & { readonly name: string },
  known: Iterable<string>,
): Error {
  const { name } = at;
  if (/^(schema|sys|cfg|(std::)?(net|pg))::|^(std::)?FreeObject$/.test(name)) return unsupported(`'${name}'`, at);
  const qualified = name.includes("::") ? name : `${namespace.module}::${name}`;
  const spellings = [...known].map((other) =>
    !name.includes("::") && [namespace.module, "std"].includes(moduleOf(other)) ? shortName(other) : other,
  );
  const elsewhere = spellings.find((other) => other !== name && shortName(other) === shortName(name));
  const meant = elsewhere ?? (kind.endsWith("type") ? FOREIGN_TYPES.get(name.toLowerCase()) : undefined);
  const [, extension] = /^ext::(\w+)::/.exec(name) ?? [];
  const isUnused = extension !== undefined && !spellings.some((other) => other.startsWith(`ext::${extension}::`));
  const similar = meant ? `did you mean '${meant}'?` : didYouMean(name, spellings);
  const hint = isUnused ? `add 'using extension ${extension};' to the schema` : similar;
  return errorAt(InvalidReferenceError, `${kind} '${qualified}' does not exist`, at, hint);
}

/** The type of one object type's objects. */
export function objectsOf(type: ObjectType): ObjectsType {
  return { kind: "objects", members: [[type]], concrete: type.concrete };
}

export function extendsObject(type: ObjectType, ancestor: ObjectType): boolean {
  return type === ancestor || type.ancestors.includes(ancestor);
}

/** `A | B`, without views. A member that another one covers is left out. */
export function unionOf(types: readonly ObjectsType[]): ObjectsType {
  const concrete = [...new Set(types.flatMap((type) => type.concrete))];
  const members = types.flatMap((type) => type.members);
  return { kind: "objects", members: withoutRedundant(members, implies), concrete };
}

/** `A & B`, without views. */
export function intersectionOf(left: ObjectsType, right: ObjectsType): ObjectsType {
  const members = left.members.flatMap((first) =>
    right.members.map((second) => withoutRedundant([...first, ...second], (one, other) => extendsObject(other, one))),
  );
  const concrete = left.concrete.filter((type) => right.concrete.includes(type));
  return { kind: "objects", members: withoutRedundant(members, implies), concrete };
}

function implies(narrow: readonly ObjectType[], wide: readonly ObjectType[]): boolean {
  return wide.every((ancestor) => narrow.some((type) => extendsObject(type, ancestor)));
}

/** Of two items that make each other redundant, the first stays. */
function withoutRedundant<Item>(items: readonly Item[], redundant: (item: Item, given: Item) => boolean): Item[] {
  return items.filter(
    (item, i) => !items.some((other, j) => i !== j && redundant(item, other) && (j < i || !redundant(other, item))),
  );
}

/** A type as Gel's messages write it. */
export function typeName(type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "tuple": {
      const elements = type.elements.map(({ name, type }) => (name === undefined ? "" : `${name}: `) + typeName(type));
      return `tuple<${elements.join(", ")}>`;
    }
    case "objects": {
      const group = (names: string[], operator: string) => (names.length > 1 ? `(${names.join(operator)})` : names[0]);
      const members = type.members.map((member) => group(member.map(({ name }) => name).sort(), " & ") ?? "");
      return group(members.sort(), " | ") ?? "std::FreeObject";
    }
    default:
      return `${type.kind}<${typeName(type.element)}>`;
  }
}

/** `special` is asked first about each name and `typeof`: aliases and variables are not the model's to type. */
export function resolveType(
  model: Types,
  namespace: Namespace,
  expression: TypeExpression,
  special?: (expression: TypeName | TypeOf) => Type | undefined,
): Type {
  const resolve = (inner: TypeExpression) => resolveType(model, namespace, inner, special);
  if (expression.kind === "typeCombination") {
    const [left, right] = [resolve(expression.left), resolve(expression.right)];
    if (left.kind !== "objects" || right.kind !== "objects") {
      const culprit = typeName(left.kind === "objects" ? right : left);
      const reason = `cannot use type operator '${expression.operator}' with non-object type ${culprit}`;
      throw errorAt(UnsupportedFeatureError, reason, expression);
    }
    return expression.operator === "|" ? unionOf([left, right]) : intersectionOf(left, right);
  }
  if (expression.kind === "typeName" && expression.arguments) return resolveCollection(expression, resolve);
  const found = special?.(expression);
  if (found) return found;
  if (expression.kind === "typeof") throw unsupported("'typeof' in this position", expression);
  const named = lookUp(model, namespace, expression.name, (name) => {
    const object = model.objectTypes.get(name);
    return object ? objectsOf(object) : model.scalarTypes.get(name);
  });
  if (named) return named;
  throw unknownName("type", namespace, expression, [...model.scalarTypes.keys(), ...model.objectTypes.keys()]);
}

function resolveCollection(expression: TypeName, resolve: (expression: TypeExpression) => Type): Type {
  const kind = expression.name.replace(/^std::/, "");
  if (kind !== "tuple" && kind !== "array" && kind !== "range" && kind !== "multirange") {
    const hint = kind === "enum" ? "declare it first: scalar type Name extending enum<…>" : undefined;
    throw errorAt(SchemaError, `'${expression.name}' is not a collection type`, expression, hint);
  }
  const elements = (expression.arguments ?? []).map(({ label, type }) =>
    label === undefined ? { type: resolve(type) } : { name: label, type: resolve(type) },
  );
  if (kind === "tuple") {
    const names = elements.flatMap(({ name }) => name ?? []);
    if (new Set(names).size < names.length) throw errorAt(SchemaError, "named tuple has duplicate field", expression);
    return { kind, elements };
  }
  const element = elements[0]?.type;
  if (!element || elements.length > 1) {
    throw errorAt(SchemaError, `unexpected number of subtypes: ${kind} takes exactly one`, expression);
  }
  if (kind === "array") return { kind, element };
  if (element.kind !== "scalar" || !isPoint(element)) {
    throw errorAt(UnsupportedFeatureError, `unsupported range subtype: ${typeName(element)}`, expression);
  }
  return { kind, element };
}

function isPoint(type: ScalarType): boolean {
  return type.name === type.base && extendsScalar(type, std.anypoint) && !extendsScalar(type, std.duration);
}
