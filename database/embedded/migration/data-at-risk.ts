// The refusal of a change because of the data that a database holds.
import { GelError, InternalServerError } from "gel";
import { SetupError } from "../../setup-error.js";
import { sqlState, toGelError } from "../run/failures.js";
import type { Schema } from "../schema.js";

/** Each problem is a line that names its place. */
export class DataAtRisk extends SetupError {
  constructor(readonly problems: readonly string[]) {
    super(problems.join("\n"));
  }
}

/** Bad values, values past a limit of Postgres, and the standard library's own failures. */
const OF_THE_DATA = /^(22|54|GW)/;

/** Says what was being computed when an existing object made the work fail. */
export function blaming<Result>(what: string, { structure }: Schema, work: Promise<Result>): Promise<Result> {
  return work.catch((cause: unknown) => {
    const error = OF_THE_DATA.test(sqlState(cause)) ? toGelError(cause, structure) : undefined;
    if (!(error instanceof GelError) || error instanceof InternalServerError) throw cause;
    throw new DataAtRisk([`${what} fails on an existing object: ${error.message}.`]);
  });
}
