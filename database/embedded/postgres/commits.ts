// Tells each gateway of every commit.
//
// A write adds a row to `gelway.commits` in its own transaction, and a listener reads the rows that its last snapshot
// did not see. So nothing is missed across a lost connection, a killed writer or a pooler that cannot LISTEN.
// NOTIFY only wakes the listeners. It is sent after the commit, because within one it makes all writers queue.
import { randomUUID } from "node:crypto";
import { z } from "zod";
import { type Command, command, prepared } from "./batch.js";
import { Chore } from "./chore.js";
import type { Connection } from "./connection.js";
import type { Pool } from "./pool.js";
import { CHANNEL, SCHEMA_SIGNAL } from "./state.js";

const KEEP_MS = 60_000;
const PRUNE_EVERY_MS = 10_000;
const WAKE_GAP_MS = 20;
const POLL_MS = { direct: 1000, pooled: 100, reconnecting: 250 };
const POLL_TIMEOUT_MS = 10_000;

const RECORD = prepared(
  `insert into gelway.commits (xid, origin, types)
  select xid, $1, $2 from pg_current_xact_id_if_assigned() xid where xid is not null`,
);
const PRUNE = command(
  `delete from gelway.commits where ctid = any(array(
    select ctid from gelway.commits where at < now() - interval '${KEEP_MS} ms' for update skip locked))`,
);
const POLL = prepared(
  `select pg_current_snapshot(), (select version from gelway.state), (
    select json_agg(distinct type) from gelway.commits, json_array_elements_text(types) type
    where xid >= pg_snapshot_xmin($1) and not pg_visible_in_snapshot(xid, $1) and origin <> $2)`,
);
const Types = z.array(z.string());

export interface CommitListener {
  /** Without types, any may have changed. */
  onData(types?: readonly string[]): void;
  onVersion(version: string): Promise<void>;
  wantsData(): boolean;
}

export class CommitFeed {
  private readonly origin = randomUUID();
  private readonly waking = new Chore(() => this.wakeOthers(), WAKE_GAP_MS);
  private readonly polling = new Chore(() => this.poll(), 0);
  private prunedAt = 0;
  private polledAt = Date.now();
  private following = false;
  private connection: Connection | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly pool: Pool,
    private snapshot: string,
    private readonly listener: CommitListener,
  ) {}

  static async currentSnapshot(connection: Connection): Promise<string> {
    return String(await connection.value("select pg_current_snapshot()"));
  }

  /** For the end of a transaction that may have changed these types. */
  record(types: readonly string[]): Command {
    return { statement: RECORD, values: [this.origin, JSON.stringify(types)] };
  }

  committed(types: readonly string[]): void {
    this.waking.request();
    this.listener.onData(types);
  }

  /** A commit whose answer was lost may have happened. */
  mayHaveCommitted(types: readonly string[]): void {
    this.listener.onData(types);
  }

  follow(following: boolean): void {
    if (following === this.following) return;
    this.following = following;
    this.polling.request();
  }

  async close(): Promise<void> {
    this.follow(false);
    await Promise.all([this.waking.finish(), this.polling.finish()]);
  }

  private async wakeOthers(): Promise<void> {
    const commands = [command(`select pg_notify('${CHANNEL}', $1)`, this.origin)];
    if (Date.now() - this.prunedAt > PRUNE_EVERY_MS) {
      this.prunedAt = Date.now();
      commands.push(command("select set_config('synchronous_commit', 'off', true)"), PRUNE);
    }
    await this.pool.use((connection) => connection.run(commands));
  }

  private async poll(): Promise<void> {
    clearTimeout(this.timer);
    if (!this.following || this.connection?.usable === false) {
      await this.connection?.close();
      this.connection = undefined;
    }
    if (!this.following) return;
    let pause = POLL_MS.reconnecting;
    try {
      this.connection ??= await this.subscribe();
      await this.readCommits(this.connection);
      pause = this.connection.pooled ? POLL_MS.pooled : POLL_MS.direct;
    } finally {
      this.timer = setTimeout(() => this.polling.request(), pause).unref();
    }
  }

  private async subscribe(): Promise<Connection> {
    const connection = await this.pool.connect();
    connection.onEnd(() => this.following && this.polling.request());
    connection.onNotification((payload) => {
      if (payload === SCHEMA_SIGNAL || (payload !== this.origin && this.listener.wantsData())) this.polling.request();
    });
    // A connection that broke meanwhile fails its first poll, and is then replaced.
    if (!connection.pooled) await connection.script(`listen ${CHANNEL}`).catch(() => connection.close());
    return connection;
  }

  private async readCommits(connection: Connection): Promise<void> {
    const startedAt = Date.now();
    const poll = { statement: POLL, values: [this.snapshot, this.origin] };
    connection.keepProcessAlive(true);
    const results = await connection.run([poll], { deadline: performance.now() + POLL_TIMEOUT_MS });
    connection.keepProcessAlive(false);
    const [snapshot, version, types] = results[0]?.[0] ?? [];
    if (!snapshot || !version) return;
    // After a long absence, the rows that tell what changed may be gone.
    const absent = Date.now() - this.polledAt > KEEP_MS / 2;
    this.snapshot = snapshot;
    this.polledAt = startedAt;
    if (absent) this.listener.onData();
    else if (types) this.listener.onData(Types.parse(JSON.parse(types)));
    await this.listener.onVersion(version);
  }
}
