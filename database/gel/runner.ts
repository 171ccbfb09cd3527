// Runs statements and transactions on pooled connections: deadlines, cancellation, and what may be tried again.
import { setTimeout as sleep } from "node:timers/promises";
import {
  ClientConnectionClosedError,
  ClientConnectionTimeoutError,
  IdleSessionTimeoutError,
  InterfaceError,
  type Options,
  QueryTimeoutError,
  TransactionConflictError,
} from "gel";
import type { Arguments, CallOptions, Executor } from "../database.js";
import { ResultTooLargeError } from "../errors.js";
import type { Connection, Output } from "./connection.js";
import type { Pool } from "./pool.js";

const MAX_ATTEMPTS = 30;
const FIRST_BACKOFF_MS = 10;
const MAX_BACKOFF_MS = 1000;
/** Room for what the server sends beside a result. */
const PROTOCOL_ALLOWANCE_BYTES = 1_000_000;

export interface Call extends Pick<CallOptions, "signal" | "timeoutMs" | "maxResultBytes"> {
  readonly session: Options;
}

/** What one try has done so far. */
interface Attempt {
  wrote: boolean;
  /** From here on, a lost connection leaves it unknown whether the write was committed. */
  committing: boolean;
}

export class Runner {
  constructor(
    private readonly pool: Pool,
    private readonly onWrite: () => void,
  ) {}

  statement(call: Call, text: string, args: Arguments | undefined, output: Output): Promise<string> {
    return this.#retrying(call, async (connection, attempt) => {
      try {
        return await runLimited(call, connection, text, args, output);
      } finally {
        attempt.wrote = attempt.committing = connection.mayWrite(text, output);
      }
    });
  }

  /** For work that changes nothing, and so may always be repeated. */
  read<Result>(call: Call, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.#retrying(call, (connection) => interruptible(call, connection, () => work(connection)));
  }

  transaction<Result>(call: Call, action: (transaction: Executor) => Promise<Result>): Promise<Result> {
    return this.#retrying(call, async (connection, attempt) => {
      const control = (command: string) =>
        interruptible(call, connection, () => connection.control(command, call.session));
      await control("start transaction");
      const transaction = new Transaction(call, connection, attempt);
      try {
        const result = await action(transaction).finally(() => transaction.end());
        transaction.throwIfFailed();
        attempt.committing = true;
        await control("commit");
        return result;
      } finally {
        await connection.resetState();
      }
    });
  }

  async #retrying<Result>(call: Call, work: (connection: Connection, attempt: Attempt) => Promise<Result>) {
    let reconnected = false;
    for (let tries = 1; ; tries++) {
      const attempt: Attempt = { wrote: false, committing: false };
      const connection = await this.#acquire(call);
      try {
        const result = await work(connection, attempt);
        if (attempt.wrote) this.onWrite();
        return result;
      } catch (error) {
        // The idle connections lead to the same silent server.
        if (error instanceof ClientConnectionTimeoutError) this.pool.renew();
        // The server says so when it closes an idle connection, and it has then run nothing more.
        const notRun = error instanceof IdleSessionTimeoutError;
        if (notRun) await connection.close();
        if (notRun || (error instanceof ClientConnectionClosedError && !attempt.committing)) {
          if (reconnected) throw error;
          reconnected = true;
          // What broke one connection has likely broken the idle ones.
          this.pool.renew();
        } else if (!(error instanceof TransactionConflictError) || tries >= MAX_ATTEMPTS) throw error;
      } finally {
        this.pool.release(connection);
      }
      await sleep(Math.random() * Math.min(FIRST_BACKOFF_MS * 2 ** (tries - 1), MAX_BACKOFF_MS));
    }
  }

  async #acquire(call: Call): Promise<Connection> {
    const idle = call.signal?.aborted ? undefined : this.pool.takeIdle();
    if (idle) return idle;
    const controller = new AbortController();
    const stopWatching = watchLimits(call, (reason) => controller.abort(reason));
    return this.pool.acquire(controller.signal).finally(stopWatching);
  }
}

/** Statements take turns on the one connection, so that callers may start several at once. */
class Transaction implements Executor {
  #last: Promise<unknown> = Promise.resolve();
  #failure?: { readonly error: unknown };
  #ended = false;

  constructor(
    private readonly call: Call,
    private readonly connection: Connection,
    private readonly attempt: Attempt,
  ) {}

  queryJSON(text: string, args?: Arguments): Promise<string> {
    return this.#enqueue(text, args, "json");
  }

  async execute(script: string, args?: Arguments): Promise<void> {
    await this.#enqueue(script, args, "none");
  }

  async end(): Promise<void> {
    this.#ended = true;
    await this.#last;
  }

  /** A failed statement dooms the transaction, even if the action caught its error. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
    if (this.connection.isClosed()) throw this.connection.getConnAbortError();
  }

  #enqueue(text: string, args: Arguments | undefined, output: Output): Promise<string> {
    if (this.#ended) return Promise.reject(new InterfaceError("the transaction has ended"));
    const { call, connection } = this;
    const result = this.#last.then(async () => {
      this.throwIfFailed();
      const json = await runLimited(call, connection, text, args, output);
      this.attempt.wrote ||= connection.mayWrite(text, output);
      return json;
    });
    this.#last = result.catch((error: unknown) => {
      this.#failure ??= { error };
    });
    return result;
  }
}

/** A result that is too large is cut off as it arrives. */
async function runLimited(
  call: Call,
  connection: Connection,
  text: string,
  args: Arguments | undefined,
  output: Output,
) {
  const { maxResultBytes = Infinity } = call;
  const tooLarge = () => new ResultTooLargeError(`the result is larger than ${maxResultBytes} bytes`);
  let received = 0;
  const count = (chunk: Uint8Array) => {
    received += chunk.length;
    if (received > maxResultBytes + PROTOCOL_ALLOWANCE_BYTES) connection.interrupt(tooLarge());
  };
  connection.socket.on("data", count);
  try {
    const json = await interruptible(call, connection, () => connection.run(text, args, output, call.session));
    if (received > maxResultBytes && Buffer.byteLength(json) > maxResultBytes) throw tooLarge();
    return json;
  } finally {
    connection.socket.off("data", count);
  }
}

async function interruptible<Result>(call: Call, connection: Connection, work: () => Promise<Result>) {
  const stopWatching = watchLimits(call, (reason) => connection.interrupt(reason));
  try {
    return await work();
  } finally {
    stopWatching();
  }
}

/** Calls `stop` when the call is aborted or out of time, unless the returned function was called before. */
function watchLimits({ signal, timeoutMs }: Call, stop: (reason: Error) => void): () => void {
  signal?.throwIfAborted();
  const onAbort = () => stop(signal?.reason);
  const onTimeout = () => stop(new QueryTimeoutError(`the statement took longer than ${timeoutMs} ms`));
  const timer = timeoutMs ? setTimeout(onTimeout, timeoutMs) : undefined;
  signal?.addEventListener("abort", onAbort);
  return () => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", onAbort);
  };
}
