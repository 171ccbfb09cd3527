// The record of one request, from its arrival to its line in the log and its count in the metrics.
import { randomUUID } from "node:crypto";
import type { RequestHead } from "../http/message.js";
import { causeOf, type Logger } from "./log.js";
import type { Metrics } from "./metrics.js";

export interface Observers {
  readonly log: Logger;
  readonly metrics: Metrics;
}

/** A proxy's id is kept, so that both logs can be searched for it. */
const FOREIGN_ID = /^[\w.:-]{1,64}$/;
/** Probes come every few seconds, and would drown the log. */
const PROBES = new Set(["/healthz", "/readyz"]);

export class Exchange {
  readonly id: string;
  /** The route's pattern, since a path holds variables. */
  route = "none";
  role: string | undefined;
  operation: string | undefined;
  #code: string | undefined;
  readonly #started = performance.now();

  constructor(
    private readonly head: RequestHead,
    private readonly observers: Observers,
  ) {
    const given = head.header("x-request-id");
    this.id = given !== undefined && FOREIGN_ID.test(given) ? given : randomUUID();
  }

  noteError(code: string): void {
    this.#code ??= code;
    this.observers.metrics.countError(code);
  }

  /** Logs a failure whose cause the caller is not told. */
  noteFault(error: unknown): void {
    this.observers.log.error({ requestId: this.id, cause: causeOf(error) }, "request failed");
  }

  finish(status: number): void {
    const { id: requestId, route, role } = this;
    const elapsed = performance.now() - this.#started;
    this.observers.metrics.countRequest(route, status, elapsed);
    if (status === 200 && PROBES.has(route)) return;
    const operation = this.operation?.slice(0, 100);
    const ms = Math.round(elapsed * 10) / 10;
    this.observers.log.info(
      { method: this.head.method, route, status, ms, role, operation, code: this.#code, requestId },
      "request",
    );
  }
}
