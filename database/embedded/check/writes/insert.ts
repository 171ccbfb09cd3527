// `insert`: what it states, then defaults in the order in which they need each other, then rewrites.
import { MissingRequiredError, QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Insert } from "../../../../edgeql/tree.js";
import { withViolation } from "../../../errors.js";
import { lookUp } from "../../model/lookup.js";
import type { ObjectType } from "../../model/model.js";
import { isFree, objectsOf, unionOf } from "../../model/types.js";
import { checkPath, requireUncorrelated } from "../expressions/paths.js";
import { either } from "../expressions/sets.js";
import { checkShape } from "../expressions/shapes.js";
import * as nodes from "../nodes.js";
import { check, findBound, requireWritable, type Scope } from "../scope.js";
import type { Assignment, Conflict, Stage, Typed } from "../typed.js";
import { describePointer } from "../types/pointers.js";
import { nodesOf, pointersRead } from "../walk.js";
import { assignment, checkAssignments, checkRewrites, defaultValue, WRITTEN } from "./assignments.js";
import { collisions, keysOf, namedKey, refuseInConflict, yieldingKeys } from "./conflicts.js";

function selfReference({ name }: ObjectType, at: Located): Error {
  const reason = `invalid reference to ${name}: self-referencing INSERTs are not allowed`;
  return errorAt(QueryError, reason, at, `use 'detached' to speak of all ${name} objects`);
}

function insertedType({ type: name }: Insert, scope: Scope): ObjectType {
  const { model } = scope.context;
  requireUncorrelated(name, scope);
  const type = lookUp(model, scope.namespace, name.name, (qualified) => model.objectTypes.get(qualified));
  if (!type || scope.variables.has(name.name)) {
    const what = isFree(checkPath(name, scope).type) ? "free objects" : "expression alias";
    throw errorAt(QueryError, `cannot insert into ${what} '${name.name}'`, name);
  }
  if (findBound(scope, type.name)) throw selfReference(type, name);
  if (type.abstract) throw errorAt(QueryError, `cannot insert into abstract object type '${type.name}'`, name);
  return type;
}

/** An assignment, with the pointers of the new object that it reads. */
interface Pending {
  readonly assignment: Assignment;
  readonly needs: ReadonlySet<string>;
}

function withDefaults(type: ObjectType, stated: readonly Assignment[], scope: Scope, at: Insert): Pending[] {
  const pending: Pending[] = stated.map((own) => ({ assignment: own, needs: new Set() }));
  for (const pointer of type.pointers.values()) {
    if (pointer.kind === "computed" || stated.some(({ name }) => name === pointer.name)) continue;
    const value = defaultValue(scope.context, pointer);
    if (value) {
      pending.push({ assignment: assignment(scope.context, pointer, value), needs: pointersRead(value, WRITTEN) });
    } else if (pointer.required && pointer.name !== "id" && !pointer.rewrites.insert) {
      const error = errorAt(MissingRequiredError, `missing value for required ${describePointer(pointer)}`, at);
      throw withViolation(error, { type: type.name, field: pointer.name });
    }
  }
  return pending;
}

/** Each stage reads only what the stages before it assign. */
function inStages(pending: readonly Pending[], at: Located): Stage[] {
  if (pending.length === 0) return [];
  const waiting = new Set(pending.map(({ assignment }) => assignment.name));
  const ready = pending.filter(({ needs }) => ![...needs].some((name) => waiting.has(name)));
  if (ready.length === 0) throw errorAt(QueryError, `the defaults of ${[...waiting].join(", ")} need each other`, at);
  const stage = { subject: WRITTEN, assignments: ready.map(({ assignment }) => assignment) };
  return [
    stage,
    ...inStages(
      pending.filter((item) => !ready.includes(item)),
      at,
    ),
  ];
}

