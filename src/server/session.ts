// The globals and session settings that `admin` may send with a request, as Gel's own endpoints take them.
import { isDeepStrictEqual } from "node:util";
import { Range } from "gel";
import type { Database } from "../../database/database.js";
import { JsonText } from "../../database/json-text.js";
import type { ResultType, TypeReference } from "../../edgeql/catalog.js";
import {
  ExactNumber,
  getKey,
  isJsonList,
  isJsonObject,
  type Json,
  type JsonObject,
  stringifyJson,
} from "../../schema/json.js";
import { ADMIN } from "../auth/caller.js";
import { refusal } from "../http/refusal.js";
import type { Call } from "./admission.js";

export interface Session {
  readonly globals?: JsonObject;
  readonly config?: JsonObject;
}

export function objectParameter(value: unknown, name: string): JsonObject | undefined {
  if (value === undefined || value === null) return undefined;
  if (isJsonObject(value)) return value;
  throw refusal("BAD_REQUEST", `"${name}" must be a JSON object.`);
}

/** Takes the session out of a GraphQL request's `globals` and `variables`. */
export function splitSession(
  call: Call,
  globals: unknown,
  all: JsonObject,
): { session: Session; variables: JsonObject } {
  const { __globals__, __config__, ...variables } = all;
  if (call.role.name !== ADMIN && (globals ?? __globals__ ?? __config__ ?? null) !== null) {
    throw refusal("FORBIDDEN", "Only admin may set globals or session settings.");
  }
  const outer = objectParameter(globals, "globals");
  const inner = objectParameter(__globals__, "__globals__");
  if (outer && inner && !isDeepStrictEqual(outer, inner)) {
    throw refusal("BAD_REQUEST", '"globals" and "__globals__" must match when both are given.');
  }
  return { session: { globals: inner ?? outer, config: objectParameter(__config__, "__config__") }, variables };
}

/** The database with the caller's globals and session, and with the limits of time and size. */
export function databaseFor(call: Call, { globals, config }: Session = {}, signal = call.signal): Database {
  const { timeoutMs, responseBytes: maxResultBytes } = call.service.settings.limits;
  const limited = call.service.database
    .withGlobals(call.caller.globals)
    .withOptions({ signal, timeoutMs, maxResultBytes });
  const database = config ? limited.withOptions({ config }) : limited;
  if (!globals) return database;
  const values = Object.entries(globals).map(([name, value]) => {
    const global = call.service.catalog.globals.find((each) => each.name === name || each.name === `default::${name}`);
    if (!global) throw refusal("BAD_REQUEST", `The schema has no global ${name}.`);
    // As in Gel, null leaves a required global at its default.
    return value === null && global.required ? [] : [[global.name, argumentOf(value, global.type)]];
  });
  return database.withGlobals(Object.fromEntries(values.flat()));
}

/** A JSON value as a database takes it for that type. What does not fit is passed on, for the database to refuse. */
export function argumentOf(value: Json | undefined, type: ResultType | TypeReference | undefined): unknown {
  if (value === undefined || value === null) return null;
  if (type?.kind === "scalar" && type.name === "std::json") return new JsonText(stringifyJson(value));
  if (type?.kind === "scalar" && type.name === "std::bytes" && typeof value === "string")
    return Buffer.from(value, "base64");
  if (type?.kind === "array" && isJsonList(value)) return value.map((element) => argumentOf(element, type.element));
  if (type?.kind === "range" && isJsonObject(value)) return rangeOf(value);
  if (type?.kind === "tuple" && isJsonList(value)) {
    return value.map((element, index) => argumentOf(element, type.elements[index]?.type));
  }
  if (type?.kind === "tuple" && isJsonObject(value)) {
    return Object.fromEntries(
      type.elements.map(({ name = "", type: inner }) => [name, argumentOf(getKey(value, name), inner)]),
    );
  }
  return value instanceof ExactNumber ? value.text : value;
}

function rangeOf({ empty, lower = null, upper = null, inc_lower, inc_upper }: JsonObject): unknown {
  if (empty === true) return Range.empty();
  const bounds = [argumentOf(lower, undefined), argumentOf(upper, undefined), inc_lower !== false, inc_upper === true];
  // Range's type does not allow for bounds given as text.
  return Reflect.construct(Range, bounds);
}
