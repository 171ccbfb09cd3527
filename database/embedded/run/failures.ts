// What Postgres reports, as the error that Gel would give.
import * as gel from "gel";
import pg from "pg";
import type { ErrorClass } from "../../../edgeql/errors.js";
import { ResultTooLargeError, withViolation } from "../../errors.js";
import { identifier } from "../sql.js";
import { decodeFailure } from "../stdlib/raise.js";
import type { Structure } from "../storage/structure.js";
import { TOO_LARGE } from "./result-size.js";

/** By SQLSTATE, or by its class. */
const CLASSES: Readonly<Record<string, ErrorClass>> = {
  "21000": gel.CardinalityViolationError,
  "23502": gel.MissingRequiredError,
  "23": gel.ConstraintViolationError,
  "25P03": gel.IdleTransactionTimeoutError,
  "25": gel.TransactionError,
  "40P01": gel.TransactionDeadlockError,
  "40": gel.TransactionSerializationError,
  "54001": gel.UnsupportedFeatureError,
  "54": gel.InvalidValueError,
  "55P03": gel.TransactionSerializationError,
  "57014": gel.QueryTimeoutError,
};

export function sqlState(error: unknown): string {
  return (error instanceof pg.DatabaseError && error.code) || "";
}

/** Any other error is given back as it is. */
export function toGelError(error: unknown, structure: Structure): unknown {
  if (!(error instanceof pg.DatabaseError)) return error;
  const failure = decodeFailure(error);
  if (failure) {
    const { errorClass, message, type, field } = failure;
    if (message.startsWith(TOO_LARGE)) return new ResultTooLargeError(message);
    return type ? withViolation(new errorClass(message), { type, field }) : new errorClass(message);
  }
  const { code = "", schema = "", table = "", constraint, column, message } = error;
  const errorClass = CLASSES[code] ?? CLASSES[code.slice(0, 2)];
  if (!errorClass) return new gel.InternalServerError(message, { cause: error });
  const breach =
    code.startsWith("23") && structure.findBreach(String(identifier(schema, table)), constraint ?? column ?? "");
  if (!breach) return new errorClass(message);
  const id = breach.kind === "reference" && /[0-9a-f-]{36}/.exec(error.detail ?? "")?.[0];
  const text = id ? breach.message.replace(" is prohibited", ` (${id})$&`) : breach.message;
  return withViolation(new errorClass(text), { type: breach.type, field: breach.field });
}
