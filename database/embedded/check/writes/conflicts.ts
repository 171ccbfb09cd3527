// `unless conflict`: the assignments that give the keys their values come first, then the test, and then the rest.
import { UnsupportedFeatureError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Expression, Insert } from "../../../../edgeql/tree.js";
import type { ObjectType } from "../../model/model.js";
import { objectsOf, unionOf } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { check, type Scope } from "../scope.js";
import type { Conflict, Stage, Typed } from "../typed.js";
import { nodesOf } from "../walk.js";
import { collisions, keysOf, namedKeys, yieldingKeys } from "./keys.js";
import { inStages, type NewObject, type Pending } from "./stages.js";

/** All the stages of the insert but for its rewrites, and the test among them if it has one. */
export function checkConflict(
  object: NewObject,
  pending: readonly Pending[],
  scope: Scope,
): { stages: Stage[]; conflict?: Conflict } {
  const { type, binding, insert } = object;
  if (!insert.unlessConflict) return { stages: inStages(object, pending) };
  const { on, otherwise } = insert.unlessConflict;
  const pendingFor = (name: string) => pending.find(({ assignment }) => assignment.name === name);
  const candidates = on ? namedKeys(on, type, scope) : keysOf(type, scope);
  const needed = new Set(candidates.flatMap(({ reads }) => [...reads]));
  for (const name of needed) requireKnownEarly(object, name, pendingFor(name)?.assignment.value);
  for (const name of needed) for (const other of pendingFor(name)?.needs ?? []) needed.add(other);
  const isEarly = ({ assignment }: Pending) => needed.has(assignment.name);
  const early = inStages(object, pending.filter(isEarly));
  const late = pending.filter((item) => !isEarly(item));
  const stages = [...early, ...inStages(object, late)];

  const keys = candidates.filter(({ parts }) => [...parts].some(pendingFor));
  const written = nodes.reference(binding, objectsOf(type));
  const found = collisions(keys, written, scope);
  const assignments = pending.map(({ assignment }) => assignment);
  const yieldsBy = yieldingKeys(keys, type, assignments, written, scope);
  const owners = unionOf([objectsOf(type), ...keys.map(({ owner }) => objectsOf(owner))]);
  const existing = found.length === 1 && found[0] ? found[0] : nodes.union(found, owners);
  if (otherwise && candidates.some(({ owner }) => owner !== type)) {
    throw refuse("with ELSE when the constraint is from a parent type", insert);
  }
  const conflict = { after: early.length, subject: binding, existing, yieldsBy };
  return { stages, conflict: { ...conflict, otherwise: otherwise && checkElse(otherwise, type, scope) } };
}

/** Refuses a part of a key that could change between the test and the insert. */
function requireKnownEarly({ type, insert }: NewObject, name: string, value: Typed | undefined): void {
  const pointer = type.pointers.get(name);
  if (pointer?.kind === "stored" && pointer.rewrites.insert)
    throw refuse("on pointers that have a rewrite rule", insert);
  if (value?.volatility !== "volatile" || name === "id") return;
  const isRandom = (node: Typed) =>
    node.kind === "call" && node.volatility === "volatile" && node.name !== "std::sequence_next";
  if ([...nodesOf(value)].some(isRandom)) throw refuse("on volatile properties", insert);
}

/** After `else`, the type's name means the conflicting object. */
function checkElse(otherwise: Expression, type: ObjectType, scope: Scope): Conflict["otherwise"] {
  const binding = { name: "conflicting" };
  const object = nodes.reference(binding, objectsOf(type));
  const bound = { key: type.name, resolve: () => object, writable: true, outer: scope.bound };
  return { binding, body: check(otherwise, { ...scope, bound }) };
}

function refuse(what: string, at: Insert): Error {
  return errorAt(UnsupportedFeatureError, `INSERT UNLESS CONFLICT cannot be used ${what}`, at);
}
