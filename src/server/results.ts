// Results that carry their data as JSON text, which reaches the client unparsed unless a plugin looks inside.
import type { ExecutionResult, GraphQLError } from "graphql";
import type { Answer } from "../../resolvers/api.js";
import { isJsonObject, parseJson, stringifyJson } from "../../schema/json.js";
import { overLimit } from "../http/refusal.js";
import { presentError } from "./errors.js";
import type { Exchange } from "./exchange.js";

/** Yoga writes a result with its `stringify`. */
export type Result = ExecutionResult & { stringify?: (result: ExecutionResult) => string };

const unread = new WeakMap<ExecutionResult, string>();

export function resultOf({ data, errors }: Answer): Result {
  return data === undefined ? { errors } : Object.assign(resultOfText(data), errors && { errors });
}

function resultOfText(json: string): Result {
  const settle = (value: unknown) => {
    unread.delete(result);
    Object.defineProperty(result, "data", { value, enumerable: true, writable: true, configurable: true });
  };
  const result: Result = {
    get data() {
      const parsed = parseJson(json);
      const data = isJsonObject(parsed) ? parsed : null;
      settle(data);
      return data;
    },
    set data(value) {
      settle(value);
    },
    stringify: stringifyResult,
  };
  unread.set(result, json);
  return result;
}

export function dataText(result: ExecutionResult): string {
  return unread.get(result) ?? stringifyJson(result.data);
}

export function stringifyResult(result: ExecutionResult): string {
  const members = Object.keys(result).filter((key) => key !== "data" && key !== "stringify");
  const parts = members.flatMap((key) => {
    const value: unknown = Reflect.get(result, key);
    return value === undefined ? [] : `${JSON.stringify(key)}:${stringifyJson(value)}`;
  });
  if (unread.has(result) || result.data !== undefined) parts.push(`"data":${dataText(result)}`);
  return `{${parts.join(",")}}`;
}

/**
 * As application/graphql-response+json, a result without data must not be a success. `spec` keeps 200 for other types.
 * https://graphql.github.io/graphql-over-http/draft/#sec-application-graphql-response-json
 */
const REFUSED = { status: 400, spec: true };

/** Gives a result's errors their codes, and masks the unexpected ones. */
export function presentResult(result: Result, exchange: Exchange): Result {
  if (!result.errors) return Object.assign(result, { stringify: result.stringify ?? stringifyResult });
  const errors = result.errors.map((error) => presentError(error, exchange));
  if (!("data" in result)) for (const { extensions } of errors) extensions.http ??= REFUSED;
  return { stringify: stringifyResult, ...result, errors };
}

export function responseTooLarge(limit: number, wrote: boolean): GraphQLError {
  const note = wrote ? "The changes were made, but the" : "The";
  return overLimit("responseBytes", `${note} response is larger than ${limit} bytes`);
}
