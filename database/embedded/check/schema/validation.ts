// Types every expression of a schema, so that a fault shows when it is loaded and not when it is first used.

import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { ObjectType, Pointer, SchemaFunction, Trigger, WriteKind } from "../../model/model.js";
import { objectsOf } from "../../model/types.js";
import { defaultOf } from "../expressions/calls.js";
import { reference } from "../nodes.js";
import type { Context } from "../scope.js";
import type { Typed } from "../typed.js";
import { checkUnion } from "../types/unions.js";
import { nodesOf } from "../walk.js";
import { checkRewrites, linkPropertyDefault, pointerDefault } from "../writes/values.js";
import { checkConstraint, checkIndex } from "./constraints.js";
import { aliasValue, computedPointer, functionBody, globalValue } from "./definitions.js";
import { type RowExpressions, requireOneRow } from "./row-rules.js";
import { policyCondition, triggerRule } from "./rules.js";

export function validate(context: Context): void {
  const { model } = context;
  for (const global of model.globals.values()) globalValue(context, global);
  for (const alias of model.aliases.values()) aliasValue(context, alias);
  const bodies = [...model.functions.values()].flat().map((definition) => validateFunction(context, definition));
  const inFunctions = nodesOf(...bodies);
  for (const type of model.objectTypes.values()) validateType(context, type);
  for (const rule of rowExpressions(context)) requireOneRow(rule, inFunctions);
}

/** Gives its body. */
function validateFunction(context: Context, definition: SchemaFunction): Typed {
  for (const parameter of definition.parameters) defaultOf(parameter, parameter.type, context, definition);
  for (const type of [...definition.parameters.map(({ type }) => type), definition.result])
    checkUnion(type, definition);
  return functionBody(context, definition).value;
}

function validateType(context: Context, type: ObjectType): void {
  for (const pointer of type.pointers.values()) {
    validatePointer(context, pointer);
    for (const property of pointer.properties.values()) validatePointer(context, property, pointer);
  }
  checkRewrites(context, type, new Set());
  checkRewrites(context, type, new Set(), reference({ name: "__old__" }, objectsOf(type)));
  for (const policy of type.policies) policyCondition(context, policy);
  for (const trigger of type.triggers) if (trigger.owner === type) requireFinite(context, trigger);
}

function validatePointer(context: Context, pointer: Pointer, link?: Pointer): void {
  if (pointer.target) checkUnion(pointer.target, pointer);
  if (pointer.kind === "computed") computedPointer(context, pointer, link);
  else if (link) linkPropertyDefault(context, pointer);
  else pointerDefault(context, pointer);
}

/** Those of every constraint and index. */
function* rowExpressions(context: Context): Generator<RowExpressions> {
  const types = [...context.model.objectTypes.values()];
  const pointers = types.flatMap((type) => [...type.pointers.values()]);
  const properties = pointers.flatMap((pointer) => [...pointer.properties.values()]);
  for (const place of [...context.model.scalarTypes.values(), ...pointers, ...properties, ...types]) {
    for (const constraint of place.constraints) {
      const { key, condition, except, on } = checkConstraint(context, constraint, place);
      const onMulti = "multi" in place && place.multi ? on : undefined;
      yield { what: "a constraint", parts: [...key, condition, except], onMulti, span: constraint.span };
    }
  }
  for (const type of types) {
    for (const index of type.indexes) {
      const { key, except } = checkIndex(context, index, type);
      yield { what: "an index", parts: [...key, except], span: index.span };
    }
  }
}

function writesOf(node: Typed): { readonly kind: WriteKind; readonly types: readonly ObjectType[] } | undefined {
  if (node.kind === "insert") return { kind: node.kind, types: [node.objectType] };
  const changes = node.kind === "update" || node.kind === "delete";
  return changes && node.type.kind === "objects" ? { kind: node.kind, types: node.type.concrete } : undefined;
}

/** Refuses a trigger that its own writes would set off again, directly or through other triggers. */
function requireFinite(context: Context, trigger: Trigger): void {
  const reached = new Set([trigger]);
  for (const current of reached) {
    for (const node of nodesOf(triggerRule(context, current).action)) {
      const write = writesOf(node);
      const fired = write?.types.flatMap(({ triggers }) => triggers).filter(({ kinds }) => kinds.includes(write.kind));
      if (fired?.includes(trigger)) {
        const reason = `trigger '${trigger.name}' of '${trigger.owner.name}' is recursive`;
        throw errorAt(SchemaDefinitionError, reason, trigger);
      }
      for (const next of fired ?? []) reached.add(next);
    }
  }
}
