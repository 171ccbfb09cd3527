// Runs statements and transactions on pooled connections, and decides what may be tried again.
import { setTimeout as sleep } from "node:timers/promises";
import {
  ClientConnectionClosedError,
  ClientConnectionTimeoutError,
  IdleSessionTimeoutError,
  TransactionConflictError,
} from "gel";
import type { Executor } from "../database.js";
import { ResultTooLargeError, WriteResultTooLargeError } from "../errors.js";
import { type Limits, limitsOf } from "../limits.js";
import type { Connection, Statement } from "./connection.js";
import type { Pool } from "./pool.js";
import { type Call, runStatement, within, withinGrace } from "./statement.js";
import { Transaction } from "./transaction.js";

const MAX_ATTEMPTS = 30;
const FIRST_BACKOFF_MS = 10;
const MAX_BACKOFF_MS = 1000;

/** What one try has done so far. */
interface Attempt {
  readonly connection: Connection;
  /** From here on, a lost connection leaves it unknown whether the work was committed. */
  committing: boolean;
  wrote: boolean;
}

export class Runner {
  constructor(
    private readonly pool: Pool,
    private readonly onWrite: () => void,
  ) {}

  /** One time limit spans the wait for a connection and all tries. */
  statement(call: Call, statement: Statement): Promise<string> {
    const limits = limitsOf(call);
    return this.#retrying(
      () => limits,
      (attempt) => {
        const guard = attempt.connection.mayWrite(statement) ? within : withinGrace;
        return guard(limits, attempt.connection, () => runAlone(attempt, statement, call));
      },
    );
  }

  /** For work that changes nothing, and so may always be repeated. */
  read<Result>(call: Omit<Call, "session">, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const limits = limitsOf(call);
    return this.#retrying(
      () => limits,
      ({ connection }) => within(limits, connection, () => work(connection)),
    );
  }

  /** Each statement has a time limit of its own. */
  transaction<Result>(call: Call, action: (transaction: Executor) => Promise<Result>): Promise<Result> {
    return this.#retrying(
      () => limitsOf(call),
      (attempt) => runTransaction(attempt, call, action),
    );
  }

  async #retrying<Result>(waitLimits: () => Limits, work: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    let reconnected = false;
    for (let tries = 1; ; tries++) {
      const connection = await this.pool.acquire(waitLimits());
      const attempt: Attempt = { connection, committing: false, wrote: false };
      try {
        const result = await work(attempt);
        if (attempt.wrote) this.onWrite();
        return result;
      } catch (error) {
        if (error instanceof WriteResultTooLargeError) this.onWrite();
        const isLost = isLostBeforeCommit(error, attempt);
        // What broke or silenced one connection has likely done so to the others.
        if (isLost || error instanceof ClientConnectionTimeoutError) this.pool.renew();
        const mayRetry = isLost ? !reconnected : error instanceof TransactionConflictError && tries < MAX_ATTEMPTS;
        if (!mayRetry) throw error;
        if (isLost) reconnected = true;
      } finally {
        this.pool.release(connection);
      }
      await sleep(Math.random() * Math.min(FIRST_BACKOFF_MS * 2 ** (tries - 1), MAX_BACKOFF_MS));
    }
  }
}

/** The server says so when it closes an idle connection, and it has then run nothing more. */
function isLostBeforeCommit(error: unknown, { committing }: Attempt): boolean {
  return error instanceof IdleSessionTimeoutError || (error instanceof ClientConnectionClosedError && !committing);
}

async function runTransaction<Result>(
  attempt: Attempt,
  call: Call,
  action: (transaction: Executor) => Promise<Result>,
): Promise<Result> {
  const { connection } = attempt;
  const control = (command: string) =>
    within(limitsOf(call), connection, () => connection.control(command, call.session));
  await control("start transaction");
  const transaction = new Transaction(connection, call);
  try {
    const result = await action(transaction).finally(() => transaction.end());
    transaction.throwIfFailed();
    attempt.committing = true;
    attempt.wrote = transaction.wrote;
    await control("commit");
    return result;
  } finally {
    await connection.resetState();
  }
}

/** A transaction around a write could undo it where its result is too large, but costs Gel ten times the write. */
async function runAlone(attempt: Attempt, statement: Statement, call: Call): Promise<string> {
  const { connection } = attempt;
  try {
    return await runStatement(connection, statement, call);
  } catch (error) {
    if (!(error instanceof ResultTooLargeError) || !connection.mayWrite(statement)) throw error;
    throw new WriteResultTooLargeError(`${error.message}, and the write may have been committed`);
  } finally {
    attempt.wrote = connection.mayWrite(statement);
    attempt.committing = attempt.wrote;
  }
}
