// One live query and its subscribers. It never runs twice at once: changes that come during a run, or during the rest
// that follows it, are merged into one more run.
import { setTimeout as sleep } from "node:timers/promises";
import type { Mailbox, Snapshot } from "./mailbox.js";

interface Source<Result extends Snapshot> {
  /** The concrete types that it reads. Without them, any change may concern it. */
  reads(): Promise<readonly string[] | undefined>;
  /** A failure is a result too, so this never rejects. A `transient` one is tried again without a change. */
  run(signal: AbortSignal): Promise<{ readonly result: Result; readonly transient: boolean }>;
}

const REST_MS = 20;
const RETRY_MS = 500;

export class Watch<Result extends Snapshot> {
  readonly mailboxes = new Set<Mailbox<Result>>();
  readonly #abandoned = new AbortController();
  #reads: ReadonlySet<string> | undefined;
  #latest: Result | undefined;
  #state: "current" | "stale" | "running" = "stale";
  #isBusy = false;

  constructor(private readonly query: Source<Result>) {}

  add(mailbox: Mailbox<Result>): void {
    this.mailboxes.add(mailbox);
    if (this.#state === "current" && this.#latest) mailbox.put(this.#latest);
    else void this.#catchUp();
  }

  remove(mailbox: Mailbox<Result>): void {
    this.mailboxes.delete(mailbox);
    if (this.mailboxes.size === 0) this.#abandoned.abort();
  }

  /** A commit changed these types, or any. */
  notice(types: readonly string[] | undefined): void {
    const reads = this.#reads;
    if (reads && types && !types.some((type) => reads.has(type))) return;
    this.#state = "stale";
    void this.#catchUp();
  }

  async #catchUp(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    if (!this.#latest) {
      const reads = await this.query.reads().catch(() => undefined);
      this.#reads = reads && new Set(reads);
    }
    while (this.#state === "stale" && !this.#abandoned.signal.aborted) {
      const restMs = await this.#run();
      await sleep(restMs, undefined, { ref: false });
    }
    this.#isBusy = false;
  }

  /** Gives the time to rest. A slow query rests as long as it ran, so that it cannot keep a connection to itself. */
  async #run(): Promise<number> {
    const started = performance.now();
    this.#state = "running";
    const { result, transient } = await this.query.run(this.#abandoned.signal);
    if (this.#state === "running") this.#state = transient ? "stale" : "current";
    // Those who have a result keep it through an outage, and newcomers get it too.
    if (!transient || !this.#latest) this.#latest = result;
    for (const mailbox of this.mailboxes) mailbox.put(this.#latest);
    return transient ? RETRY_MS : Math.max(REST_MS, performance.now() - started);
  }
}
