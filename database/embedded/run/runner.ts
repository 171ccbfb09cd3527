// Runs statements and transactions under the database's current schema, and tells listeners what changed.
import { EventEmitter } from "node:events";
import { BackendUnavailableError } from "gel";
import type { Arguments, DatabaseEvent, Executor } from "../../database.js";
import { type Limits, limitsOf } from "../../limits.js";
import { type Command, firstValue } from "../postgres/batch.js";
import { Chore } from "../postgres/chore.js";
import { CommitFeed } from "../postgres/commits.js";
import type { Connection } from "../postgres/connection.js";
import type { Pool } from "../postgres/pool.js";
import { readState } from "../postgres/state.js";
import { analyzeGrown } from "../postgres/statistics.js";
import { fingerprintOf, Schema } from "../schema.js";
import { Attempts } from "./attempts.js";
import { bind } from "./bind.js";
import { COMMIT, Edition } from "./edition.js";
import { sqlState, toGelError } from "./failures.js";
import type { Output } from "./plan.js";
import type { Session } from "./session.js";
import { Transaction } from "./transaction.js";

/** A write that takes this long may have been a bulk load. */
const BULK_MS = 50;
const UNDEFINED_TABLE = "42P01";

export class Runner {
  readonly feed: CommitFeed;
  private readonly events = new EventEmitter<Record<DatabaseEvent["kind"], [DatabaseEvent]>>().setMaxListeners(0);
  private readonly analysis = new Chore(() => this.analyze(), 0);
  private refreshing: Promise<unknown> = Promise.resolve();

  constructor(
    readonly pool: Pool,
    public edition: Edition,
    snapshot: string,
  ) {
    this.feed = new CommitFeed(pool, snapshot, {
      onData: (types) => this.emit({ kind: "data", types }),
      onVersion: (version) => this.refresh((current) => current.version !== version),
      wantsData: () => this.events.listenerCount("data") > 0,
    });
  }

  /** One statement or a script, in one round trip. */
  async statement(session: Session, text: string, args: Arguments | undefined, output: Output): Promise<string> {
    const limits = limitsOf(session);
    for (const attempts = new Attempts(); ; ) {
      const { edition } = this;
      const plan = edition.plans.get(text, session, output);
      const commands = bind(edition.schema, plan, args, session);
      if (commands.length === 0) return "[]";
      const writes = plan.changes.length > 0;
      let commitSent = false;
      const started = performance.now();
      try {
        const json = await this.pool.use((connection) => {
          if (!writes && commands.length === 1 && !session.serializable) return this.read(connection, commands, limits);
          commitSent = writes;
          const opening = edition.begin(writes ? attempts.access : "read", session, connection);
          const closing = writes ? [this.feed.record(plan.changes), COMMIT] : [COMMIT];
          return this.script(connection, [...opening, ...commands], closing, limits);
        }, limits);
        if (writes) this.committed(plan.changes, started);
        return json;
      } catch (error) {
        if (!(await this.recover(error, edition, attempts, commitSent ? plan.changes : undefined))) {
          throw toGelError(error, edition.schema.structure);
        }
      }
    }
  }

  async transaction<Result>(session: Session, action: (executor: Executor) => Promise<Result>): Promise<Result> {
    for (const attempts = new Attempts(); ; ) {
      const { edition } = this;
      let transaction: Transaction | undefined;
      const started = performance.now();
      try {
        return await this.pool.use(async (connection) => {
          transaction = new Transaction(connection, edition, session, attempts.access);
          const result = await transaction.run(action, (types) => this.feed.record(types));
          if (transaction.changes.size > 0) this.committed([...transaction.changes], started);
          return result;
        }, limitsOf(session));
      } catch (error) {
        // The action may have wrapped the failure in an error of its own.
        const failure = transaction ? transaction.failure : error;
        const inDoubt = transaction?.inDoubt ? [...transaction.changes] : undefined;
        if (!(await this.recover(failure, edition, attempts, inDoubt))) {
          throw transaction ? error : toGelError(error, edition.schema.structure);
        }
      }
    }
  }

  committed(types: readonly string[], started: number): void {
    this.feed.committed(types);
    if (performance.now() - started > BULK_MS) this.analysis.request();
  }

  listen(kind: DatabaseEvent["kind"], listener: (event: DatabaseEvent) => void): () => void {
    this.events.on(kind, listener);
    this.feed.follow(true);
    return () => {
      this.events.off(kind, listener);
      this.feed.follow(this.events.eventNames().length > 0);
    };
  }

  /** Changes of the schema go one at a time, so that an older one never overtakes a newer. */
  advance(find: (current: Edition) => Promise<Edition>): Promise<void> {
    const done = this.refreshing.then(async () => {
      const previous = this.edition;
      this.edition = await find(previous);
      if (this.edition.schema.fingerprint !== previous.schema.fingerprint) this.emit({ kind: "schema" });
      if (this.edition.version !== previous.version) this.emit({ kind: "data" });
    });
    this.refreshing = done.catch(() => {});
    return done;
  }

  async close(): Promise<void> {
    this.events.removeAllListeners();
    await Promise.all([this.feed.close(), this.analysis.finish(), this.refreshing]);
    await this.pool.close();
  }

  private async read(connection: Connection, commands: Command[], limits: Limits): Promise<string> {
    const results = await connection.run([...connection.preamble, ...commands], limits);
    return firstValue(results.at(-1)) ?? "[]";
  }

  private async script(connection: Connection, body: Command[], closing: Command[], limits: Limits): Promise<string> {
    try {
      const results = await connection.run([...body, ...closing], limits);
      return firstValue(results[body.length - 1]) ?? "[]";
    } catch (error) {
      await connection.rollBack();
      throw error;
    }
  }

  /** Whether to try again. `inDoubt` are the types of a write whose commit was sent. */
  private async recover(error: unknown, edition: Edition, attempts: Attempts, inDoubt?: readonly string[]) {
    if (sqlState(error) === UNDEFINED_TABLE) {
      await this.refresh((current) => current === edition);
      return this.edition.version !== edition.version;
    }
    if (inDoubt && error instanceof BackendUnavailableError) this.feed.mayHaveCommitted(inDoubt);
    return attempts.again(error, !inDoubt);
  }

  /** Takes up the schema that another process has given the database. */
  private refresh(isStale: (current: Edition) => boolean): Promise<void> {
    return this.advance(async (current) => {
      const state = isStale(current) ? await this.pool.use(readState) : undefined;
      if (!state || state.version === current.version) return current;
      const same = fingerprintOf(state.sources) === current.schema.fingerprint;
      return new Edition(same ? current.schema : new Schema(state.sources), state.version);
    });
  }

  /** Listeners run apart from the write, whose caller must not get their errors. */
  private emit(event: DatabaseEvent): void {
    if (this.events.listenerCount(event.kind) > 0) queueMicrotask(() => this.events.emit(event.kind, event));
  }

  private analyze(): Promise<void> {
    return this.pool.use((connection) => analyzeGrown(connection, this.edition.schema.structure.tables));
  }
}
