// Fills an operation's variables from a request's path, query string and JSON body.
import {
  type GraphQLInputType,
  type GraphQLSchema,
  getNullableType,
  isInputObjectType,
  isInputType,
  isListType,
  typeFromAST,
} from "graphql";
import { didYouMean } from "../../edgeql/errors.js";
import { exactNumber, isJsonObject, type Json, type JsonObject, stringifyJson } from "../../schema/json.js";
import { type BodyLimits, decodeJson, readJson } from "../http/body.js";
import type { Incoming } from "../http/message.js";
import { refusal } from "../http/refusal.js";
import type { StoredOperation } from "../stored/operations.js";
import type { RouteMatch } from "./routes.js";

export interface Variable {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly hasDefault: boolean;
}

export function variablesOf({ definition }: StoredOperation, schema: GraphQLSchema): Variable[] {
  return (definition.variableDefinitions ?? []).flatMap(({ variable, type: written, defaultValue }) => {
    const type = typeFromAST(schema, written);
    return isInputType(type) ? [{ name: variable.name.value, type, hasDefault: defaultValue !== undefined }] : [];
  });
}

export async function readVariables(
  { route, values }: RouteMatch,
  incoming: Incoming,
  schema: GraphQLSchema,
  limits: BodyLimits,
): Promise<JsonObject> {
  const types = new Map(variablesOf(route.operation, schema).map(({ name, type }) => [name, type]));
  const variables = new Map<string, Json>();

  // A misspelt or contradicted value is refused: dropping it would answer another question than the one asked.
  function fill(name: string, read: (type: GraphQLInputType) => Json): void {
    const type = types.get(name);
    if (!type) {
      const hint = didYouMean(name, types.keys());
      throw refusal("BAD_USER_INPUT", `This route takes no "${name}"${hint ? `; ${hint}` : "."}`);
    }
    const value = read(type);
    if (variables.has(name) && stringifyJson(variables.get(name)) !== stringifyJson(value)) {
      throw refusal("BAD_USER_INPUT", `"${name}" is given twice, with different values.`);
    }
    variables.set(name, value);
  }

  for (const [name, text] of values) fill(name, (type) => fromText(name, text, type, limits));
  const query = new URLSearchParams(incoming.search);
  for (const name of new Set(query.keys())) {
    const texts = query.getAll(name);
    const type = getNullableType(types.get(name));
    if (isListType(type)) fill(name, (list) => texts.map((text) => fromText(name, text, list, limits)));
    else for (const text of texts) fill(name, (single) => fromText(name, text, single, limits));
  }
  const body = route.method === "GET" ? {} : ((await readJson(incoming, limits)) ?? {});
  if (!isJsonObject(body)) throw refusal("BAD_REQUEST", "The request's body must be a JSON object.");
  for (const [name, value] of Object.entries(body)) fill(name, () => value);
  return Object.fromEntries(variables);
}

const NUMERIC = new Set(["Int", "Float", "Int64", "Bigint", "Decimal"]);
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?$/;

/** Text that does not fit its type stays text, for the variable's own check to refuse. */
function fromText(name: string, text: string, declared: GraphQLInputType, limits: BodyLimits): Json {
  const type = getNullableType(declared);
  if (isListType(type)) return fromText(name, text, type.ofType, limits);
  if (isInputObjectType(type) || type.name === "JSON") return decodeJson(text, `"${name}"`, limits);
  if (NUMERIC.has(type.name) && NUMBER.test(text)) return exactNumber(text);
  return type.name === "Boolean" && (text === "true" || text === "false") ? text === "true" : text;
}
