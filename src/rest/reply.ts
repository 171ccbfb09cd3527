// An operation's result as a route's reply.
import type { GraphQLError } from "graphql";
import { isJsonList, parseJson, stringifyJson } from "../../schema/json.js";
import { jsonReply, type Reply } from "../http/message.js";
import { refusal } from "../http/refusal.js";
import type { Route } from "./routes.js";

/** `data` is the JSON text of an object with one key, which as a GraphQL name holds no colon. */
export function replyWithData(route: Route, data: string): Reply {
  const colon = data.indexOf(":");
  const whole = colon < 0 ? "null" : data.slice(colon + 1, data.lastIndexOf("}")).trim();
  const value = route.single ? firstOf(whole) : whole;
  if (value === "null") throw refusal("NOT_FOUND", "Nothing was found.");
  return hasNoContent(route) ? { status: route.status, headers: {}, body: null } : jsonReply(route.status, value);
}

export function hasNoContent({ status }: Route): boolean {
  return status === 204 || status === 205;
}

function firstOf(json: string): string {
  const value = parseJson(json);
  return isJsonList(value) ? stringifyJson(value[0] ?? null) : json;
}

const STATUSES = new Map<unknown, number>([
  ["FORBIDDEN", 403],
  ["ACCESS_POLICY", 403],
  ["UNAUTHENTICATED", 401],
  ["NOT_FOUND", 404],
  ["TRANSACTION_SERIALIZATION", 409],
  ["TRANSACTION_DEADLOCK", 409],
  ["INTERNAL_SERVER_ERROR", 500],
  ["UNSUPPORTED_FEATURE", 501],
  ["UNAVAILABLE", 503],
  ["QUERY_TIMEOUT", 504],
]);

/** A stored operation is valid, so any other failure comes of the values that the caller gave. */
export function statusOf(error: GraphQLError): number {
  return STATUSES.get(error.extensions.code) ?? 400;
}
