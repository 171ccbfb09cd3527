// Failing from inside SQL with one of Gel's errors, and recognising such a failure in what Postgres reports.
import * as gel from "gel";
import { literal, type Sql, sql } from "../sql.js";
import { procedure } from "./define.js";

const CLASSES = {
  AccessPolicyError: gel.AccessPolicyError,
  CardinalityViolationError: gel.CardinalityViolationError,
  ConstraintViolationError: gel.ConstraintViolationError,
  DivisionByZeroError: gel.DivisionByZeroError,
  InvalidLinkTargetError: gel.InvalidLinkTargetError,
  InvalidValueError: gel.InvalidValueError,
  MissingRequiredError: gel.MissingRequiredError,
  NumericOutOfRangeError: gel.NumericOutOfRangeError,
  QueryAssertionError: gel.QueryAssertionError,
  QueryError: gel.QueryError,
  UnsupportedFeatureError: gel.UnsupportedFeatureError,
};

export type ErrorClass = keyof typeof CLASSES;

/** The object type and the pointer that a failure concerns. */
interface FailureDetails {
  readonly type?: string;
  readonly field?: string;
}

const RAISED = "GW000";

// Volatile, or the planner would call it while it folds constants and estimates conditions.
export const raiseSupport = procedure(
  "raise(sample anyelement, class text, message text, type text, field text) returns anyelement",
  `begin
    raise using errcode = '${RAISED}', message = coalesce(message, class), datatype = class, table = type, column = field;
  end`,
  "volatile",
);

/** An expression of that Postgres type that fails when, and only when, it is evaluated. */
export function raise(type: Sql, errorClass: ErrorClass, message: Sql, details: FailureDetails = {}): Sql {
  const place = sql`${literal(details.type ?? "")}, ${literal(details.field ?? "")}`;
  return sql`gelway_std.raise(null::${type}, ${literal(errorClass)}, ${message}, ${place})`;
}

/** The fields of `pg`'s `DatabaseError` that say what failed. */
interface PostgresFailure {
  readonly code?: string;
  readonly message: string;
  readonly dataType?: string;
  readonly table?: string;
  readonly column?: string;
  readonly routine?: string;
}

export interface Failure extends FailureDetails {
  readonly errorClass: new (message: string) => gel.GelError;
  readonly message: string;
}

/** What a `raise`, or a bad value that Postgres or the library met, means. None for any other failure. */
export function decodeFailure(failure: PostgresFailure): Failure | undefined {
  const { code = "", message } = failure;
  if (code === RAISED) {
    const errorClass = Object.entries(CLASSES).find(([name]) => name === failure.dataType)?.[1];
    return errorClass && { errorClass, message, type: failure.table || undefined, field: failure.column || undefined };
  }
  if (code === "22012") return { errorClass: gel.DivisionByZeroError, message };
  if (code === "22003" || code === "22015")
    return { errorClass: gel.NumericOutOfRangeError, message: withGelNames(message) };
  // Class 22 is "data exception". pgcrypto reports a bad salt in class 39, and 54000 is a value that is too large.
  if (/^(22|39|54000)/.test(code)) return { errorClass: gel.InvalidValueError, message: withGelNames(message) };
  // Postgres calls a number's bad format a syntax error, as it would a fault in the SQL itself.
  if (failure.routine === "NUMDesc_prepare") return { errorClass: gel.InvalidValueError, message };
  return undefined;
}

const GEL_NAMES: Readonly<Record<string, string>> = {
  smallint: "std::int16",
  integer: "std::int32",
  bigint: "std::int64",
  real: "std::float32",
  "double precision": "std::float64",
  numeric: "std::decimal",
  uuid: "std::uuid",
  json: "std::json",
  interval: "std::duration",
  timestamp: "std::datetime",
};

const POSTGRES_NAME = Object.keys(GEL_NAMES).join("|");
const TYPE_MENTION = new RegExp(`^(?:${POSTGRES_NAME})(?= out of range)|(?<=for type )(?:${POSTGRES_NAME})(?=:|$)`);

function withGelNames(message: string): string {
  return message.replace(TYPE_MENTION, (name) => GEL_NAMES[name] ?? name);
}
