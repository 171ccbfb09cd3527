import { createClient, InterfaceError, QueryTimeoutError } from "gel";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import type { Database, Executor } from "../../database/database.js";
import { isUnavailable, ResultTooLargeError, WriteResultTooLargeError } from "../../database/errors.js";
import { openGel } from "../../database/gel/open.js";
import { gelBranch, gelDsn } from "../support/gel.js";
import { startProxy } from "./proxy.js";

const SCHEMA = `module default {
  global account: int64;
  type Counter { required value: int64; }
  type Note { required text: str; source: str; multi target: Counter; }
}`;
const ENDLESS = "select sum((for a in range_unpack(range(0, 100000)) select sum(range_unpack(range(a, a + 100000)))))";

describe.runIf(gelDsn)("on a Gel server", () => {
  let branch: Awaited<ReturnType<typeof gelBranch>>;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  let database: Database;
  const notes = async (text) => JSON.parse(await database.queryJSON("select Note filter .text = <str>$0", [text]));
  const failure = (promise) => promise.then(expect.unreachable, (error) => error);

  beforeAll(async () => {
    branch = await gelBranch(SCHEMA, "insert Counter { value := 0 }");
  });
  afterAll(() => branch.drop());
  beforeEach(async () => {
    proxy = await startProxy(branch.dsn);
    database = await openGel({ gel: proxy.dsn });
  });
  afterEach(async () => {
    await proxy.stop();
    await database.close();
  });

  test("a global keeps every digit", async () => {
    const scoped = database.withGlobals({ account: "9007199254740993" });
    expect(await scoped.queryJSON("select global account")).toBe("[9007199254740993]");
    expect(await database.queryJSON("select global account")).toBe("[]");
  });

  test("writes that conflict are all applied, once each", async () => {
    const increment = "update Counter set { value := .value + 1 }";
    await Promise.all([
      ...Array.from({ length: 16 }, () => database.execute(increment)),
      ...Array.from({ length: 16 }, () => database.transaction((transaction) => transaction.execute(increment))),
    ]);
    expect(await database.queryJSON("select Counter.value")).toBe("[32]");
  });

  test("a transaction takes several statements at once, and none after its end", async () => {
    let leaked: Executor | undefined;
    const results = await database.transaction((transaction) => {
      leaked = transaction;
      return Promise.all([1, 2, 3].map((number) => transaction.queryJSON("select <int64>$0", [number])));
    });
    expect(results).toEqual(["[1]", "[2]", "[3]"]);
    await expect(leaked.execute("select 1")).rejects.toThrow(InterfaceError);
  });

  test("a transaction whose action swallows an error is undone", async () => {
    const swallowing = database.transaction(async (transaction) => {
      await transaction.execute("insert Note { text := 'swallowed' }");
      await transaction.execute("select 1 / 0").catch(() => {});
    });
    await expect(swallowing).rejects.toThrow("division by zero");
    expect(await notes("swallowed")).toHaveLength(0);
  });

  test("a statement past its time limit, or aborted, is cancelled and frees what it locked", async () => {
    const reason = new Error("the client left");
    const controller = new AbortController();
    const locking = (options, onLocked?) =>
      database.withOptions(options).transaction(async (transaction) => {
        await transaction.execute("update Counter set { value := .value }");
        onLocked?.();
        await transaction.queryJSON(ENDLESS);
      });
    const abortSoon = () => setTimeout(() => controller.abort(reason), 1000);
    await expect(locking({ signal: controller.signal }, abortSoon)).rejects.toBe(reason);
    await expect(locking({ timeoutMs: 1000 })).rejects.toThrow(QueryTimeoutError);
    await database.execute("update Counter set { value := .value }");
  });

  describe("a read whose caller leaves", () => {
    const SUMS = "select sum((for a in range_unpack(range(0, <int64>$0)) select sum(range_unpack(range(0, a)))))";
    const reason = new Error("the client left");
    const abandon = (size) => {
      const controller = new AbortController();
      setImmediate(() => controller.abort(reason));
      return database.withOptions({ signal: controller.signal }).queryJSON(SUMS, [size]);
    };
    // From then on, the connection knows that it is a read.
    beforeEach(async () => void (await database.queryJSON(SUMS, [1])));
    afterEach(() => vi.useRealTimers());

    test("keeps its connection if it ends soon", async () => {
      vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
      const before = proxy.connectionsMade;
      await expect(abandon(100)).rejects.toBe(reason);
      expect(await database.queryJSON(SUMS, [4])).toBe("[4]");
      expect(proxy.connectionsMade).toBe(before);
    });

    test("is cancelled if it goes on", async () => {
      await expect(abandon(1_000_000)).rejects.toBe(reason);
      expect(await database.queryJSON(SUMS, [4])).toBe("[4]");
    });
  });

  test("a result past its size limit is refused", async () => {
    const sized = (length) =>
      database.withOptions({ maxResultBytes: 1000 }).queryJSON("select str_repeat('x', <int64>$0)", [length]);
    expect(await sized(996)).toHaveLength(1000);
    await expect(sized(997)).rejects.toThrow(ResultTooLargeError);
    await expect(sized(5_000_000)).rejects.toThrow(ResultTooLargeError);
  });

  test("a write whose result is too large is undone in a transaction, and otherwise is said to stand", async () => {
    const limited = database.withOptions({ maxResultBytes: 10 });
    const insert = (executor, text) => executor.queryJSON("insert Note { text := <str>$0 }", [text]);
    const undone = await failure(limited.transaction((transaction) => insert(transaction, "undone")));
    expect([undone.constructor, (await notes("undone")).length]).toEqual([ResultTooLargeError, 0]);

    const announced = new Promise((resolve) => database.listen("data", resolve));
    const kept = await failure(insert(limited, "kept"));
    expect([kept.constructor, (await notes("kept")).length]).toEqual([WriteResultTooLargeError, 1]);
    await announced;
  });

  test("a time limit too long for a timer does not end a statement at once", async () => {
    const slow = "select sum(range_unpack(range(0, 100000)))";
    expect(await database.withOptions({ timeoutMs: 2 ** 31 }).queryJSON(slow)).toBe("[4999950000]");
  });

  test("statements ask for reusable plans, unless the branch has a cache mode of its own", async () => {
    const modeOf = (opened) => opened.queryJSON("select cfg::Config.query_cache_mode");
    expect(await modeOf(database)).toBe('["RegInline"]');
    await database.execute("configure current branch set query_cache_mode := cfg::QueryCacheMode.PgFunc");
    const second = await openGel({ gel: branch.dsn });
    try {
      expect(await modeOf(second)).toBe('["PgFunc"]');
    } finally {
      await second.close();
      await database.execute("configure current branch reset query_cache_mode");
    }
  });

  test("a write is announced, and a read is not", async () => {
    const listener = vi.fn();
    database.listen("data", listener);
    await database.queryJSON("select Note");
    await database.transaction((transaction) => transaction.queryJSON("select Note"));
    await database.execute("insert Note { text := 'announced' }");
    await database.queryJSON("select 1");
    expect(listener).toHaveBeenCalledTimes(1);
  });

  test("while the server is down it is unavailable, and afterwards it answers again", async () => {
    await proxy.stop();
    const errors = await Promise.all(Array.from({ length: 200 }, () => failure(database.queryJSON("select 1"))));
    expect(errors.every(isUnavailable)).toBe(true);
    await proxy.resume();
    expect(await database.queryJSON("select 1")).toBe("[1]");
  });

  test("a server that falls silent is unavailable too", async () => {
    proxy.mode = "silent";
    expect(isUnavailable(await failure(database.queryJSON("select 1")))).toBe(true);
    proxy.mode = "open";
    expect(await database.queryJSON("select 1")).toBe("[1]");
  });

  test("a read whose answer is lost is sent again", async () => {
    await database.queryJSON("select 2");
    proxy.mode = "loseAnswer";
    expect(await database.queryJSON("select 2")).toBe("[2]");
  });

  test("a transaction that breaks before its commit is run again", async () => {
    let tries = 0;
    await database.transaction(async (transaction) => {
      if (++tries === 1) proxy.mode = "loseAnswer";
      await transaction.execute("insert Note { text := 'before commit' }");
    });
    expect([tries, (await notes("before commit")).length]).toEqual([2, 1]);
  });

  test("a commit whose answer is lost is not run again", async () => {
    const committing = database.transaction(async (transaction) => {
      await transaction.execute("insert Note { text := 'commit' }");
      proxy.mode = "loseAnswer";
    });
    expect(isUnavailable(await failure(committing))).toBe(true);
    expect(await notes("commit")).toHaveLength(1);

    const insert = (text) => database.queryJSON("insert Note { text := <str>$0 }", [text]);
    await insert("described");
    proxy.mode = "loseAnswer";
    expect(isUnavailable(await failure(insert("alone")))).toBe(true);
    expect(await notes("alone")).toHaveLength(1);
  });

  test("pointers named like the ends of a link are in the catalog", async () => {
    const { pointers } = (await database.catalog()).objectTypes.find(({ name }) => name === "default::Note");
    expect(pointers.map(({ name }) => name)).toEqual(["id", "source", "target", "text"]);
    expect(pointers.flatMap(({ properties }) => properties)).toEqual([]);
  });

  test("a migration is noticed, with its new globals", async () => {
    const before = await database.catalog();
    expect(await database.catalog()).toBe(before);
    const noticed = new Promise((resolve) => database.listen("schema", resolve));
    const other = createClient(branch.dsn);
    await other.execute("create global region: str; create type Added");
    await other.close();
    await noticed;
    expect((await database.catalog()).objectTypes.map(({ name }) => name)).toContain("default::Added");
    expect(await database.withGlobals({ region: "EU" }).queryJSON("select global region")).toBe('["EU"]');
  });

  test("a query is described without being run", async () => {
    const text = { kind: "scalar", name: "std::str" };
    expect(await database.describe("select (insert Note { text := <optional str>$a ?? 'idle' }) { text }")).toEqual({
      parameters: [{ name: "a", type: text, optional: true }],
      result: { kind: "shape", fields: [{ name: "text", type: text, required: true, multi: false }] },
      cardinality: { required: true, multi: false },
      writes: true,
    });
    expect(await notes("idle")).toHaveLength(0);
  });
});
