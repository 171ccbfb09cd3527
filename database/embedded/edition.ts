// One version of a database's schema, with its plans and the SQL that opens a transaction on it.
import { PlanCache } from "./plan.js";
import { type Command, prepared } from "./postgres/batch.js";
import type { Connection } from "./postgres/connection.js";
import { guardTable } from "./postgres/state.js";
import type { Schema } from "./schema.js";
import type { Session } from "./session.js";
import { literal, trusted } from "./sql.js";
import { raise } from "./stdlib/raise.js";
import { GIVEN_IDS } from "./storage/identity.js";

/**
 * A `read` sees one snapshot, and cannot fail to serialize. A `write` runs beside other writes, and may.
 * A `sole write` waits until it is the only one, and so cannot either. A `bulk load` does so without time limits.
 */
export type Access = "read" | "write" | "sole write" | "bulk load";

const fixed = (text: string): Command => ({ statement: prepared(text) });

export const COMMIT = fixed("commit");
const begins = (level: string) => ({
  readOnly: fixed(`begin isolation level ${level} read only`),
  readWrite: fixed(`begin isolation level ${level}`),
});
const BEGIN_SNAPSHOT = begins("repeatable read");
const BEGIN_SERIALIZABLE = begins("serializable");
const CHECK_IDS = fixed(`set local ${GIVEN_IDS} = 'on'`);
/** All other writers wait behind a sole one, so it may neither queue nor dawdle for long. */
const BE_BRIEF = ["set local lock_timeout = '1s'", "set local idle_in_transaction_session_timeout = '2s'"].map(fixed);

/** A JavaScript string holds no more, and the driver would fail where no caller can catch it. */
const MAX_RESULT_BYTES = 500e6;
const TOO_LARGE = raise(trusted("text"), "InvalidValueError", literal("the result is larger than 500 MB"));

export class Edition {
  readonly plans: PlanCache;
  private readonly locks: Readonly<Record<Access, readonly Command[]>>;

  constructor(
    readonly schema: Schema,
    readonly version: string,
  ) {
    const guard = guardTable(version);
    const lock = (mode: string) => fixed(`lock table ${guard} in ${mode} mode`);
    this.locks = {
      read: [lock("access share")],
      write: [lock("row share")],
      "sole write": [...BE_BRIEF, lock("exclusive")],
      "bulk load": [lock("exclusive")],
    };
    // A lone read needs no transaction. Naming the guard is enough for Postgres to lock it, and costs nothing to run.
    this.plans = new PlanCache(
      schema,
      (text) => `with guard as (select from ${guard})
        select case when octet_length(json) > ${MAX_RESULT_BYTES} then ${TOO_LARGE} else json end
        from ((${text}) offset 0) result(json)`,
    );
  }

  /** The lock comes before the first query, and so before the snapshot is taken. */
  begin(access: Access, session: Session, connection: Connection): Command[] {
    const racesWriters = !session.readOnly && (access === "write" || access === "sole write");
    const start = racesWriters || session.serializable ? BEGIN_SERIALIZABLE : BEGIN_SNAPSHOT;
    return [
      session.readOnly ? start.readOnly : start.readWrite,
      ...this.locks[session.readOnly ? "read" : access],
      ...(session.allowGivenIds ? [CHECK_IDS] : []),
      ...connection.preamble,
    ];
  }
}
