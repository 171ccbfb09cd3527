// The `data` argument as plain JSON, whether it was written out or came in variables.
import {
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  type ValueNode,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import { isJsonList, isJsonObject, type Json, type JsonObject } from "../../schema/json.js";
import { KEYWORD, PointerInput } from "../../schema/mutations/inserts.js";
import type { Variables } from "../input.js";
import { literalValue } from "../variables.js";

/**
 * A pointer whose variable is missing counts as omitted, and so does `{set: $missing}`. In a filter it stays as null,
 * which matches nothing: dropping it would match everything.
 */
export function dataValue(node: ValueNode, type: GraphQLInputType, variables: Variables): Json | undefined {
  const inner = getNullableType(type);
  if (node.kind === Kind.VARIABLE || node.kind === Kind.NULL) return literalValue(node, type, variables);
  if (isListType(inner)) {
    const items = node.kind === Kind.LIST ? node.values : [node];
    return items.flatMap((item) => {
      const value = dataValue(item, inner.ofType, variables);
      return value === undefined ? [] : [value];
    });
  }
  if (!isInputObjectType(inner) || node.kind !== Kind.OBJECT) return literalValue(node, type, variables);
  const object: Record<string, Json> = {};
  let lacksKeyword = false;
  for (const { name, value: written } of node.fields) {
    const field = inner.getFields()[name.value];
    if (!field) continue;
    const value = dataValue(written, field.type, variables);
    const meaning = value === undefined ? meaningOf(field) : undefined;
    if (meaning === KEYWORD) lacksKeyword = true;
    else if (!(meaning instanceof PointerInput)) object[name.value] = value ?? null;
  }
  return lacksKeyword && Object.keys(object).length === 0 ? undefined : object;
}

/** The items of a list, or a single link's one target, or nothing. */
export function itemsOf(value: Json | undefined): readonly Json[] {
  if (value === undefined || value === null) return [];
  return isJsonList(value) ? value : [value];
}

export function objectOf(value: Json | undefined): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** The type of a field of an input object, or of the objects in a list. */
export function fieldType(type: GraphQLInputType, name: string): GraphQLInputType | undefined {
  return fieldsOf(type)[name]?.type;
}

/** The fields of `InsertMovie`, `UpdateMovie` or an edge that stand for pointers. */
export function pointerInputs(type: GraphQLInputType): ReadonlyMap<string, PointerInput> {
  const fields = fieldsOf(type);
  const known = POINTER_INPUTS.get(fields);
  if (known) return known;
  const inputs = new Map<string, PointerInput>();
  for (const field of Object.values(fields)) {
    const meaning = meaningOf(field);
    if (meaning instanceof PointerInput) inputs.set(field.name, meaning);
  }
  POINTER_INPUTS.set(fields, inputs);
  return inputs;
}

const POINTER_INPUTS = new WeakMap<object, Map<string, PointerInput>>();

function fieldsOf(type: GraphQLInputType) {
  const named = getNamedType(type);
  return isInputObjectType(named) ? named.getFields() : {};
}

// Keys that the gateway adds to data between two statements. No GraphQL name can equal them.
/** In place of a link's target: an object that an earlier statement made. In an update's data: the object to change. */
export const ID = "#id";
/** In a child's data: its parent, which an earlier statement made. */
export const PARENT = "#parent";
