// `insert`: what it states, then defaults, then rewrites.

import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Insert } from "../../../../edgeql/tree.js";
import { lookUp } from "../../model/lookup.js";
import type { ObjectType } from "../../model/model.js";
import { isFree, objectsOf } from "../../model/types.js";
import { checkPath, requireUncorrelated } from "../expressions/paths.js";
import { either } from "../expressions/sets.js";
import { checkShape } from "../expressions/shapes.js";
import * as nodes from "../nodes.js";
import { findBound, requireWritable, type Scope } from "../scope.js";
import type { Conflict, Stage, Typed } from "../typed.js";
import { checkAssignments } from "./assignments.js";
import { checkConflict } from "./conflicts.js";
import { type NewObject, withDefaults } from "./stages.js";
import { checkRewrites } from "./values.js";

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
  const object = { type, binding: { name: "inserted" }, insert };
  const pending = withDefaults(object, stated, scope);
  const rewrites = checkRewrites(scope.context, type, new Set(stated.map(({ name }) => name)));
  const { stages, conflict } = checkConflict(object, pending, outer);
  const inserted = insertNode(object, rewrites ? [...stages, rewrites] : stages, conflict);
  if (linkProperties.length === 0) return inserted;

  const shape = { kind: "shape", elements: linkProperties, span: insert.span } as const;
  const element = { ...outer.element, inInsert: true };
  const applyShape = checkShape(shape, inserted.type, undefined, { ...outer, element });
  return applyShape(inserted);
}

function insertNode({ type, insert }: NewObject, stages: readonly Stage[], conflict: Conflict | undefined): Typed {
  const node = { kind: "insert", objectType: type, stages, conflict } as const;
  const inserted = {
    ...nodes.typed(node, objectsOf(type), conflict ? nodes.AT_MOST_ONE : nodes.ONE, [], "modifying"),
    span: insert.span,
  };
  if (!conflict?.otherwise) return inserted;
  const { binding, body: otherwise } = conflict.otherwise;
  // A policy can hide the conflicting object, which leaves nothing.
  const required = otherwise.cardinality.required && type.policies.length === 0;
  const cardinality = { required, multi: otherwise.cardinality.multi };
  return either("unless conflict … else", [inserted, otherwise], insert, (_, body, merged) => {
    return { ...inserted, conflict: { ...conflict, otherwise: { binding, body } }, type: merged, cardinality };
  });
}
