// Types every expression of a schema, so that a fault shows when it is loaded and not when it is first used.
import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { ObjectType, Pointer, Trigger, WriteKind } from "../../model/model.js";
import { objectsOf } from "../../model/types.js";
import type { ConstraintPlace } from "../checked.js";
import { defaultOf } from "../expressions/calls.js";
import { reference } from "../nodes.js";
import { type Context, emptyScope } from "../scope.js";
import type { Typed } from "../typed.js";
import { nodesOf } from "../walk.js";
import { checkRewrites, defaultValue } from "../writes/assignments.js";
import { checkConstraint, checkIndex } from "./constraints.js";
import { aliasValue, computedPointer, functionBody, globalValue } from "./definitions.js";
import { policyCondition, triggerRule } from "./rules.js";

export function validate(context: Context): void {
  const { model } = context;
  for (const scalar of model.scalarTypes.values()) validateConstraints(context, scalar);
  for (const global of model.globals.values()) globalValue(context, global);
  for (const alias of model.aliases.values()) aliasValue(context, alias);
  for (const definition of [...model.functions.values()].flat()) {
    functionBody(context, definition);
    for (const parameter of definition.parameters)
      defaultOf(parameter, parameter.type, emptyScope(context), definition);
  }
  for (const type of model.objectTypes.values()) validateType(context, type);
}

function validateType(context: Context, type: ObjectType): void {
  for (const pointer of type.pointers.values()) validatePointer(context, pointer);
  validateConstraints(context, type);
  for (const index of type.indexes) {
    const { key, except } = checkIndex(context, index, type);
    requireImmutable([...key, except], "an index", index);
  }
  checkRewrites(context, type, new Set());
  checkRewrites(context, type, new Set(), reference({ name: "__old__" }, objectsOf(type)));
  for (const policy of type.policies) policyCondition(context, policy);
  for (const trigger of type.triggers) if (trigger.owner === type) requireFinite(context, trigger);
}

function validatePointer(context: Context, pointer: Pointer, link?: Pointer): void {
  if (pointer.kind === "computed") computedPointer(context, pointer, link);
  else defaultValue(context, pointer, link !== undefined);
  validateConstraints(context, pointer);
  for (const property of pointer.properties.values()) validatePointer(context, property, pointer);
}

function validateConstraints(context: Context, place: ConstraintPlace): void {
  for (const constraint of place.constraints) {
    const { key, condition, except } = checkConstraint(context, constraint, place);
    requireImmutable([...key, condition, except], "a constraint", constraint);
  }
}

/** Postgres keeps constraints and indexes, and can do so only for what one row decides. */
function requireImmutable(parts: readonly (Typed | undefined)[], what: string, at: Located): void {
  const values = parts.filter((part) => part !== undefined);
  const refuse = (reason: string) => errorAt(SchemaDefinitionError, `the expression of ${what} ${reason}`, at);
  if (values.some(({ volatility }) => volatility !== "immutable")) throw refuse("must be immutable");
  for (const node of nodesOf(...values)) {
    if (node.kind === "step" && node.source.kind === "step" && node.name !== "id") throw refuse("cannot follow a link");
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
        throw errorAt(
          SchemaDefinitionError,
          `trigger '${trigger.name}' of '${trigger.owner.name}' is recursive`,
          trigger,
        );
      }
      for (const next of fired ?? []) reached.add(next);
    }
  }
}
