// How types relate: sameness, implicit conversion, and the type that two have in common.

import type { ScalarType } from "../../model/model.js";
import { std } from "../../model/standard.js";
import type { ObjectsType, TupleType, Type } from "../../model/types.js";
import { contains, everyPair, isFree, isSubtype, mapLeaves, UNTYPED, unionOf } from "../../model/types.js";
import { findCast } from "../../stdlib/index.js";

export const FREE_OBJECT: ObjectsType = { kind: "objects", members: [], concrete: [] };

export const isIndeterminate = (type: Type) => contains(type, (part) => part === UNTYPED);

/** Objects as they are stored: with no shape, and reached by no link. */
export function plain({ members, concrete }: ObjectsType): ObjectsType {
  return { kind: "objects", members, concrete };
}

export function withoutLinks(type: Type): Type {
  if (!contains(type, (part) => part.kind === "objects" && part.via !== undefined)) return type;
  return mapLeaves(type, (leaf) => (leaf.kind === "objects" ? { ...leaf, via: undefined } : leaf));
}

/** The furthest ancestor that has values: `std::str` for a constrained string, and an enum for itself. */
export function rootOf(type: ScalarType): ScalarType {
  return type.ancestors.findLast((ancestor) => !ancestor.abstract) ?? type;
}

function sameNames(left: TupleType, right: TupleType): boolean {
  return left.elements.every(({ name }, index) => name === right.elements[index]?.name);
}

/** Whether values of one type need nothing done to them to be of the other. All objects are alike in that. */
export function alike(left: Type, right: Type): boolean {
  if (left === right) return true;
  switch (left.kind) {
    case "scalar":
      return false;
    case "objects":
      return right.kind === "objects";
    case "tuple":
      return right.kind === "tuple" && everyPair(left, right, alike) && sameNames(left, right);
    default:
      return right.kind === left.kind && alike(left.element, right.element);
  }
}

/** Whether the objects inside a type are subtypes of those in the same places of another. */
export function objectsFit(from: Type, to: Type): boolean {
  if (from.kind === "objects") return isSubtype(from, to);
  if (from.kind === "tuple" && to.kind === "tuple") return everyPair(from, to, objectsFit);
  return from.kind === "array" && to.kind === "array" ? objectsFit(from.element, to.element) : true;
}

/** How many implicit casts lead from one type to the other, if any do. */
export function implicitDistance(from: Type, to: Type): number | undefined {
  if (from === to) return 0;
  if (isIndeterminate(from) || !objectsFit(from, to)) return undefined;
  const cast = findCast(from, to);
  return cast?.context === "implicit" ? cast.distance : undefined;
}

/** As in Gel, an untyped `{}` or `[]` takes the type of what is on its left, and never of what is on its right. */
export function commonType(left: Type, right: Type): Type | undefined {
  if (right === UNTYPED) return left;
  switch (left.kind) {
    case "scalar":
      return right.kind === "scalar" ? commonScalar(left, right) : undefined;
    case "objects":
      return right.kind === "objects" && isFree(left) === isFree(right) ? unionOf([left, right]) : undefined;
    case "array": {
      const element = right.kind === "array" ? commonType(left.element, right.element) : undefined;
      return element && { kind: "array", element };
    }
    case "tuple":
      return right.kind === "tuple" ? commonTuple(left, right) : undefined;
    default: {
      if (right.kind !== "range" && right.kind !== "multirange") return undefined;
      const element = commonScalar(left.element, right.element);
      return element && { kind: left.kind === right.kind ? left.kind : "multirange", element };
    }
  }
}

function commonScalar(left: ScalarType, right: ScalarType): ScalarType | undefined {
  if (left === right) return left;
  // Only a wide integer and a narrow float meet in a type that is neither's.
  return [rootOf(left), rootOf(right), std.float64].find((candidate) =>
    [left, right].every((type) => implicitDistance(type, candidate) !== undefined),
  );
}

function commonTuple(left: TupleType, right: TupleType): TupleType | undefined {
  const named = sameNames(left, right);
  const elements = left.elements.flatMap(({ name, type }, index) => {
    const other = right.elements[index];
    const common = other && commonType(type, other.type);
    return common ? [named && name !== undefined ? { name, type: common } : { type: common }] : [];
  });
  const complete = elements.length === left.elements.length && elements.length === right.elements.length;
  return complete ? { kind: "tuple", elements } : undefined;
}
