// Gel's EdgeQL over HTTP, for `admin` alone.

import { BackendError, ClientError, GelError, InternalServerError, QueryArgumentError } from "gel";
import type { Arguments, Database } from "../../../database/database.js";
import { isUnavailable, ResultTooLargeError } from "../../../database/errors.js";
import { faultOf } from "../../../edgeql/errors.js";
import { getKey, isJsonObject, type JsonObject } from "../../../schema/json.js";
import { ADMIN } from "../../auth/caller.js";
import { type Incoming, jsonReply, type Reply } from "../../http/message.js";
import { refusal } from "../../http/refusal.js";
import type { Call } from "../admission.js";
import { argumentOf } from "../arguments.js";
import { responseTooLarge } from "../results.js";
import { databaseFor, objectParameter } from "../session.js";
import { readParameters } from "./parameters.js";

export async function answerEdgeQL(incoming: Incoming, call: Call): Promise<Reply> {
  if (call.role.name !== ADMIN) throw refusal("FORBIDDEN", "Only admin may run EdgeQL.");
  const { limits } = call.service.settings;
  const parameters = await readParameters(incoming, limits);
  if (!isJsonObject(parameters) || typeof parameters.query !== "string" || !parameters.query) {
    throw refusal("BAD_REQUEST", 'The request must be a JSON object with a "query".');
  }
  const { query } = parameters;
  const variables = objectParameter(parameters.variables, "variables") ?? {};
  const globals = objectParameter(parameters.globals, "globals");
  try {
    const database = databaseFor(call, { globals, config: objectParameter(parameters.config, "config") });
    if (incoming.method === "GET" && (await database.describe(query)).writes) {
      throw refusal("BAD_REQUEST", "A query that writes must be sent by POST.", {
        status: 405,
        headers: { allow: "POST" },
      });
    }
    const json = await database.queryJSON(query, await argumentsOf(call, variables, query, database));
    if (Buffer.byteLength(json) > limits.responseBytes) {
      throw responseTooLarge(limits.responseBytes, (await database.describe(query)).writes);
    }
    return jsonReply(200, `{"data":${json}}`);
  } catch (error) {
    if (!isQueryFault(error)) throw error;
    const { reason: message = error.message, hint } = faultOf(error) ?? {};
    const code = "code" in error ? error.code : undefined;
    return jsonReply(200, JSON.stringify({ error: { message, type: error.name, code, hint } }));
  }
}

async function argumentsOf(
  call: Call,
  variables: JsonObject,
  query: string,
  database: Database,
): Promise<Arguments | undefined> {
  if (Object.keys(variables).length === 0) return undefined;
  const { parameters } = await database.describe(query);
  if (parameters.length === 0) return undefined;
  const values = Object.fromEntries(
    parameters.map(({ name, type }) => [name, argumentOf(call, type, getKey(variables, name) ?? null, `$${name}`)]),
  );
  // Integer keys come out in ascending order.
  return "0" in values ? Object.values(values) : values;
}

/** An error that speaks of the query or the data, and not of the database's own workings. */
function isQueryFault(error: unknown): error is GelError {
  if (!(error instanceof GelError) || isUnavailable(error) || error instanceof ResultTooLargeError) return false;
  if (error instanceof ClientError) return error instanceof QueryArgumentError;
  return !(error instanceof InternalServerError || error instanceof BackendError);
}
