// The `Database` on a Gel server.
import { EventEmitter } from "node:events";
import type { Database, DatabaseEvent } from "../database.js";
import { withStore } from "../dump/store.js";
import type { GelOptions } from "../options.js";
import { connect, discover } from "./connect.js";
import { Connection, DEFAULT_SESSION, withConfig } from "./connection.js";
import { toDescription } from "./describe.js";
import { Pool } from "./pool.js";
import { parseReflection, REFLECTION_QUERY } from "./reflection/query.js";
import { SchemaWatcher } from "./reflection/watcher.js";
import { type Call, Runner } from "./runner.js";
import { GelStore } from "./store/store.js";

const REFLECTION_CALL: Call = { session: DEFAULT_SESSION, timeoutMs: 120_000 };

export async function openGel({ gel }: GelOptions): Promise<Database> {
  const server = await discover(gel === true ? undefined : gel);
  const pool = new Pool(() => connect(server, Connection.open));
  const events = new EventEmitter<Record<DatabaseEvent["kind"], [DatabaseEvent]>>().setMaxListeners(0);
  const runner = new Runner(pool, () => setImmediate(() => events.emit("data", { kind: "data" })));
  const inspect = (text: string) =>
    runner.read(REFLECTION_CALL, (connection) => connection.run(text, undefined, "json", DEFAULT_SESSION));
  const watcher = new SchemaWatcher(inspect, () => {
    // A connection knows the globals as they were when it last heard from the server.
    pool.renew();
    events.emit("schema", { kind: "schema" });
  });

  const shared: Pick<Database, "catalog" | "listen" | "close" | "seesAllCommits"> = {
    seesAllCommits: false,
    catalog: () => watcher.catalog(),
    listen(kind, listener) {
      events.on(kind, listener);
      if (kind === "schema") watcher.start();
      return () => {
        events.off(kind, listener);
        if (events.listenerCount("schema") === 0) watcher.stop();
      };
    },
    close() {
      watcher.stop();
      events.removeAllListeners();
      return pool.close();
    },
  };

  const view = (call: Call): Database => ({
    ...shared,
    queryJSON: (text, args) => runner.statement(call, text, args, "json"),
    async execute(script, args) {
      await runner.statement(call, script, args, "none");
    },
    transaction: (action) => runner.transaction(call, action),
    describe: async (text) =>
      toDescription(await runner.read(call, (connection) => connection.parse(text, call.session))),
    withGlobals: (globals) => view({ ...call, session: call.session.withGlobals(globals) }),
    withOptions: ({ config, ...limits }) =>
      view({ ...call, ...limits, session: config ? withConfig(call.session, config) : call.session }),
  });

  // A wrong address or password fails here, and not on the first query.
  try {
    pool.release(await pool.acquire(new AbortController().signal));
  } catch (error) {
    await pool.close();
    throw error;
  }
  const store = new GelStore(server, async () => parseReflection(await inspect(REFLECTION_QUERY)));
  return withStore(view({ session: DEFAULT_SESSION }), store);
}
