// The gateway's own errors. Yoga reads the status and headers from `extensions.http`, and does not send it on.
import { GraphQLError } from "graphql";

const STATUSES = {
  BAD_REQUEST: 400,
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  LIMIT_EXCEEDED: 400,
  UNAVAILABLE: 503,
};

export interface HttpDetails {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

export function refusal(code: keyof typeof STATUSES, message: string, http: HttpDetails = {}): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http: { status: STATUSES[code], ...http } } });
}

/** `key` is the setting under `limits` that raises the limit. */
export function overLimit(key: string, message: string, http?: HttpDetails): GraphQLError {
  return refusal("LIMIT_EXCEEDED", `${message} (limits.${key}).`, http);
}

export function wrongMethod(method: string, allowed: readonly string[]): GraphQLError {
  const allow = allowed.join(", ");
  return refusal("BAD_REQUEST", `This address takes ${allow}, not ${method}.`, { status: 405, headers: { allow } });
}