export function checkInsert(insert: Insert, outer: Scope): Typed {
  requireWritable(outer, "INSERT statements", insert);
  const type = insertedType(insert, outer);
  const resolve = (at: Located) => {
    throw selfReference(type, at);
  };
  const scope = { ...outer, bound: { key: type.name, resolve, outer: outer.bound } };
  const linkProperties = insert.elements.filter(
    (element) => outer.element && element.kind === "computedElement" && element.linkProperty,
  );
  const own = insert.elements.filter((element) => !linkProperties.includes(element));
  const stated = checkAssignments(own, objectsOf(type), "insert", scope);
  const pending = withDefaults(type, stated, scope, insert);
  const rewrites = checkRewrites(scope.context, type, new Set(stated.map(({ name }) => name)));

  const { early, conflict } = checkConflict(insert, type, pending, outer);
  const late = inStages(
    pending.filter((item) => !early.some(({ assignments }) => assignments.includes(item.assignment))),
    insert,
  );
  const stages = [...early, ...late, ...(rewrites ? [rewrites] : [])];
  const inserted = insertNode(type, stages, conflict, insert);
  if (linkProperties.length === 0) return inserted;
  const shape = { kind: "shape", elements: linkProperties, span: insert.span } as const;
  return checkShape(shape, inserted.type, undefined, { ...outer, element: { ...outer.element, inInsert: true } })(
    inserted,
  );
}

function insertNode(
  objectType: ObjectType,
  stages: readonly Stage[],
  conflict: Conflict | undefined,
  at: Insert,
): Typed {
  const node = { kind: "insert", objectType, stages, conflict } as const;
  const inserted = {
    ...nodes.typed(node, objectsOf(objectType), conflict ? nodes.AT_MOST_ONE : nodes.ONE, [], "modifying"),
    span: at.span,
  };
  const otherwise = conflict?.otherwise?.body;
  if (!otherwise) return inserted;
  // A policy can hide the conflicting object, which leaves nothing.
  const required = otherwise.cardinality.required && objectType.policies.length === 0;
  const cardinality = { required, multi: otherwise.cardinality.multi };
  return either("unless conflict … else", [inserted, otherwise], at, (_, body, type) => {
    const binding = conflict.otherwise?.binding ?? WRITTEN;
    return { ...inserted, conflict: { ...conflict, otherwise: { binding, body } }, type, cardinality };
  });
}

/** The stages that give the keys their values, and the test that follows them. */
function checkConflict(
  insert: Insert,
  type: ObjectType,
  pending: readonly Pending[],
  scope: Scope,
): { early: Stage[]; conflict?: Conflict } {
  if (!insert.unlessConflict) return { early: [] };
  const { on, otherwise } = insert.unlessConflict;
  const pendingFor = (name: string) => pending.find(({ assignment }) => assignment.name === name);
  const candidates = on ? [namedKey(on, type, scope)] : keysOf(type, scope);
  const needed = new Set(candidates.flatMap(({ reads }) => [...reads]));
  for (const name of needed) {
    const pointer = type.pointers.get(name);
    if (pointer?.kind === "stored" && pointer.rewrites.insert)
      throw refuseInConflict("on pointers that have a rewrite rule", insert);
    const value = pendingFor(name)?.assignment.value;
    const isRandom = (node: Typed) =>
      node.kind === "call" && node.volatility === "volatile" && node.name !== "std::sequence_next";
    if (value?.volatility === "volatile" && name !== "id" && [...nodesOf(value)].some(isRandom))
      throw refuseInConflict("on volatile properties", insert);
  }
  for (const name of needed) for (const other of pendingFor(name)?.needs ?? []) needed.add(other);
  const early = inStages(
    pending.filter(({ assignment }) => needed.has(assignment.name)),
    insert,
  );

  const keys = candidates.filter(({ parts }) => [...parts].some(pendingFor));
  const written = nodes.reference(WRITTEN, objectsOf(type));
  const found = collisions(keys, written, scope);
  const assignments = pending.map(({ assignment }) => assignment);
  const yieldsBy = yieldingKeys(keys, type, assignments, written, scope);
  const owners = unionOf([objectsOf(type), ...keys.map(({ owner }) => objectsOf(owner))]);
  const existing = found.length === 1 && found[0] ? found[0] : nodes.union(found, owners);
  const conflict = { after: early.length, subject: WRITTEN, existing, yieldsBy };
  if (!otherwise) return { early, conflict };

  if (candidates.some(({ owner }) => owner !== type))
    throw refuseInConflict("with ELSE when the constraint is from a parent type", insert);
  const binding = { name: "conflicting" };
  const object = nodes.reference(binding, objectsOf(type));
  const body = check(otherwise, {
    ...scope,
    bound: { key: type.name, resolve: () => object, writable: true, outer: scope.bound },
  });
  return { early, conflict: { ...conflict, otherwise: { binding, body } } };
}
