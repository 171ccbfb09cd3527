// `update` and `delete`.
import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Delete, Expression, Update } from "../../../../edgeql/tree.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { findPointers, isFree, objectsOf, typeName } from "../../model/types.js";
import { applyOperator } from "../expressions/calls.js";
import { requireUncorrelated } from "../expressions/paths.js";
import { checkFilter, checkSelection, filteredCardinality, focusOn, inLoops } from "../expressions/select.js";
import { linkPropertyStep, pointerStep } from "../expressions/steps.js";
import * as nodes from "../nodes.js";
import { requireWritable, type Scope, withSubject } from "../scope.js";
import type { Assignment, Typed } from "../typed.js";
import { plain } from "../types/relations.js";
import { computedElement, isReflection, shaper } from "../types/views.js";
import { checkAssignments } from "./assignments.js";
import { checkRewrites } from "./values.js";

function storedObjects(type: Type, verb: string, at: Expression): ObjectsType {
  if (type.kind === "objects" && !isFree(type)) return plain(type);
  const name = isReflection(type) ? "schema::ObjectType" : typeName(type);
  throw errorAt(QueryError, `cannot ${verb} '${name}': it is not a type of stored objects`, at);
}

/** Objects that bring the properties of the link that reached them to the link that they are assigned to. */
function withLinkProperties(targets: Typed, scope: Scope): Typed {
  const { type } = targets;
  const link = type.kind === "objects" ? type.via?.links[0] : undefined;
  if (type.kind !== "objects" || !link) return targets;
  const subject = { name: "target" };
  const elements = [...link.properties.values()]
    .filter(({ kind }) => kind === "stored")
    .map((property) =>
      computedElement(`@${property.name}`, linkPropertyStep(nodes.reference(subject, type), property, scope)),
    );
  return shaper(type, { subject, elements })(targets);
}

/** `-=` on a single pointer clears it if it has one of the values. */
function withoutSingleRemoval(assignment: Assignment, object: Typed, type: ObjectsType, scope: Scope): Assignment {
  if (assignment.operator !== "-=" || findPointers(type, assignment.name).some(({ multi }) => multi)) return assignment;
  const current = pointerStep(nodes.retype(object, type), assignment, scope);
  const kept = (value: Typed) =>
    nodes.logical("not", nodes.single(applyOperator("in", [value, assignment.value], scope, {})));
  return { ...assignment, operator: ":=", value: withLinkProperties(nodes.where(current, kept), scope) };
}

export function checkUpdate(update: Update, outer: Scope): Typed {
  requireWritable(outer, "UPDATE statements", update);
  requireUncorrelated(update.source, outer);
  const focus = focusOn(update.source, outer);
  const type = storedObjects(focus.value.type, "update", update.source);
  const subject = { name: "object" };
  const object = nodes.reference(subject, focus.value.type);
  const scope = { ...withSubject(focus.scope, focus.key, object), element: undefined };
  const filter = checkFilter(update.filter, scope);
  const assignments = checkAssignments(update.elements, type, "update", scope).map((assignment) =>
    withoutSingleRemoval(assignment, object, type, scope),
  );

  const specified = new Set(assignments.map(({ name }) => name));
  const rewrites = new Map(
    type.concrete.flatMap((concrete) => {
      const old = nodes.retype(object, { ...objectsOf(concrete), concrete: [concrete] });
      const stage = checkRewrites(scope.context, concrete, specified, old);
      return stage ? [[concrete, stage] as const] : [];
    }),
  );
  const { loops, value } = focus.finish();
  const cardinality = filteredCardinality(value, subject, filter);
  const source = filter ? nodes.select(subject, value, { filter }, cardinality) : value;
  // A policy may keep an object that can be read from being written.
  const required = cardinality.required && type.concrete.every(({ policies }) => policies.length === 0);
  const node = { kind: "update", source, stage: { subject, assignments }, rewrites } as const;
  return inLoops(loops, {
    ...nodes.typed(node, type, { ...cardinality, required }, [], "modifying"),
    span: update.span,
  });
}

export function checkDelete(statement: Delete, scope: Scope): Typed {
  requireWritable(scope, "DELETE statements", statement);
  requireUncorrelated(statement.source, scope);
  const source = checkSelection(statement.source, statement, scope);
  const type = storedObjects(source.type, "delete", statement.source);
  const required = source.cardinality.required && type.concrete.every(({ policies }) => policies.length === 0);
  const cardinality = { ...source.cardinality, required };
  return { ...nodes.typed({ kind: "delete", source }, type, cardinality, [], "modifying"), span: statement.span };
}
