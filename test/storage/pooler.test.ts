import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, test, vi } from "vitest";
import type { Database } from "../../database/database.js";
import { isUnavailable } from "../../database/errors.js";
import { reloadSchema } from "../../database/open.js";
import { embeddedOptions, openForTest, runSql, wholeSchema } from "../support/database.js";
import { failure, query } from "./outcome.js";

const SCHEMA = "type Counter { required value: int64; }";
const INCREMENT = "update Counter set { value := .value + 1 }";

let folder: string;
let pooler: ChildProcess;
let direct: Awaited<ReturnType<typeof embeddedOptions>>;
let gateways: Database[];

/** As the owner of the suite's server, on a socket in a folder of its own. */
async function startPooler() {
  const { uid, gid } = statSync(inject("postgresSocket"));
  chownSync(folder, uid, gid);
  pooler = spawn("pgbouncer", [join(folder, "pgbouncer.ini")], {
    ...(process.getuid() === 0 && { uid, gid }),
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: "ignore",
  });
  await once(pooler, "spawn");
  await vi.waitFor(() => expect(existsSync(join(folder, ".s.PGSQL.6432"))).toBe(true), 10_000);
}

async function stopPooler() {
  pooler.kill("SIGKILL");
  await once(pooler, "exit");
  rmSync(join(folder, ".s.PGSQL.6432"));
}

beforeAll(async () => {
  direct = await embeddedOptions(SCHEMA, "insert Counter { value := 0 }");
  folder = mkdtempSync("/tmp/gelway-pooler-");
  const settings = `[databases]
app = host=${inject("postgresSocket")} port=5432 user=gelway dbname=${/test_\w+/.exec(direct.postgres)[0]}
[pgbouncer]
unix_socket_dir = ${folder}
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
`;
  writeFileSync(join(folder, "pgbouncer.ini"), settings);
  await startPooler();
  const options = { ...direct, postgres: `postgres://gelway@/app?host=${folder}&port=6432` };
  gateways = await Promise.all([openForTest(options), openForTest(options)]);
});

afterAll(async () => {
  await stopPooler();
  rmSync(folder, { recursive: true });
});

test("two gateways that share three sessions lose no increment", async () => {
  await Promise.all(
    Array.from({ length: 16 }, async (_, writer) => {
      const database = gateways[writer % 2];
      await database.execute(INCREMENT);
      await database.transaction((transaction) => transaction.execute(INCREMENT));
      await query(database, "select Counter.value");
    }),
  );
  expect(await query(gateways[0], "select Counter.value")).toEqual([32]);
});

test("a time limit cancels the statement", async () => {
  const work = gateways[0]
    .withOptions({ timeoutMs: 100 })
    .execute("select count(range_unpack(range(0, 1000000000000)))");
  expect(await failure(work)).toMatchObject({ name: "QueryTimeoutError" });
  const running = "select from pg_stat_activity where datname = current_database() and state = 'active'";
  await vi.waitFor(async () => expect(await runSql(direct.postgres, running)).toHaveLength(1), 5000);
});

test("a gateway hears of another's commits and migrations, though it cannot listen", async () => {
  const [onData, onSchema] = [vi.fn(), vi.fn()];
  gateways[1].listen("data", onData);
  gateways[1].listen("schema", onSchema);
  await gateways[0].execute(INCREMENT);
  await vi.waitFor(() => expect(onData).toHaveBeenCalledWith({ kind: "data", types: ["default::Counter"] }), 5000);

  writeFileSync(join(direct.schema, "default.gel"), wholeSchema("type Counter { required value: bigint; name: str; }"));
  await reloadSchema(gateways[0]);
  await vi.waitFor(() => expect(onSchema).toHaveBeenCalled(), 5000);
  expect(await query(gateways[1], "select Counter { name }")).toEqual([{ name: null }]);
});

test("gateways are unavailable while the server is down, and then recover", async () => {
  const onData = vi.fn();
  await stopPooler();
  gateways[1].listen("data", onData);
  expect(isUnavailable(await gateways[0].execute(INCREMENT).catch((error) => error))).toBe(true);
  await startPooler();
  await gateways[0].execute(INCREMENT);
  await vi.waitFor(() => expect(onData).toHaveBeenCalled(), 5000);
});
