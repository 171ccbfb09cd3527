// The types of EdgeQL values, and what follows from their structure alone.

import type { View } from "../check/typed.js";
import type { ObjectType, Pointer, ScalarType } from "./model.js";
import { extendsScalar, std } from "./standard.js";

export type Type = ScalarType | ArrayType | TupleType | RangeType | ObjectsType;

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
}

export interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly { readonly name?: string; readonly type: Type }[];
}

export interface RangeType {
  readonly kind: "range" | "multirange";
  readonly element: ScalarType;
}

/** The type of an expression that yields objects. */
export interface ObjectsType {
  readonly kind: "objects";
  /** A union of intersections: `A | (B & C)` is `[[A], [B, C]]`. A free object has none. */
  readonly members: readonly (readonly ObjectType[])[];
  /** The concrete types that the objects may have. */
  readonly concrete: readonly ObjectType[];
  /** The shape that was last applied. */
  readonly view?: View;
  /** The stored links by which the objects were reached, while their properties can be read. */
  readonly via?: { readonly links: readonly Pointer[]; readonly backward: boolean };
}

/** The type of `{}`, and of the elements of `[]`, until their place gives them one. Lowering never sees it. */
export const UNTYPED: ScalarType = { ...std.anyscalar, name: "anytype", base: "anytype" };

export function isFree(type: Type): boolean {
  return type.kind === "objects" && type.members.length === 0;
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

/** Whether an object of all the first types is of all the second ones too. */
function implies(narrow: readonly ObjectType[], wide: readonly ObjectType[]): boolean {
  return wide.every((ancestor) => narrow.some((type) => extendsObject(type, ancestor)));
}

/** Of two items that make each other redundant, the first stays. */
function withoutRedundant<Item>(items: readonly Item[], redundant: (item: Item, given: Item) => boolean): Item[] {
  return items.filter(
    (item, i) => !items.some((other, j) => i !== j && redundant(item, other) && (j < i || !redundant(other, item))),
  );
}

/** Whether the type, or one inside it, passes the test. */
export function contains(type: Type, test: (type: Type) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "tuple") return type.elements.some((element) => contains(element.type, test));
  return "element" in type && contains(type.element, test);
}

export function holdsObjects(type: Type): boolean {
  return contains(type, ({ kind }) => kind === "objects");
}

/** Whether it is, or holds, an abstract scalar such as `anyint`. */
export function isGeneric(type: Type): boolean {
  return contains(type, (part) => part.kind === "scalar" && part.abstract);
}

/** The type with `change` applied to each scalar and object type in it. Ranges stay as they are. */
export function mapLeaves(type: Type, change: (leaf: ScalarType | ObjectsType) => Type): Type {
  switch (type.kind) {
    case "scalar":
    case "objects":
      return change(type);
    case "array":
      return { kind: "array", element: mapLeaves(type.element, change) };
    case "tuple":
      return {
        kind: "tuple",
        elements: type.elements.map((item) => ({ ...item, type: mapLeaves(item.type, change) })),
      };
    default:
      return type;
  }
}

export function everyPair(left: TupleType, right: TupleType, test: (left: Type, right: Type) => boolean): boolean {
  return (
    left.elements.length === right.elements.length &&
    left.elements.every(({ type }, index) => test(type, right.elements[index]?.type ?? UNTYPED))
  );
}

export function isSubtype(type: Type, wider: Type): boolean {
  if (wider === UNTYPED) return type.kind !== "objects";
  switch (type.kind) {
    case "scalar":
      return wider.kind === "scalar" && extendsScalar(type, wider);
    case "tuple":
      return wider.kind === "tuple" && everyPair(type, wider, isSubtype);
    case "objects":
      if (wider.kind !== "objects" || isFree(type) !== isFree(wider)) return false;
      return type.members.every((member) => wider.members.some((other) => implies(member, other)));
    default:
      return wider.kind === type.kind && isSubtype(type.element, wider.element);
  }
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

export function isSequence(type: Type): type is ScalarType {
  return type.kind === "scalar" && !type.abstract && extendsScalar(type, std.sequence);
}

/** The pointer of that name in each member of a union type. None unless every member has it. */
export function findPointers(type: ObjectsType, name: string): Pointer[] {
  const found = type.members.flatMap((member) => {
    const candidates = member.flatMap((part) => part.pointers.get(name) ?? []);
    // The parts of an intersection may both have it, and the stricter one then holds.
    return candidates.find((pointer) => pointer.required) ?? candidates[0] ?? [];
  });
  return found.length === type.members.length ? found : [];
}

export function pointerNames(type: ObjectsType): string[] {
  const names = new Set(type.members[0]?.flatMap((part) => [...part.pointers.keys()]));
  return [...names].filter((name) => findPointers(type, name).length > 0);
}
