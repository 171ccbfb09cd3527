// Prometheus metrics. No label takes its value from a request, so callers cannot add series.
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Reply } from "../http/message.js";

export class Metrics {
  readonly #registry = new Registry();
  readonly #requests = new Counter({
    name: "gelway_requests_total",
    help: "Requests that were answered.",
    labelNames: ["route", "status"],
    registers: [this.#registry],
  });
  readonly #durations = new Histogram({
    name: "gelway_request_duration_seconds",
    help: "Time from a request's arrival until its reply began.",
    labelNames: ["route"],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30],
    registers: [this.#registry],
  });
  readonly #errors = new Counter({
    name: "gelway_errors_total",
    help: "Errors that were sent to callers.",
    labelNames: ["code"],
    registers: [this.#registry],
  });
  readonly #memory = new Gauge({
    name: "process_resident_memory_bytes",
    help: "Resident memory of the process.",
    registers: [this.#registry],
  });
  readonly #codes = new Set<string>();

  countRequest(route: string, status: number, milliseconds: number): void {
    this.#requests.inc({ route, status });
    this.#durations.observe({ route }, milliseconds / 1000);
  }

  countError(code: string): void {
    // Users' resolvers and plugins choose their own codes.
    if (this.#codes.size < 100) this.#codes.add(code);
    this.#errors.inc({ code: this.#codes.has(code) ? code : "OTHER" });
  }

  async reply(): Promise<Reply> {
    this.#memory.set(process.memoryUsage.rss());
    return {
      status: 200,
      headers: { "content-type": this.#registry.contentType },
      body: await this.#registry.metrics(),
    };
  }
}
