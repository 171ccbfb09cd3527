import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import type { Database } from "../../database/database.js";
import { isUnavailable } from "../../database/errors.js";
import { embeddedOptions, openForTest, runSql } from "../support/database.js";
import { failure, query } from "./outcome.js";

const SCHEMA = `
  global viewer: str;
  type Author { required name: str { constraint exclusive; } }
  type Post { author: Author { on target delete delete source; } }
  type Secret { access policy viewers allow all using (global viewer ?= 'root'); }`;

const ENDLESS = "select count(range_unpack(range(0, 1000000000000)))";
const OWN_SESSIONS = "from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()";

let options: Awaited<ReturnType<typeof embeddedOptions>>;
let database: Database;
beforeAll(async () => {
  options = await embeddedOptions(SCHEMA);
  database = await openForTest(options);
});
beforeEach(() => database.execute("delete Author"));

const names = () => query(database, "select Author.name");

describe("a script", () => {
  test("gives its last statement's result, and shares its arguments", async () => {
    const script = "insert Author { name := <str>$name }; select (<str>$name, count(Author))";
    expect(await query(database, script, { name: "a" })).toEqual([["a", 1]]);
  });

  test("writes all or nothing", async () => {
    expect(await failure(database.execute("insert Author { name := 'a' }; select 1 // 0"))).toMatchObject({
      name: "DivisionByZeroError",
    });
    expect(await names()).toEqual([]);
  });

  test.each([
    [{}, "QueryError"],
    [{ name: null }, "QueryError"],
    [{ name: "a", other: 1 }, "UnknownArgumentError"],
    [{ name: 1 }, "InvalidArgumentError"],
  ])("refuses the arguments %j", async (args, name) => {
    expect(await failure(database.execute("select <str>$name", args))).toMatchObject({ name });
  });
});

describe("a transaction", () => {
  test("is undone by a failure, even one that the action catches", async () => {
    const work = database.transaction(async (transaction) => {
      await transaction.execute("insert Author { name := 'a' }");
      await transaction.execute("insert Author { name := 'a' }").catch(() => {});
    });
    expect(await failure(work)).toMatchObject({ name: "ConstraintViolationError" });
    expect(await names()).toEqual([]);
  });

  test("cannot be used once it is over", async () => {
    const transaction = await database.transaction(async (executor) => executor);
    expect(await failure(transaction.execute("insert Author { name := 'a' }"))).toMatchObject({
      name: "InterfaceError",
    });
  });

  test("sees one snapshot and writes nothing when it is read-only", async () => {
    const reading = database.withOptions({ config: { default_transaction_access_mode: "ReadOnly" } });
    const work = reading.transaction(async (transaction) => {
      await transaction.execute("select 1");
      await database.execute("insert Author { name := 'a' }");
      expect(await query(transaction, "select count(Author)")).toEqual([0]);
      await transaction.execute("insert Author { name := 'b' }");
    });
    expect(await failure(work)).toMatchObject({ name: "TransactionError" });
  });
});

test("globals and settings belong to one view, though all share their plans", async () => {
  await database.withGlobals({ viewer: "root" }).execute("insert Secret");
  const views = [
    database,
    database.withGlobals({ viewer: "root" }),
    database.withOptions({ config: { apply_access_policies: false } }),
  ];
  expect(await Promise.all(views.map((view) => query(view, "select count(Secret)")))).toEqual([[0], [1], [1]]);
  expect(await failure(database.withGlobals({ other: 1 }).execute("select 1"))).toMatchObject({
    name: "UnknownArgumentError",
  });
  expect(await failure(database.withOptions({ config: { other: 1 } }).execute("select 1"))).toMatchObject({
    name: "UnsupportedFeatureError",
  });
});

