// A stream outlives the moment at which its caller was let in. This ends it when that admission no longer holds.
import { setMaxListeners } from "node:events";
import { locatedError } from "graphql";
import { refusal } from "../http/refusal.js";
import type { Call } from "./admission.js";
import type { Result } from "./results.js";

const DONE = { done: true, value: undefined } as const;
/** Timers count in 32 bits. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** Ends when the client goes, or with a last result that says why: the token expired, or the service was retired. */
export function whileAdmitted<Event>(
  { caller, signal, service }: Call,
  open: () => AsyncIterable<Event>,
  resultOf: (event: Event) => Result,
): AsyncIterableIterator<Result> {
  let events: AsyncIterator<Event> | undefined;
  let hasEnded = false;
  let farewell: Result | undefined;
  let interrupt = () => {};
  let timer: NodeJS.Timeout | undefined;

  function end(last?: Result): void {
    if (hasEnded) return;
    hasEnded = true;
    farewell = last;
    clearTimeout(timer);
    signal.removeEventListener("abort", leave);
    service.retired.removeEventListener("abort", retire);
    events?.return?.().catch(() => {});
    interrupt();
  }
  const leave = () => end();
  const retire = () =>
    end({ errors: [refusal("UNAVAILABLE", "The gateway is reloading or stopping. Subscribe again.")] });
  function awaitExpiry(expiresAt: number): void {
    const left = expiresAt - Date.now();
    if (left <= 0) end({ errors: [refusal("UNAUTHENTICATED", "The token has expired.")] });
    else timer = setTimeout(awaitExpiry, Math.min(left, LONGEST_WAIT_MS), expiresAt).unref();
  }

  /** Not before the first read: Yoga drops a stream unread where the client does not accept one. */
  function start(): void {
    events = open()[Symbol.asyncIterator]();
    setMaxListeners(0, signal, service.retired);
    signal.addEventListener("abort", leave);
    service.retired.addEventListener("abort", retire);
    if (caller.expiresAt !== undefined) awaitExpiry(caller.expiresAt);
    if (signal.aborted) leave();
    if (service.retired.aborted) retire();
  }

  return {
    async next() {
      if (!events && !hasEnded) start();
      // A generator that is waiting would not notice `return`, so the wait itself can be cut short.
      const event = await new Promise<IteratorResult<Event>>((resolve, reject) => {
        interrupt = () => resolve(DONE);
        if (hasEnded || !events) interrupt();
        else events.next().then(resolve, reject);
      }).catch((error) => {
        end({ errors: [locatedError(error, undefined)] });
        return DONE;
      });
      if (!event.done && !hasEnded) return { done: false, value: resultOf(event.value) };
      end();
      const value = farewell;
      farewell = undefined;
      return value ? { done: false, value } : DONE;
    },
    async return() {
      end();
      return DONE;
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
