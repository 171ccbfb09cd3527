// One version of a database's schema, with its plans and the SQL that opens a transaction on it.

import { type Command, prepared } from "../postgres/batch.js";
import type { Connection } from "../postgres/connection.js";
import { guardTable } from "../postgres/state.js";
import type { Schema } from "../schema.js";
import { GIVEN_IDS } from "../storage/identity.js";
import { PlanCache } from "./plan.js";
import type { Session } from "./session.js";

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
/** Scanning even a tiny table would lock all of it against other writers, and a cached plan outlasts the table's youth. */
const PREFER_INDEXES = fixed("set local seq_page_cost = 10");
/** All other writers wait behind a sole one, so it may neither queue nor dawdle for long. */
const BE_BRIEF = ["set local lock_timeout = '1s'", "set local idle_in_transaction_session_timeout = '2s'"].map(fixed);

export class Edition {
  readonly plans: PlanCache;
  private readonly openings: Readonly<Record<Access, readonly Command[]>>;

  constructor(
    readonly schema: Schema,
    readonly version: string,
  ) {
    const guard = guardTable(version);
    const lock = (mode: string) => fixed(`lock table ${guard} in ${mode} mode`);
    this.openings = {
      read: [lock("access share")],
      write: [lock("row share"), PREFER_INDEXES],
      "sole write": [...BE_BRIEF, lock("exclusive"), PREFER_INDEXES],
      "bulk load": [lock("exclusive"), PREFER_INDEXES],
    };
    // A lone read needs no transaction. Naming the guard is enough for Postgres to lock it, and costs nothing to run.
    this.plans = new PlanCache(schema, (text) => `with guard as (select from ${guard}) select * from (${text}) result`);
  }

  /** The lock comes before the first query, and so before the snapshot is taken. */
  begin(access: Access, session: Session, connection: Connection): Command[] {
    const racesWriters = !session.readOnly && (access === "write" || access === "sole write");
    const start = racesWriters || session.serializable ? BEGIN_SERIALIZABLE : BEGIN_SNAPSHOT;
    return [
      session.readOnly ? start.readOnly : start.readWrite,
      ...this.openings[session.readOnly ? "read" : access],
      ...(session.allowGivenIds ? [CHECK_IDS] : []),
      ...connection.preamble,
    ];
  }
}
