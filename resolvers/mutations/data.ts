// The `data` argument as plain JSON, whether it was written out or came in variables.
import {
  type FieldNode,
  type GraphQLField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  type ObjectValueNode,
  type ValueNode,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import { getKey, isJsonList, isJsonObject, type Json, type JsonObject } from "../../schema/json.js";
import { KEYWORD, PointerInput } from "../../schema/mutations/inserts.js";
import type { Variables } from "../input/probe.js";
import { literalValue } from "../input/variables.js";

type Reader = (variables: Variables) => Json | undefined;

export interface DataArgument {
  readonly type: GraphQLInputType;
  readonly read: Reader;
}

export function dataArgument(definition: GraphQLField<unknown, unknown>, field: FieldNode): DataArgument | undefined {
  const type = definition.args.find(({ name }) => name === "data")?.type;
  const node = field.arguments?.find(({ name }) => name.value === "data")?.value;
  return type && node && { type, read: dataReader(node, type) };
}

/**
 * A pointer whose variable is missing counts as omitted, and so does `{set: $missing}`. In a filter it stays as null,
 * which matches nothing: dropping it would match everything.
 */
function dataReader(node: ValueNode, type: GraphQLInputType): Reader {
  const inner = getNullableType(type);
  if (node.kind === Kind.VARIABLE) return (variables) => getKey(variables, node.name.value);
  if (node.kind !== Kind.NULL && isListType(inner)) {
    const items = (node.kind === Kind.LIST ? node.values : [node]).map((item) => dataReader(item, inner.ofType));
    return (variables) => items.map((read) => read(variables)).filter((value) => value !== undefined);
  }
  if (node.kind === Kind.OBJECT && isInputObjectType(inner)) return objectReader(node, inner);
  if (node.kind === Kind.OBJECT || node.kind === Kind.LIST) return (variables) => literalValue(node, type, variables);
  const constant = literalValue(node, type, {});
  return () => constant;
}

function objectReader(node: ObjectValueNode, type: GraphQLInputObjectType): Reader {
  const fields = node.fields.flatMap(({ name: { value: name }, value }) => {
    const field = type.getFields()[name];
    return field ? [{ name, meaning: meaningOf(field), read: dataReader(value, field.type) }] : [];
  });
  return (variables) => {
    const object: Record<string, Json> = {};
    let lacksKeyword = false;
    for (const { name, meaning, read } of fields) {
      const value = read(variables);
      if (value === undefined && meaning === KEYWORD) lacksKeyword = true;
      else if (value !== undefined || !(meaning instanceof PointerInput)) object[name] = value ?? null;
    }
    return lacksKeyword && Object.keys(object).length === 0 ? undefined : object;
  };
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
  const known = POINTER_INPUTS.get(type);
  if (known) return known;
  const inputs = new Map<string, PointerInput>();
  for (const field of Object.values(fieldsOf(type))) {
    const meaning = meaningOf(field);
    if (meaning instanceof PointerInput) inputs.set(field.name, meaning);
  }
  POINTER_INPUTS.set(type, inputs);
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