describe("a limit", () => {
  const running = async () => (await runSql(options.postgres, `select ${OWN_SESSIONS} and state = 'active'`)).length;

  test("on time cancels the statement in Postgres", async () => {
    const work = database.withOptions({ timeoutMs: 50 }).execute(`insert Author { name := 'a' }; ${ENDLESS}`);
    expect(await failure(work)).toMatchObject({ name: "QueryTimeoutError" });
    await vi.waitFor(async () => expect(await running()).toBe(0));
    expect(await names()).toEqual([]);
  });

  test("on a result's size refuses a read, and undoes a write", async () => {
    const small = database.withOptions({ maxResultBytes: 100 });
    expect(await query(small, "select str_repeat('a', 96)")).toHaveLength(1);
    for (const text of ["select str_repeat('a', 97)", "select (insert Author { name := str_repeat('a', 97) }).name"]) {
      expect(await failure(small.queryJSON(text))).toMatchObject({ name: "ResultTooLargeError" });
    }
    expect(await names()).toEqual([]);
  });

  test("by signal cancels it, and holds for a caller who waits for a connection", async () => {
    const narrow = await openForTest({ ...options, connections: 1 });
    const controller = new AbortController();
    const work = failure(narrow.withOptions({ signal: controller.signal }).execute(ENDLESS));
    expect(await failure(narrow.withOptions({ timeoutMs: 30 }).execute("select 1"))).toMatchObject({
      name: "QueryTimeoutError",
    });
    controller.abort(new Error("gone"));
    expect(await work).toMatchObject({ message: "gone" });
    expect(await query(narrow, "select 1")).toEqual([1]);
  });
});

test("a connection keeps a bounded number of prepared statements", async () => {
  const narrow = await openForTest({ ...options, connections: 1 });
  for (const n of [...Array(320).keys(), 0]) expect(await query(narrow, `select ${n}`)).toEqual([n]);
  const count = await narrow.load((connection) => connection.value("select count(*) from pg_prepared_statements"));
  expect(Number(count)).toBeGreaterThan(200);
  expect(Number(count)).toBeLessThan(300);
});

test("a bulk load is followed by statistics", async () => {
  const seed = "for n in range_unpack(range(0, 5000)) union (insert Item { n := n })";
  const seeded = await embeddedOptions("type Item { n: int64; }", seed);
  await openForTest(seeded);
  expect(await runSql(seeded.postgres, "select reltuples from pg_class where relname = 'Item'")).toEqual([
    { reltuples: 5000 },
  ]);
});

describe("commits", () => {
  async function listening() {
    const other = await openForTest(options);
    const types = new Set();
    other.listen("data", (event) => {
      for (const type of event.types ?? ["any"]) types.add(type);
    });
    return types;
  }

  test("reach another gateway with their types, cascades included, and failed ones do not", async () => {
    await database.execute("insert Author { name := 'a' }");
    const types = await listening();
    await failure(database.withGlobals({ viewer: "root" }).execute("insert Secret; select 1 // 0"));
    await database.execute("delete Author");
    await vi.waitFor(() => expect([...types].sort()).toEqual(["default::Author", "default::Post"]), 5000);
  });

  test("are not missed while the listener's connection is lost", async () => {
    const types = await listening();
    await runSql(options.postgres, `select pg_terminate_backend(pid, 5000) ${OWN_SESSIONS}`);
    await database.execute("insert Post");
    await vi.waitFor(() => expect([...types]).toEqual(["default::Post"]), 5000);
  });
});

test("opening a database that is up to date writes nothing", async () => {
  const version = () => runSql(options.postgres, "select version from gelway.state");
  const before = await version();
  await openForTest({ ...options, schemaChanges: "apply" });
  expect(await version()).toEqual(before);
});

test("a seed that leaves a link without its target fails", async () => {
  const schema = "type B; type A { b: B { on target delete deferred restrict; } }";
  const seeded = await embeddedOptions(schema, "insert A { b := (insert B) }; delete B");
  expect(await failure(openForTest(seeded))).toMatchObject({ name: "ConstraintViolationError", field: "b" });
});

test("a seed with a parameter shows its line", async () => {
  const seeded = await embeddedOptions("type A;", "insert A;\nselect <str>$name");
  await expect(openForTest(seeded)).rejects.toThrow(/\$name is required\n.*seed.edgeql:2:1/);
});

test("a closed database is unavailable", async () => {
  const closed = await openForTest(options);
  await closed.close();
  expect(isUnavailable(await closed.execute("select 1").catch((error) => error))).toBe(true);
});
