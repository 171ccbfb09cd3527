// An object of an intersection has one pointer of each name, so the types must agree on what that is.

import { SchemaError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";
import type { ComputedPointer, Pointer } from "./model.js";
import { findPointers, isSubtype, type ObjectsType, pointerNames } from "./types.js";

/** The pointer in the furthest ancestor that has the same expression. */
export function declarationOf(pointer: ComputedPointer): ComputedPointer {
  const inherited = pointer.owner.ancestors.map((ancestor) => ancestor.pointers.get(pointer.name));
  const furthest = inherited.findLast((other) => other?.kind === "computed" && other.code === pointer.code);
  return furthest?.kind === "computed" ? furthest : pointer;
}

/** The same for two pointers if both are stored, or both are computed in one way. */
export function computationOf(pointer: Pointer | undefined): ComputedPointer | undefined {
  return pointer?.kind === "computed" ? declarationOf(pointer) : undefined;
}

function clashBetween(own: Pointer, other: Pointer): string | undefined {
  if (computationOf(own) !== computationOf(other)) return "a computed version";
  if (own.multi !== other.multi) return "another cardinality";
  const [left, right] = [own.target, other.target];
  if (!left || !right || (left.kind === "objects" && right.kind === "objects")) return undefined;
  return isSubtype(left, right) || isSubtype(right, left) ? undefined : "another type";
}

/** Refuses an intersection of types that give one name several meanings. */
export function checkIntersection(left: ObjectsType, right: ObjectsType, at: Located): void {
  if (isSubtype(left, right) || isSubtype(right, left)) return;
  for (const name of pointerNames(left)) {
    const [own] = findPointers(left, name);
    const [other] = findPointers(right, name);
    const clash = own && other && clashBetween(own, other);
    if (clash)
      throw errorAt(SchemaError, `it is illegal to create a type intersection that mixes '${name}' with ${clash}`, at);
  }
}
