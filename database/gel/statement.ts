// Runs one statement on one connection, within its caller's limits.
import type { Options } from "gel";
import type { CallOptions } from "../database.js";
import { ResultTooLargeError } from "../errors.js";
import { type Limits, throwIfPassed, watchLimits } from "../limits.js";
import type { Connection, Statement } from "./connection.js";

/** Room for what the server sends beside a result. */
const PROTOCOL_ALLOWANCE_BYTES = 1_000_000;

/** How long a read may go on after its caller has left. */
const GRACE_MS = 500;

/** What a caller has set for its statements. */
export interface Call extends Omit<CallOptions, "config"> {
  readonly session: Options;
}

/** A result that is too large is cut off as it arrives. */
export async function runStatement(connection: Connection, statement: Statement, call: Call): Promise<string> {
  const { maxResultBytes = Infinity } = call;
  const tooLarge = () => new ResultTooLargeError(`the result is larger than ${maxResultBytes} bytes`);
  let received = 0;
  const count = (chunk: Uint8Array) => {
    received += chunk.length;
    if (received > maxResultBytes + PROTOCOL_ALLOWANCE_BYTES) connection.interrupt(tooLarge());
  };
  connection.socket.on("data", count);
  try {
    const json = await connection.run(statement, call.session);
    if (received > maxResultBytes && Buffer.byteLength(json) > maxResultBytes) throw tooLarge();
    return json;
  } finally {
    connection.socket.off("data", count);
  }
}

/** Interrupts the connection if a limit is passed before the work is done. */
export async function within<Result>(limits: Limits, connection: Connection, work: () => Promise<Result>) {
  throwIfPassed(limits);
  const stopWatching = watchLimits(limits, (reason) => connection.interrupt(reason));
  try {
    return await work();
  } finally {
    stopWatching();
  }
}

/**
 * As `within`, for work that changes nothing. Browsers drop requests all the time, and an interruption costs the server
 * a new connection and a new Postgres process, so the work gets a moment to end by itself.
 */
export async function withinGrace<Result>(limits: Limits, connection: Connection, work: () => Promise<Result>) {
  const { signal, deadline } = limits;
  signal?.throwIfAborted();
  let grace: NodeJS.Timeout | undefined;
  const stopWatching = watchLimits({ signal }, (reason) => {
    grace = setTimeout(() => connection.interrupt(reason), GRACE_MS);
  });
  try {
    const result = await within({ deadline }, connection, work);
    signal?.throwIfAborted();
    return result;
  } finally {
    stopWatching();
    clearTimeout(grace);
  }
}
