// One connection to Postgres, direct or through a pooler such as PgBouncer.
import { connect, Socket } from "node:net";
import { BackendUnavailableError } from "gel";
import pg from "pg";
import { type Limits, NO_LIMITS, throwIfPassed, watchLimits } from "../../limits.js";
import { Batch, type Command, command, firstValue, PreparedStatements, type Row } from "./batch.js";

const CONNECT_TIMEOUT_MS = 10_000;
const CANCEL_REQUEST_CODE = 80877102;
const CANCEL_EVERY_MS = 100;
const MAX_CANCELS = 30;
const QUERY_CANCELED = "57014";
/** A broken connection, or a server that is shutting down, starting or full. */
const UNAVAILABLE = /^(08(?!P01)|57P0[1235]|53300)/;

/** Compiling a plan to machine code takes longer than nearly all of a gateway's queries. */
const SETTINGS = { jit: "off", timezone: "UTC", extra_float_digits: "1", client_min_messages: "warning" };

function applySettings(settings: Record<string, string>, scope: "session" | "transaction"): Command {
  const calls = Object.entries(settings).map(
    ([name, value]) => `set_config('${name}', '${value}', ${scope === "transaction"})`,
  );
  return command(`select ${calls.join(", ")}`);
}

const SESSION_SETTINGS = applySettings({ ...SETTINGS, default_transaction_isolation: "read committed" }, "session");
const TRANSACTION_SETTINGS = [applySettings(SETTINGS, "transaction")];

export class Connection {
  /** Through a pooler, each transaction may get another session, so nothing can be kept in one. */
  pooled = false;
  /** False once it is broken, or a cancel request for it may still be under way. */
  usable = true;
  /** Nothing more can reach the server. */
  lost = false;
  private statements: PreparedStatements | undefined;
  private key = { processID: 0, secretKey: 0 };

  private constructor(private readonly client: pg.Client) {
    client.connection.once("backendKeyData", (key: Connection["key"]) => {
      this.key = key;
    });
    client.on("error", () => {
      this.lost = true;
      this.usable = false;
    });
  }

  static async open(address: pg.ClientConfig): Promise<Connection> {
    const defaults = { application_name: "gelway", keepAlive: true, connectionTimeoutMillis: CONNECT_TIMEOUT_MS };
    const connection = new Connection(new pg.Client({ ...defaults, ...address }));
    try {
      await connection.client.connect();
      // A pooler makes up the process id that it hands out for cancel requests.
      connection.pooled = (await connection.value("select pg_backend_pid()")) !== String(connection.key.processID);
      if (!connection.pooled) {
        connection.statements = new PreparedStatements();
        await connection.run([SESSION_SETTINGS]);
      }
      return connection;
    } catch (error) {
      await connection.close();
      throw connection.classify(error);
    }
  }

  /** What each transaction must run before its own statements. */
  get preamble(): readonly Command[] {
    return this.pooled ? TRANSACTION_SETTINGS : [];
  }

  /** Past a limit, it cancels the work but still waits for the outcome: a write may have been committed. */
  async run(commands: readonly Command[], limits: Limits = NO_LIMITS): Promise<Row[][]> {
    throwIfPassed(limits);
    let stopped: { reason: unknown; timer: NodeJS.Timeout } | undefined;
    const unwatch = watchLimits(limits, (reason) => {
      stopped ??= { reason, timer: this.keepCancelling() };
    });
    try {
      return await new Promise((resolve, reject) => {
        this.client.query(new Batch(commands, this.statements, resolve, reject));
      });
    } catch (error) {
      const cancelled = !(error instanceof pg.DatabaseError) || error.code === QUERY_CANCELED;
      throw stopped && cancelled ? stopped.reason : this.classify(error);
    } finally {
      unwatch();
      clearInterval(stopped?.timer);
    }
  }

  async rows(text: string, ...values: (string | null)[]): Promise<Row[]> {
    const [rows = []] = await this.run([command(text, ...values)]);
    return rows;
  }

  async value(text: string, ...values: (string | null)[]): Promise<string | undefined> {
    return firstValue(await this.rows(text, ...values));
  }

  /** Runs any number of statements without parameters. */
  async script(text: string): Promise<void> {
    try {
      await this.client.query(text);
    } catch (error) {
      throw this.classify(error);
    }
  }

  /** If this fails, the connection is closed and Postgres rolls back all the same. */
  async rollBack(): Promise<void> {
    if (!this.usable) return;
    await this.script("rollback").catch(() => {
      this.usable = false;
    });
  }

  onNotification(listener: (payload: string) => void): void {
    this.client.on("notification", ({ payload }) => listener(payload ?? ""));
  }

  onEnd(listener: () => void): void {
    this.client.once("end", listener);
  }

  /** Whether it keeps the process from exiting. */
  keepProcessAlive(alive: boolean): void {
    const { stream } = this.client.connection;
    if (stream instanceof Socket) stream[alive ? "ref" : "unref"]();
  }

  async close(): Promise<void> {
    this.usable = false;
    this.keepProcessAlive(true);
    const timer = setTimeout(() => this.client.connection.stream.destroy(), 1000);
    await this.client.end();
    clearTimeout(timer);
  }

  private classify(error: unknown): unknown {
    if (error instanceof BackendUnavailableError || !(error instanceof Error)) return error;
    if (error instanceof pg.DatabaseError) {
      if (error.severity === "FATAL") this.usable = false;
      // A pooler reports the loss of its server as a protocol violation.
      const lostByPooler = error.code === "08P01" && error.routine === undefined;
      if (!UNAVAILABLE.test(error.code ?? "") && !lostByPooler) return error;
    }
    this.usable = false;
    const reason = error.message || ("code" in error ? String(error.code) : error.name);
    return new BackendUnavailableError(`Postgres is unavailable: ${reason}`, { cause: error });
  }

  /**
   * Postgres drops a cancel request that arrives between two statements, so it is repeated. The first one waits too:
   * it costs the connection and its plans, and most statements end sooner.
   */
  private keepCancelling(): NodeJS.Timeout {
    let sent = 0;
    return setInterval(
      () => (sent++ < MAX_CANCELS ? this.cancel() : this.client.connection.stream.destroy()),
      CANCEL_EVERY_MS,
    );
  }

  private cancel(): void {
    this.usable = false;
    const { host, port } = this.client;
    const request = Buffer.alloc(16);
    const words = [request.length, CANCEL_REQUEST_CODE, this.key.processID, this.key.secretKey];
    for (const [index, word] of words.entries()) request.writeInt32BE(word, index * 4);
    const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    // The server closes it. PgBouncer would drop the request of a client that closed first.
    socket.on("error", () => socket.destroy());
    socket.setTimeout(CONNECT_TIMEOUT_MS, () => socket.destroy());
    socket.unref().resume().write(request);
  }
}
