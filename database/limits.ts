// When a caller stops waiting: its signal, and its time limit.
import { QueryTimeoutError } from "gel";
import type { CallOptions } from "./database.js";

export interface Limits {
  readonly signal?: AbortSignal;
  /** On the clock of `performance.now()`. */
  readonly deadline?: number;
}

export const NO_LIMITS: Limits = {};

/** A timer with a longer wait fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The limits of a statement that starts now. */
export function limitsOf({ signal, timeoutMs }: Pick<CallOptions, "signal" | "timeoutMs">): Limits {
  return { signal, deadline: timeoutMs ? performance.now() + timeoutMs : undefined };
}

export function throwIfPassed({ signal, deadline }: Limits): void {
  signal?.throwIfAborted();
  if (deadline !== undefined && performance.now() >= deadline) throw timeout();
}

/** Calls `stop` with the error to give when a limit is passed, unless the returned function is called before. */
export function watchLimits({ signal, deadline }: Limits, stop: (reason: unknown) => void): () => void {
  const onAbort = () => stop(signal?.reason);
  signal?.addEventListener("abort", onAbort);
  const wait = deadline === undefined ? Number.POSITIVE_INFINITY : deadline - performance.now();
  const timer = wait <= MAX_TIMER_MS ? setTimeout(() => stop(timeout()), Math.max(wait, 0)) : undefined;
  return () => {
    signal?.removeEventListener("abort", onAbort);
    clearTimeout(timer);
  };
}

function timeout(): Error {
  return new QueryTimeoutError("canceling statement due to statement timeout");
}
