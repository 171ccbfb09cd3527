// An object of a union or an intersection has one pointer of each name, so the types must agree on what that is.

import { SchemaError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";
import type { ComputedPointer, Pointer } from "./model.js";
import { findPointers, isSubtype, type ObjectsType, pointerNames, type Type, typeName } from "./types.js";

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

/** Refuses a union of types that give one name several meanings. */
export function checkUnion(union: Type, at: Located): void {
  if (union.kind !== "objects" || union.members.length < 2) return;
  const members = union.members.map((member) => new Map(member.flatMap((type) => [...type.pointers])));
  const clash = clashAmong(members);
  if (clash) throw errorAt(SchemaError, `cannot create union ${typeName(union)} with ${clash}`, at);
}

/** Describes the first pointer that all the holders have, and disagree on. */
function clashAmong(holders: readonly ReadonlyMap<string, Pointer>[]): string | undefined {
  for (const [name, first] of holders[0] ?? []) {
    const versions = holders.flatMap((holder) => holder.get(name) ?? []);
    if (versions.length < holders.length) continue;
    if (new Set(versions.map(computationOf)).size > 1) return `'${name}', which mixes a computed version with others`;
    const other = versions.find(({ target }) => first.target && target && !canMeet(first.target, target))?.target;
    if (first.target && other)
      return `'${name}' using incompatible types ${typeName(first.target)}, ${typeName(other)}`;
    const stored = versions.map(
      ({ properties }) => new Map([...properties].filter(([, { kind }]) => kind === "stored")),
    );
    const inner = clashAmong(stored);
    if (inner) return `'${name}' with ${inner}`;
  }
  return undefined;
}

function canMeet(left: Type, right: Type): boolean {
  return (left.kind === "objects" && right.kind === "objects") || isSubtype(left, right) || isSubtype(right, left);
}

/** Refuses an intersection of types that give one name several meanings. */
export function checkIntersection(left: ObjectsType, right: ObjectsType, at: Located): void {
  if (isSubtype(left, right) || isSubtype(right, left)) return;
  for (const name of pointerNames(left)) {
    const [own] = findPointers(left, name);
    const [other] = findPointers(right, name);
    if (!own || !other || (computationOf(own) === computationOf(other) && own.multi === other.multi)) continue;
    const what = own.kind === "stored" && other.kind === "stored" ? "another cardinality" : "a computed version";
    throw errorAt(SchemaError, `it is illegal to create a type intersection that mixes '${name}' with ${what}`, at);
  }
}
