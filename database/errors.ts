// What callers can learn from an error of either back end, beyond its `gel` class.
import { AvailabilityError, ClientConnectionError, InvalidValueError } from "gel";

/** Where a constraint, a `required` or a deletion policy was broken. */
export interface Violation {
  /** The object type's qualified name. */
  readonly type: string;
  /** The pointer, unless the constraint is on several. For a link property, the link. */
  readonly field?: string;
}

const violations = new WeakMap<Error, Violation>();

export function withViolation<Failure extends Error>(error: Failure, violation: Violation): Failure {
  violations.set(error, violation);
  return error;
}

export function violationOf(error: unknown): Violation | undefined {
  return error instanceof Error ? violations.get(error) : undefined;
}

/** The database cannot be reached now, and may be later. */
export function isUnavailable(error: unknown): boolean {
  return error instanceof AvailabilityError || error instanceof ClientConnectionError;
}

export class ResultTooLargeError extends InvalidValueError {}

/** Outside a transaction, Gel commits a write as it sends the result. So refusing the result need not undo it. */
export class WriteResultTooLargeError extends ResultTooLargeError {}
