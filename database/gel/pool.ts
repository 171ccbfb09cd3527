// A bounded pool of connections, opened on demand. Callers wait their turn in order.
import { InterfaceError } from "gel";
import { type Limits, throwIfPassed, watchLimits } from "../limits.js";
import type { Connection } from "./connection.js";
import { watchLiveness } from "./liveness.js";

const DEFAULT_SIZE = 10;

export class Pool {
  readonly #connect: () => Promise<Connection>;
  #size = DEFAULT_SIZE;
  /** The busy connections, and those that are being opened. */
  #inUse = 0;
  readonly #busy = new Set<Connection>();
  readonly #stopWatching: () => void;
  #idle: Connection[] = [];
  /** The connections opened since the last `renew`. Only these are used again. */
  #current = new WeakSet<Connection>();
  readonly #waiting = new Set<{ admit(): void; refuse(error: unknown): void }>();
  #closed?: Promise<void>;
  #onDrained?: () => void;

  constructor(connect: () => Promise<Connection>) {
    this.#connect = connect;
    this.#stopWatching = watchLiveness(this.#busy, connect);
  }

  /** The limits end the wait for a turn. */
  async acquire(limits: Limits): Promise<Connection> {
    throwIfPassed(limits);
    if (this.#closed) throw new InterfaceError("the database is closed");
    if (this.#inUse < this.#size) this.#inUse++;
    else await this.#turn(limits);
    const connection = this.#popIdle() ?? (await this.#open());
    this.#busy.add(connection);
    return connection;
  }

  release(connection: Connection): void {
    this.#busy.delete(connection);
    if (this.#current.has(connection) && !connection.isClosed()) this.#idle.push(connection);
    else void connection.close();
    this.#free();
  }

  /** Replaces every connection, each once its work is done. */
  renew(): void {
    this.#current = new WeakSet();
    for (const connection of this.#idle.splice(0)) void connection.close();
  }

  /** Lets the work that has been asked for finish. */
  close(): Promise<void> {
    this.#closed ??= new Promise<void>((resolve) => {
      this.#onDrained = resolve;
      if (this.#inUse === 0) resolve();
    }).then(() => {
      this.#stopWatching();
      this.renew();
    });
    return this.#closed;
  }

  #popIdle(): Connection | undefined {
    let connection = this.#idle.pop();
    while (connection?.isClosed()) connection = this.#idle.pop();
    return connection;
  }

  async #open(): Promise<Connection> {
    const current = this.#current;
    try {
      const connection = await this.#connect();
      current.add(connection);
      this.#size = connection.serverSettings.suggested_pool_concurrency || DEFAULT_SIZE;
      this.#admit();
      return connection;
    } catch (error) {
      // Those who wait would each spend the same time to learn the same.
      for (const waiter of this.#waiting) waiter.refuse(error);
      this.#free();
      throw error;
    }
  }

  #turn(limits: Limits): Promise<void> {
    return new Promise((resolve, reject) => {
      const stopWatching = watchLimits(limits, (reason) => waiter.refuse(reason));
      const leave = () => {
        this.#waiting.delete(waiter);
        stopWatching();
      };
      const waiter = {
        admit() {
          leave();
          resolve();
        },
        refuse(error: unknown) {
          leave();
          reject(error);
        },
      };
      this.#waiting.add(waiter);
    });
  }

  #free(): void {
    this.#inUse--;
    this.#admit();
    if (this.#inUse === 0) this.#onDrained?.();
  }

  #admit(): void {
    for (const waiter of this.#waiting) {
      if (this.#inUse >= this.#size) return;
      this.#inUse++;
      waiter.admit();
    }
  }
}
