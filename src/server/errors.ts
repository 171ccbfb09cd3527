// The one place where a failure becomes what the caller sees. What is not understood here is masked.
import {
  ConfigurationError,
  type GelError,
  QueryArgumentError,
  QueryTimeoutError,
  TransactionConflictError,
} from "gel";
import { GraphQLError } from "graphql";
import { isUnavailable, ResultTooLargeError, WriteResultTooLargeError } from "../../database/errors.js";
import { faultOf } from "../../edgeql/errors.js";
import { isJsonObject } from "../../schema/json.js";
import { jsonReply, type Reply } from "../http/message.js";
import type { HttpDetails } from "../http/refusal.js";
import type { Exchange } from "./exchange.js";

// An error can quote all of a large request, and name every node of it.
const LONGEST_MESSAGE = 2000;
const MOST_PLACES = 10;

export function presentError(error: unknown, exchange: Exchange): GraphQLError {
  const located = error instanceof GraphQLError ? error : undefined;
  const { message, ...extensions } = explain(error, exchange);
  exchange.noteError(String(extensions.code));
  return new GraphQLError(message.length > LONGEST_MESSAGE ? `${message.slice(0, LONGEST_MESSAGE)}…` : message, {
    source: located?.source,
    positions: located?.positions?.slice(0, MOST_PLACES),
    path: located?.path,
    extensions,
  });
}

function explain(error: unknown, exchange: Exchange): { message: string; code: unknown; [extension: string]: unknown } {
  const cause = rootOf(error);
  if (cause instanceof QueryTimeoutError || (cause instanceof DOMException && cause.name === "TimeoutError")) {
    return { message: "The operation ran past its time limit (limits.timeoutMs).", code: "QUERY_TIMEOUT" };
  }
  if (cause instanceof DOMException && cause.name === "AbortError") {
    return { message: "The request was abandoned.", code: "BAD_REQUEST", http: { status: 499 } };
  }
  if (cause instanceof ResultTooLargeError) {
    const subject = cause instanceof WriteResultTooLargeError ? "The changes may have been made, but the" : "The";
    return { message: `${subject} result is too large to send (limits.responseBytes).`, code: "LIMIT_EXCEEDED" };
  }
  if (isUnavailable(cause)) {
    exchange.noteFault(cause);
    return { message: "The database is not available. Try again shortly.", code: "UNAVAILABLE", http: { status: 503 } };
  }
  if (error instanceof GraphQLError && (error.extensions.code || cause instanceof GraphQLError)) {
    // Without a code, an error outside any field is graphql-js refusing the variables.
    return {
      code: error.path ? "INTERNAL_SERVER_ERROR" : "BAD_USER_INPUT",
      ...error.extensions,
      message: error.message,
    };
  }
  if (cause instanceof TransactionConflictError) {
    return { message: "The operation kept meeting others that changed the same data. Try again.", code: codeOf(cause) };
  }
  if (cause instanceof QueryArgumentError || cause instanceof ConfigurationError) {
    return { message: faultOf(cause)?.reason ?? cause.message, code: "BAD_USER_INPUT" };
  }
  exchange.noteFault(cause);
  const http = error instanceof GraphQLError && error.path ? undefined : { status: 500 };
  return {
    message: `Unexpected error in request ${exchange.id}.`,
    code: "INTERNAL_SERVER_ERROR",
    requestId: exchange.id,
    http,
  };
}

function rootOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? rootOf(error.originalError) : error;
}

function codeOf(error: GelError): string {
  return error.name
    .replace(/Error$/, "")
    .replace(/(?<=[a-z])(?=[A-Z])/g, "_")
    .toUpperCase();
}

export function httpDetailsOf({ extensions: { http } }: GraphQLError): HttpDetails {
  if (!isJsonObject(http)) return {};
  const headers = Object.entries(isJsonObject(http.headers) ? http.headers : {});
  return {
    status: typeof http.status === "number" ? http.status : undefined,
    headers: Object.fromEntries(headers.map(([name, value]) => [name.toLowerCase(), String(value)])),
  };
}

/** A presented error as JSON, without what was meant for the HTTP layer. */
export function errorJson(error: GraphQLError): string {
  return JSON.stringify({ ...error.toJSON(), extensions: { ...error.extensions, http: undefined } });
}

/** The reply to a request that failed before, or outside, any operation. */
export function failureReply(failure: unknown, exchange: Exchange): Reply {
  const error = presentError(failure, exchange);
  const { status = 400, headers } = httpDetailsOf(error);
  return jsonReply(status, `{"errors":[${errorJson(error)}]}`, headers);
}
