// The globals and session settings that `admin` may send with a request, as Gel's own endpoints take them.
import { isDeepStrictEqual } from "node:util";
import type { Database } from "../../database/database.js";
import { isJsonObject, type JsonObject } from "../../schema/json.js";
import { ADMIN } from "../auth/caller.js";
import { refusal } from "../http/refusal.js";
import type { Call } from "./admission.js";
import { argumentOf } from "./arguments.js";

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
    return value === null && global.required
      ? []
      : [[global.name, argumentOf(call, global.type, value, `global ${name}`)]];
  });
  return database.withGlobals(Object.fromEntries(values.flat()));
}
