// Coerces variables and literals. Unlike graphql-js it keeps the keys' written order, and every digit.
// https://spec.graphql.org/October2021/#sec-Coercing-Variable-Values
import {
  GraphQLEnumType,
  GraphQLError,
  GraphQLID,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLLeafType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLScalarType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isInputType,
  isListType,
  isRequiredInputField,
  Kind,
  type OperationDefinitionNode,
  typeFromAST,
  type ValueNode,
} from "graphql";
import { didYouMean } from "../../edgeql/errors.js";
import { meaningOf } from "../../schema/family.js";
import {
  ExactNumber,
  getKey,
  isJsonList,
  isJsonObject,
  type Json,
  type JsonObject,
  setKey,
  toJson,
} from "../../schema/json.js";
import { OrderByCount, OrderByPointer } from "../../schema/orders.js";
import { jsonOfLiteral, shown } from "../../schema/scalars.js";

export type RawVariables = Readonly<Record<string, unknown>> | null | undefined;

class Mismatch extends Error {
  readonly path: string[] = [];
}

/**
 * Prepares what can be known from the operation alone. The function throws `BAD_USER_INPUT`.
 * If graphql-js has already put the keys in its own order, an order by several of them can only be refused.
 */
export function variableCoercer(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  { isReordered = false } = {},
) {
  const declared = (operation.variableDefinitions ?? []).flatMap((node) => {
    const type = typeFromAST(schema, node.type);
    return isInputType(type) ? [{ node, type, name: node.variable.name.value }] : [];
  });
  return (raw: RawVariables): JsonObject => {
    const variables: Record<string, Json> = {};
    for (const { node, type, name } of declared) {
      const value = raw && Object.hasOwn(raw, name) ? raw[name] : undefined;
      try {
        if (value !== undefined) setKey(variables, name, coerce(value, type));
        else if (node.defaultValue) setKey(variables, name, literalValue(node.defaultValue, type, {}) ?? null);
        else if (type instanceof GraphQLNonNull) throw new Mismatch(`a value of type ${type} is required`);
        if (isReordered && hasSeveralSortKeys(variables[name], type)) {
          throw new Mismatch("the order of its keys is lost: put the variables as sent in context.params.variables");
        }
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        const message = `Variable "$${name}${error.path.join("")}" is invalid: ${error.message}`;
        throw new GraphQLError(message, { nodes: node, extensions: { code: "BAD_USER_INPUT" } });
      }
    }
    return variables;
  };
}

function hasSeveralSortKeys(value: Json | undefined, type: GraphQLInputType): boolean {
  if (isJsonList(value)) return value.some((item) => hasSeveralSortKeys(item, type));
  const named = getNamedType(type);
  if (!isInputObjectType(named) || !isJsonObject(value)) return false;
  const fields = Object.values(named.getFields()).filter(({ name }) => Object.hasOwn(value, name));
  const keys = fields
    .map(meaningOf)
    .filter((meaning) => meaning instanceof OrderByPointer || meaning instanceof OrderByCount);
  return keys.length > 1 || fields.some((field) => hasSeveralSortKeys(value[field.name], field.type));
}

function coerce(value: unknown, type: GraphQLInputType): Json {
  if (value === null || value === undefined) {
    if (type instanceof GraphQLNonNull) throw new Mismatch(`${type} cannot be null`);
    return null;
  }
  const inner = type instanceof GraphQLNonNull ? type.ofType : type;
  if (inner instanceof GraphQLScalarType || inner instanceof GraphQLEnumType) return coerceLeaf(value, inner);
  if (!(inner instanceof GraphQLList)) return coerceObject(value, inner);
  if (!Array.isArray(value)) return [coerce(value, inner.ofType)];
  return value.map((item, index) => within(index, item, inner.ofType));
}

function within(step: string | number, value: unknown, type: GraphQLInputType): Json {
  try {
    return coerce(value, type);
  } catch (error) {
    if (error instanceof Mismatch) error.path.unshift(typeof step === "number" ? `[${step}]` : `.${step}`);
    throw error;
  }
}

function coerceObject(value: unknown, type: GraphQLInputObjectType): Json {
  if (!isJsonObject(value)) throw new Mismatch(`${type.name} must be an object, not ${shown(value)}`);
  const fields = type.getFields();
  const object: Record<string, Json> = {};
  for (const [name, member] of Object.entries(value)) {
    const field = fields[name];
    if (!field) {
      const hint = didYouMean(name, Object.keys(fields));
      throw new Mismatch(`${type.name} has no field ${shown(name)}${hint ? `; ${hint}` : ""}`);
    }
    if (member !== undefined) object[name] = within(name, member, field.type);
  }
  for (const name of requiredFields(type)) {
    if (!Object.hasOwn(object, name)) throw new Mismatch(`${type.name} requires the field "${name}"`);
  }
  return object;
}

const REQUIRED_FIELDS = new WeakMap<GraphQLInputObjectType, string[]>();

function requiredFields(type: GraphQLInputObjectType): string[] {
  const known = REQUIRED_FIELDS.get(type);
  if (known) return known;
  const names = Object.values(type.getFields()).flatMap((field) => (isRequiredInputField(field) ? [field.name] : []));
  REQUIRED_FIELDS.set(type, names);
  return names;
}

/** Enums and users' own scalars are checked, but stay as sent: standard execution parses them once more. */
function coerceLeaf(value: unknown, type: GraphQLLeafType): Json {
  const isExact = meaningOf(type) !== undefined;
  const given = value instanceof ExactNumber && !isExact ? value.valueOf() : value;
  try {
    const parsed = type.parseValue(given);
    return toJson(isExact || type === GraphQLID ? parsed : given);
  } catch (error) {
    throw new Mismatch(error instanceof Error ? error.message : String(error));
  }
}

/** The value of a literal that has passed validation. Inside an object, a missing variable leaves its key out. */
export function literalValue(node: ValueNode, type: GraphQLInputType, variables: JsonObject): Json | undefined {
  if (node.kind === Kind.VARIABLE) return getKey(variables, node.name.value);
  if (node.kind === Kind.NULL) return null;
  const inner = getNullableType(type);
  if (isListType(inner)) {
    const items = node.kind === Kind.LIST ? node.values : [node];
    return items.map((item) => literalValue(item, inner.ofType, variables) ?? null);
  }
  if (!isInputObjectType(inner) || node.kind !== Kind.OBJECT) {
    const value = jsonOfLiteral(node, (name) => getKey(variables, name) ?? null);
    if (inner === GraphQLID) return String(value);
    return value instanceof ExactNumber && !meaningOf(inner) ? value.valueOf() : value;
  }
  const object: Record<string, Json> = {};
  for (const field of node.fields) {
    const slot = inner.getFields()[field.name.value];
    const value = slot && literalValue(field.value, slot.type, variables);
    if (value !== undefined) object[field.name.value] = value;
  }
  return object;
}
