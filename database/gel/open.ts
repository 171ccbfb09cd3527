// The `Database` on a Gel server. `runner.ts` runs statements on the connections of `pool.ts`, `reflection/` reads
// the catalog from the server, and `store/` serves dump and restore.
import { EventEmitter } from "node:events";
import type { Options } from "gel";
import { checkCallOptions } from "../call-options.js";
import type { Database, DatabaseEvent } from "../database.js";
import { withStore } from "../dump/store.js";
import { NO_LIMITS } from "../limits.js";
import type { GelOptions } from "../options.js";
import { connect, discover } from "./connect.js";
import { Connection } from "./connection.js";
import { toDescription } from "./describe.js";
import { sessionReusingPlans } from "./plan-reuse.js";
import { Pool } from "./pool.js";
import { parseReflection, REFLECTION_QUERY } from "./reflection/query.js";
import { SchemaWatcher } from "./reflection/watcher.js";
import { Runner } from "./runner.js";
import { withConfig } from "./session.js";
import type { Call } from "./statement.js";
import { GelStore } from "./store/store.js";

/** For gelway's own queries. Reflecting a large schema takes many seconds. */
const INSPECTION_TIMEOUT_MS = 120_000;

export async function openGel({ gel }: GelOptions): Promise<Database> {
  const server = await discover(gel === true ? undefined : gel);
  const pool = new Pool(() => connect(server, Connection.open));
  const events = new EventEmitter<Record<DatabaseEvent["kind"], [DatabaseEvent]>>().setMaxListeners(0);
  const runner = new Runner(pool, () => setImmediate(() => events.emit("data", { kind: "data" })));
  const inspect = (text: string, session: Options) =>
    runner.read({ timeoutMs: INSPECTION_TIMEOUT_MS }, (connection) =>
      connection.run({ text, output: "json" }, session),
    );

  let session: Options;
  try {
    // A wrong address or password fails here, and not on the first query.
    pool.release(await pool.acquire(NO_LIMITS));
    session = await sessionReusingPlans(inspect);
  } catch (error) {
    await pool.close();
    throw error;
  }

  const watcher = new SchemaWatcher(
    (text) => inspect(text, session),
    () => {
      // A connection knows the globals as they were when it last heard from the server.
      pool.renew();
      events.emit("schema", { kind: "schema" });
    },
  );
  const catalog = () => watcher.catalog();
  const listen: Database["listen"] = (kind, listener) => {
    events.on(kind, listener);
    if (kind === "schema") watcher.start();
    return () => {
      events.off(kind, listener);
      if (events.listenerCount("schema") === 0) watcher.stop();
    };
  };
  const close = () => {
    watcher.stop();
    events.removeAllListeners();
    return pool.close();
  };

  const view = (call: Call): Database => ({
    seesAllCommits: false,
    catalog,
    listen,
    close,
    queryJSON: (text, args) => runner.statement(call, { text, args, output: "json" }),
    async execute(text, args) {
      await runner.statement(call, { text, args, output: "none" });
    },
    transaction: (action) => runner.transaction(call, action),
    describe: async (text) =>
      toDescription(await runner.read(call, (connection) => connection.parse(text, call.session))),
    withGlobals: (globals) => view({ ...call, session: call.session.withGlobals(globals) }),
    withOptions(options) {
      const { config, ...limits } = checkCallOptions(options);
      return view({ ...call, ...limits, session: config ? withConfig(call.session, config) : call.session });
    },
  });

  const store = new GelStore(server, async () => parseReflection(await inspect(REFLECTION_QUERY, session)));
  return withStore(view({ session }), store);
}
