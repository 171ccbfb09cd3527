// The exclusive constraints that `unless conflict` means, and the stored objects that a new one would collide with.

import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Expression } from "../../../../edgeql/tree.js";
import type { Constraint, ObjectType, Pointer } from "../../model/model.js";
import { std } from "../../model/standard.js";
import { objectsOf } from "../../model/types.js";
import { applyOperator } from "../expressions/calls.js";
import { pointerStep } from "../expressions/steps.js";
import * as nodes from "../nodes.js";
import { checkConstraint } from "../schema/constraints.js";
import { check, type Scope, withSubject } from "../scope.js";
import type { Assignment, Typed } from "../typed.js";
import { isExclusive, readsLinkProperties } from "../types/pointers.js";
import { pointersRead } from "../walk.js";

/** An exclusive constraint of a type, or of one of its pointers. */
export interface Key {
  readonly constraint: Constraint;
  readonly pointer?: Pointer;
  /** The type among whose objects it holds. */
  readonly owner: ObjectType;
  /** The stored pointers that make its value, and with them those that its `except` reads. */
  readonly parts: ReadonlySet<string>;
  readonly reads: ReadonlySet<string>;
}

function keyOf(constraint: Constraint, type: ObjectType, pointer: Pointer | undefined, scope: Scope): Key {
  const owner = constraint.owner ?? type;
  const own = pointer && (owner.pointers.get(pointer.name) ?? pointer);
  if (own?.kind === "stored")
    return { constraint, pointer: own, owner, parts: new Set([own.name]), reads: new Set([own.name]) };
  const { subject, key, except } = checkConstraint(scope.context, constraint, own ?? owner);
  const read = (values: readonly Typed[]) => new Set(values.flatMap((value) => [...pointersRead(value, subject)]));
  return { constraint, pointer: own, owner, parts: read(key), reads: read(except ? [...key, except] : key) };
}

/** The constraints that tell objects apart. One on a link's properties tells links apart. */
export function keysOf(type: ObjectType, scope: Scope): Key[] {
  const onPointers = [...type.pointers.values()].flatMap((pointer) =>
    pointer.constraints
      .filter((constraint) => isExclusive(constraint) && !readsLinkProperties(pointer, constraint))
      .map((constraint) => keyOf(constraint, type, pointer, scope)),
  );
  const onType = type.constraints.filter(isExclusive).map((constraint) => keyOf(constraint, type, undefined, scope));
  return [...onPointers, ...onType];
}

/** The one constraint that `on` names, once for each unrelated ancestor that declares it. */
export function namedKeys(on: Expression, type: ObjectType, outer: Scope): Key[] {
  const binding = { name: "object" };
  const scope = { ...withSubject(outer, type.name, nodes.reference(binding, objectsOf(type))), unrestricted: true };
  const named = (on.kind === "tuple" ? on.elements : [on]).map((part) => {
    const value = check(part, scope);
    const own = part.kind === "pointer" && (part.source.kind === "subject" || part.source.kind === "name");
    const reads = pointersRead(value, binding);
    if (own && reads.size > 0) return { name: part.name, reads };
    const reason =
      "UNLESS CONFLICT argument must be a property or a link of the type being inserted, or a tuple of them";
    throw errorAt(QueryError, reason, part);
  });
  const reads = new Set(named.flatMap((part) => [...part.reads]));
  const keys = keysOf(type, outer).filter(({ pointer, parts, constraint }) =>
    pointer
      ? named.length === 1 && named[0]?.name === pointer.name
      : !constraint.except && [...parts].every((name) => reads.has(name)),
  );
  if (new Set(keys.map(({ constraint }) => constraint.identity)).size === 1) return keys;
  throw errorAt(QueryError, "UNLESS CONFLICT property must have a single exclusive constraint", on);
}

/** The values that the constraint keeps unique, and whether the object is exempt from it. */
function valuesOf({ constraint, pointer, owner }: Key, object: Typed, scope: Scope) {
  const { subject, key, except } = checkConstraint(scope.context, constraint, pointer ?? owner);
  const source = pointer?.kind === "stored" ? pointerStep(object, pointer, scope) : object;
  const of = (value: Typed) => (value.kind === "reference" ? source : nodes.forEach(subject, source, value));
  const exempt = except && nodes.coalesce(of(except), nodes.truth(false), std.bool);
  return { values: key.map(of), counts: exempt ? [nodes.logical("not", nodes.single(exempt))] : [] };
}

/** The stored objects that share a key with the new one, as far as the caller sees them. Only an id is sought among all. */
export function collisions(keys: readonly Key[], object: Typed, outer: Scope): Typed[] {
  const scope = { ...outer, unrestricted: true };
  return keys.map((key) => {
    const own = valuesOf(key, object, scope);
    const collides = (stored: Typed) => {
      const other = valuesOf(key, stored, scope);
      const equal = other.values.flatMap((value, index) => {
        const mine = own.values[index];
        return mine ? [applyOperator("=", [value, mine], scope, {})] : [];
      });
      return nodes.allOf([...equal, ...own.counts, ...other.counts]);
    };
    const multi = own.values.some(({ cardinality }) => cardinality.multi);
    const found = nodes.where(nodes.extent(objectsOf(key.owner)), collides, multi);
    return key.parts.has("id") ? nodes.unrestricted(found) : found;
  });
}

/** Gel skips an object that repeats a key of the same insert only where it can leave the conflict to Postgres. */
export function yieldingKeys(
  keys: readonly Key[],
  type: ObjectType,
  assignments: readonly Assignment[],
  object: Typed,
  outer: Scope,
): Typed[][] {
  const needsMore = ({ name, value }: Assignment) => {
    const pointer = type.pointers.get(name);
    if (pointer?.kind !== "stored" || pointer.multi) return false;
    return value.volatility === "modifying" || pointer.properties.size > 0;
  };
  const isRewritten = [...type.pointers.values()].some(
    (pointer) => pointer.kind === "stored" && pointer.rewrites.insert,
  );
  const isShared = type.concrete.length > 1 || keys.some(({ owner }) => owner !== type);
  if (isShared || isRewritten || type.policies.length > 0 || assignments.some(needsMore)) return [];
  const parts = keys.map((key) => {
    const { values, counts } = valuesOf(key, object, { ...outer, unrestricted: true });
    return values.map((value) =>
      counts.reduce((part, test) => nodes.where(part, () => test, part.cardinality.multi), value),
    );
  });
  return parts.flat().some(({ cardinality }) => cardinality.multi) ? [] : parts;
}
