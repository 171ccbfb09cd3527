// Keeps the handler in step with the database's schema and with the configuration.
import { isUnavailable } from "../../database/errors.js";
import type { Settings } from "../config/config.js";
import type { Observers } from "./exchange.js";
import { Handler } from "./handler.js";
import type { Logger } from "./log.js";
import { Metrics } from "./metrics.js";
import { type Foundation, loadService } from "./service.js";

const RETRY_MS = 1000;

interface Term {
  readonly handler: Handler;
  readonly retirement: AbortController;
}

export class Supervisor {
  #term: Term;
  #settings: Settings;
  /** The reloads under way, one after another. It never rejects. */
  #reloading: Promise<unknown> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;
  readonly #stopListening: () => void;

  static async start(foundation: Foundation, settings: Settings, log: Logger): Promise<Supervisor> {
    const observers = { log, metrics: new Metrics() };
    const warned = new Set<string>();
    const warn = (message: string) => {
      if (!warned.has(message)) log.warn({}, message);
      warned.add(message);
    };
    let missed = false;
    const stopListening = foundation.database.listen("schema", () => {
      missed = true;
    });
    const begin = (wanted: Settings) => beginTerm(foundation, wanted, observers, warn);
    const supervisor = new Supervisor(await begin(settings).finally(stopListening), begin, log);
    if (missed) supervisor.#follow();
    return supervisor;
  }

  private constructor(
    first: Term,
    private readonly begin: (settings: Settings) => Promise<Term>,
    private readonly log: Logger,
  ) {
    const { settings, database } = first.handler.service;
    this.#term = first;
    this.#settings = settings;
    this.#stopListening = database.listen("schema", () => this.#follow());
  }

  get handler(): Handler {
    return this.#term.handler;
  }

  /** The handler for a request that arrives now. It waits out a reload, so that it meets the new schema. */
  ready(): Handler | Promise<Handler> {
    return this.#reloading?.then(() => this.handler) ?? this.handler;
  }

  /** Reads the schema and the operations again. If that fails, the last good handler stays. */
  reload(settings = this.#settings): Promise<void> {
    this.#settings = settings;
    const done = Promise.resolve(this.#reloading).then(async () => {
      if (this.#closed) return;
      const next = await this.begin(this.#settings);
      this.#term.retirement.abort();
      this.#term = next;
    });
    const settled = done
      .catch(() => {})
      .then(() => {
        if (this.#reloading === settled) this.#reloading = undefined;
      });
    this.#reloading = settled;
    return done;
  }

  #follow(): void {
    clearTimeout(this.#retry);
    this.reload().catch((error) => {
      if (isUnavailable(error)) this.#retry = setTimeout(() => this.#follow(), RETRY_MS).unref();
      else
        this.log.error(
          {},
          `The schema changed, but the last API stays. ${error instanceof Error ? error.message : error}`,
        );
    });
  }

  /** Ends streams and stops following the schema. Other requests go on, and the database stays open. */
  async retire(): Promise<void> {
    this.#closed = true;
    this.#stopListening();
    clearTimeout(this.#retry);
    await this.#reloading;
    this.#term.retirement.abort();
  }

  /** Disposes of users' plugins as well. */
  async close(): Promise<void> {
    await this.retire();
    await this.handler.engine.yoga.dispose();
  }
}

async function beginTerm(
  foundation: Foundation,
  settings: Settings,
  observers: Observers,
  warn: (message: string) => void,
) {
  const retirement = new AbortController();
  const service = await loadService(foundation, settings, retirement.signal, warn);
  return { handler: new Handler(service, observers), retirement };
}
