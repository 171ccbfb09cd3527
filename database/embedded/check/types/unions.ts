// An object of a union has one pointer of each name that all its types have, so they must agree on what that is.
import { SchemaError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Pointer } from "../../model/model.js";
import { mapLeaves, type Type, typeName } from "../../model/types.js";
import { commonType, rootOf } from "./relations.js";

/** The type to which the targets of a pointer's versions all convert, if there is one. */
export function commonTarget([first, ...others]: readonly Type[]): Type | undefined {
  return others.reduce(
    (left: Type | undefined, right) => (left === right ? left : left && commonType(left, right)),
    first,
  );
}

/** The same for two stored pointers if one's values can be read as the other's. None for a computed one. */
export function representationOf(pointer: Pointer | undefined): string | undefined {
  if (pointer?.kind !== "stored") return undefined;
  const { target } = pointer;
  return target.kind === "objects"
    ? "link"
    : typeName(mapLeaves(target, (leaf) => (leaf.kind === "scalar" ? rootOf(leaf) : leaf)));
}

export function areStoredAlike(pointers: readonly Pointer[]): boolean {
  return new Set(pointers.map(representationOf)).size <= 1;
}

/** Refuses a union of types that give one name several meanings. */
export function checkUnion(union: Type, at: Located): void {
  const clash = clashIn(union, new Set());
  if (clash) throw errorAt(SchemaError, `cannot create union ${typeName(union)} with ${clash}`, at);
}

/** `seen` ends the search where links lead back to a union. */
function clashIn(union: Type, seen: Set<string>): string | undefined {
  if (union.kind !== "objects" || union.members.length < 2 || seen.has(typeName(union))) return undefined;
  seen.add(typeName(union));
  const members = union.members.map((member) => new Map(member.flatMap((type) => [...type.pointers])));
  return clashAmong(members, seen);
}

/** Describes the first pointer that all the holders have, and disagree on. */
function clashAmong(holders: readonly ReadonlyMap<string, Pointer>[], seen: Set<string>): string | undefined {
  for (const name of holders[0]?.keys() ?? []) {
    const versions = holders.flatMap((holder) => holder.get(name) ?? []);
    if (versions.length < holders.length) continue;
    const codes = new Set(versions.map((version) => version.kind === "computed" && version.code));
    if (codes.size > 1) return `'${name}', which mixes a computed version with others`;
    if (!codes.has(false)) continue;
    const targets = versions.flatMap(({ target }) => target ?? []);
    const target = commonTarget(targets);
    if (!target) return `'${name}' using incompatible types ${[...new Set(targets.map(typeName))].join(", ")}`;
    const properties = versions.map((version) => version.properties);
    const inner = clashAmong(properties, seen) ?? clashIn(target, seen);
    if (inner) return `'${name}' with ${inner}`;
  }
  return undefined;
}
