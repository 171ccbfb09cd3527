// The live queries on one database. Subscribers to the same query share its runs, and a commit wakes only the
// queries that read a type which it changed.
import type { GraphQLError } from "graphql";
import type { Database } from "../../database/database.js";
import { Mailbox, type Snapshot } from "./mailbox.js";
import { Watch } from "./watch.js";

export interface LiveResult extends Snapshot {
  /** JSON text. */
  readonly data?: string | undefined;
  readonly errors?: readonly GraphQLError[] | undefined;
}

export interface LiveQuery {
  /** Subscribers with the same key share runs, so it must hold all that the result depends on, rights included. */
  readonly key: string | symbol;
  /** Its EdgeQL. Without that, as where users' resolvers take part, any change may concern it. */
  readonly statement: string | undefined;
  /** It must not reject. */
  run(signal: AbortSignal): Promise<Omit<LiveResult, "text">>;
}

export class LiveHub {
  readonly #watches = new Map<string | symbol, Watch<LiveResult>>();
  #stopListening: (() => void) | undefined;

  constructor(
    private readonly database: Database,
    private readonly pollMs = 1000,
  ) {}

  subscribe(query: LiveQuery): AsyncIterableIterator<LiveResult> {
    this.#stopListening ??= this.#listen();
    const { key } = query;
    const watch = this.#watches.get(key) ?? this.#watch(query);
    this.#watches.set(key, watch);
    const mailbox: Mailbox<LiveResult> = new Mailbox(() => this.#leave(key, watch, mailbox));
    watch.add(mailbox);
    return mailbox;
  }

  #watch({ statement, run }: LiveQuery): Watch<LiveResult> {
    const { database } = this;
    return new Watch<LiveResult>({
      reads: async () =>
        statement && database.seesAllCommits ? (await database.describe(statement)).reads : undefined,
      async run(signal) {
        const { data, errors } = await run(signal);
        const text = errors ? `${JSON.stringify(errors)}${data}` : (data ?? "");
        const transient = errors?.some(({ extensions }) => extensions.code === "UNAVAILABLE") ?? false;
        return { result: { text, data, errors }, transient };
      },
    });
  }

  #leave(key: string | symbol, watch: Watch<LiveResult>, mailbox: Mailbox<LiveResult>): void {
    watch.remove(mailbox);
    if (watch.mailboxes.size === 0) this.#watches.delete(key);
    if (this.#watches.size > 0) return;
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  #listen(): () => void {
    const wake = (types?: readonly string[]) => {
      for (const watch of this.#watches.values()) watch.notice(types);
    };
    const stop = this.database.listen("data", (event) => wake(event.kind === "data" ? event.types : undefined));
    const poll = this.database.seesAllCommits ? undefined : setInterval(wake, this.pollMs).unref();
    return () => {
      stop();
      clearInterval(poll);
    };
  }
}
