// The errors that callers see: the gateway's own, and the database's with a code and in GraphQL's names.
import {
  AccessPolicyError,
  CardinalityViolationError,
  ConstraintViolationError,
  DivisionByZeroError,
  InvalidValueError,
  MissingRequiredError,
  NumericOutOfRangeError,
  QueryAssertionError,
  QueryTimeoutError,
  UnsupportedFeatureError,
} from "gel";
import { GraphQLError } from "graphql";
import { isUnavailable, violationOf } from "../database/errors.js";
import { faultOf } from "../edgeql/errors.js";
import { flatName } from "../schema/names.js";
import type { ObjectView, RoleView } from "../schema/view.js";

/** A class comes before those that it extends. */
const CODES = [
  [ConstraintViolationError, "CONSTRAINT_VIOLATION"],
  [MissingRequiredError, "MISSING_REQUIRED"],
  [CardinalityViolationError, "CARDINALITY_VIOLATION"],
  [AccessPolicyError, "ACCESS_POLICY"],
  [NumericOutOfRangeError, "NUMERIC_OUT_OF_RANGE"],
  [DivisionByZeroError, "DIVISION_BY_ZERO"],
  [QueryAssertionError, "QUERY_ASSERTION"],
  [InvalidValueError, "INVALID_VALUE"],
  [UnsupportedFeatureError, "UNSUPPORTED_FEATURE"],
  [QueryTimeoutError, "QUERY_TIMEOUT"],
] as const;

type Code =
  (typeof CODES)[number][1] | "BAD_USER_INPUT" | "FORBIDDEN" | "LIMIT_EXCEEDED" | "OPERATION_RESOLUTION_FAILURE";

export function refusal(code: Code, message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}

export function badInput(message: string): GraphQLError {
  return refusal("BAD_USER_INPUT", message);
}

/** An error that comes out without `extensions.code` is unexpected: its `originalError` is for the log alone. */
export function toGraphQLError(error: unknown, role: RoleView): GraphQLError {
  if (error instanceof GraphQLError && (error.extensions.code !== undefined || !error.originalError)) return error;
  const cause = error instanceof GraphQLError ? error.originalError : error;
  const originalError = cause instanceof Error ? cause : new Error(String(cause));
  const options =
    error instanceof GraphQLError ? { nodes: error.nodes, path: error.path, originalError } : { originalError };
  const code = CODES.find(([kind]) => cause instanceof kind)?.[1];
  if (!code) {
    if (!isUnavailable(cause)) return new GraphQLError(originalError.message, options);
    return new GraphQLError("The database is unavailable", { ...options, extensions: { code: "UNAVAILABLE" } });
  }
  // Further lines show the generated query, or values from rows that the caller may not read.
  const [reason = ""] = (faultOf(cause)?.reason ?? originalError.message).split("\n");
  const message = reason.replace(/\b\w+(?:::\w+)+/g, (name) => viewNamed(role, name)?.name ?? flatName(name));
  return new GraphQLError(message, { ...options, extensions: { code, ...violated(cause, role) } });
}

function violated(error: unknown, role: RoleView): { type?: string; field?: string } {
  const violation = violationOf(error);
  const view = violation && viewNamed(role, violation.type);
  if (!view) return {};
  const pointer = [...view.pointers.values()].find(({ source }) => source.name === violation.field);
  return pointer ? { type: view.name, field: pointer.name } : { type: view.name };
}

function viewNamed(role: RoleView, name: string): ObjectView | undefined {
  return [...role.whole.types.values()].find((view) => view.source.name === name);
}
