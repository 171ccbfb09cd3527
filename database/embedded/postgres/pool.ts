// A bounded set of connections. A caller's limits hold while it waits, and a dead bundled server is started again.
import { BackendUnavailableError, ClientConnectionClosedError } from "gel";
import { type Limits, NO_LIMITS, throwIfPassed, watchLimits } from "../../limits.js";
import { Connection } from "./connection.js";
import type { Server } from "./server.js";

interface Waiter {
  resolve(connection: Connection): void;
  reject(reason: unknown): void;
}

export class Pool {
  /** The last one used is the next, which keeps few sessions warm. */
  private readonly idle: Connection[] = [];
  private readonly waiters = new Set<Waiter>();
  private size = 0;
  private opening = 0;
  private closed = false;
  private onEmpty: (() => void) | undefined;

  constructor(
    readonly server: Server,
    private readonly limit: number,
  ) {}

  /** A connection outside the pool, which the caller closes. */
  async connect(): Promise<Connection> {
    try {
      return await Connection.open(this.server.address());
    } catch (error) {
      if (!(error instanceof BackendUnavailableError) || !this.server.revive || this.closed) throw error;
      await this.server.revive().catch((cause: unknown) => {
        throw new BackendUnavailableError(cause instanceof Error ? cause.message : error.message, { cause });
      });
      return Connection.open(this.server.address());
    }
  }

  async use<Result>(action: (connection: Connection) => Promise<Result>, limits = NO_LIMITS): Promise<Result> {
    const connection = this.takeIdle() ?? (await this.wait(limits));
    try {
      return await action(connection);
    } finally {
      this.release(connection);
    }
  }

  /** Waits for the connections that are in use. */
  async close(): Promise<void> {
    this.closed = true;
    for (const waiter of this.waiters) waiter.reject(closedError());
    for (const connection of this.idle.splice(0)) this.discard(connection);
    if (this.size === 0) return;
    await new Promise<void>((resolve) => {
      this.onEmpty = resolve;
    });
  }

  private takeIdle(): Connection | undefined {
    for (let connection = this.idle.pop(); connection; connection = this.idle.pop()) {
      connection.keepProcessAlive(true);
      if (connection.usable) return connection;
      this.discard(connection);
    }
    return undefined;
  }

  private async wait(limits: Limits): Promise<Connection> {
    if (this.closed) throw closedError();
    throwIfPassed(limits);
    return new Promise((resolve, reject) => {
      const leaving =
        <Value>(settle: (value: Value) => void) =>
        (value: Value) => {
          this.waiters.delete(waiter);
          unwatch();
          settle(value);
        };
      const waiter: Waiter = { resolve: leaving(resolve), reject: leaving(reject) };
      const unwatch = watchLimits(limits, waiter.reject);
      this.waiters.add(waiter);
      this.grow();
    });
  }

  private grow(): void {
    if (this.size >= this.limit || this.opening >= this.waiters.size) return;
    this.size++;
    this.opening++;
    this.connect().then(
      (connection) => {
        this.opening--;
        this.release(connection);
      },
      (error: unknown) => {
        this.opening--;
        // A server that has no room for more still serves the waiters over the connections in use.
        const inUse = this.size - this.opening - 1;
        if (inUse === 0) for (const waiter of this.waiters) waiter.reject(error);
        this.shrink();
      },
    );
  }

  private release(connection: Connection): void {
    const [waiter] = this.waiters;
    if (!connection.usable || this.closed) {
      this.discard(connection);
    } else if (waiter) {
      waiter.resolve(connection);
    } else {
      connection.keepProcessAlive(false);
      this.idle.push(connection);
    }
  }

  private discard(connection: Connection): void {
    void connection.close().then(() => {
      this.shrink();
      this.grow();
    });
  }

  private shrink(): void {
    if (--this.size === 0) this.onEmpty?.();
  }
}

function closedError(): Error {
  return new ClientConnectionClosedError("the database is closed");
}
