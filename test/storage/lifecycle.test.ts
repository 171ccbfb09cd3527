import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import pg from "pg";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { dump } from "../../database/dump/dump.js";
import * as migration from "../../database/embedded/migration/commands.js";
import { isUnavailable } from "../../database/errors.js";
import { openDatabase } from "../../database/open.js";
import { step } from "../migrations/workspace.js";
import { embeddedOptions, emptyPostgres, openForTest, runSql, scratchFolder } from "../support/database.js";
import { PROGRAM, ROOT, saveFiles } from "../support/project.js";
import { query } from "./outcome.js";

const SCHEMA = `module default {
  type Debit { required n: int64; }
  type Credit { required n: int64; }
}`;
const TRANSFER = "insert Debit { n := <int64>$n }; insert Credit { n := <int64>$n }";
const ENDLESS = "select count(range_unpack(range(0, 1000000000000)));";

// One data folder serves all cases in turn. Its path is too long for a socket, and closed to other users.
let folder: string;
let options: { schema: string; data: string };
beforeAll(() => {
  folder = join(scratchFolder(), `a folder with 'quotes', $signs and ü ${"long ".repeat(24)}`.trim());
  mkdirSync(folder);
  saveFiles(folder, { "dbschema/default.gel": SCHEMA });
  options = { schema: join(folder, "dbschema"), data: join(folder, ".gelway") };
});

function postmaster() {
  const lines = readFileSync(join(options.data, "postgres/postmaster.pid"), "utf8").split("\n");
  return { pid: Number(lines[0]), socket: lines[4], url: `postgres://gelway@/postgres?host=${lines[4]}` };
}

const isStopped = () => !existsSync(join(options.data, "postgres/postmaster.pid"));

/** The server and its children, as in a power cut. */
async function killPostgres() {
  const { pid, url } = postmaster();
  const children = await runSql(url, "select pid from pg_stat_activity where pid <> pg_backend_pid()");
  for (const each of [pid, ...children.map((child) => child.pid)]) {
    try {
      process.kill(each, "SIGKILL");
    } catch (error) {
      expect(error.code).toBe("ESRCH");
    }
  }
}

/** Runs a command until a session meets the condition, and then kills it or its Postgres. */
async function interrupt(args: string[], condition: string, victim: string) {
  const child = spawn(process.execPath, [PROGRAM, ...args], { cwd: folder, stdio: "ignore" });
  const ended = once(child, "exit");
  const sessions = `select from pg_stat_activity where pid <> pg_backend_pid() and ${condition}`;
  const waiting = { timeout: 30_000, interval: 200 };
  await vi.waitFor(async () => expect(await runSql(postmaster().url, sessions)).toHaveLength(1), waiting);
  if (victim === "gelway") child.kill("SIGKILL");
  else await killPostgres();
  expect(await ended).toEqual(victim === "gelway" ? [null, "SIGKILL"] : [1, null]);
}

async function expectWhole(database, acknowledged: number[]) {
  const [[debits, credits]] = await query(database, "select (array_agg(Debit.n), array_agg(Credit.n))");
  expect(debits.sort()).toEqual(credits.sort());
  expect(debits).toEqual(expect.arrayContaining(acknowledged));
}

describe("a data folder", () => {
  test("gets nothing from a failed seed, and a good one once", async () => {
    const seed = join(folder, "seed.edgeql");
    writeFileSync(seed, "insert Debit { n := 1 };\ninsert Credit { n := 1 // 0 };");
    await expect(openDatabase({ ...options, seed })).rejects.toThrow(/division by zero\n.*seed.edgeql:2:1/);
    expect(isStopped()).toBe(true);
    writeFileSync(seed, "insert Debit { n := 0 }; insert Credit { n := 0 };");
    for (const _start of [1, 2]) {
      const database = await openDatabase({ ...options, seed });
      expect(await query(database, "select Debit.n")).toEqual([0]);
      await database.close();
    }
  });

  test("is shared by all but a second dev, on a private socket, and its Postgres stops with the last", async () => {
    const [dev, other] = await Promise.all([openForTest({ ...options, exclusive: true }), openForTest(options)]);
    await expect(openDatabase({ ...options, exclusive: true })).rejects.toThrow(
      /^Another gelway dev is already using [^\n]*$/,
    );
    const { socket, url } = postmaster();
    expect(statSync(socket).mode & 0o077).toBe(0);
    expect(await runSql(url, "show listen_addresses")).toEqual([{ listen_addresses: "" }]);
    await dev.close();
    expect(await query(other, "select count(Debit)")).toEqual([1]);
    await other.close();
    expect([isStopped(), existsSync(socket)]).toEqual([true, false]);
  });

  test("that was copied while in use is a database of its own", async () => {
    const original = await openForTest(options);
    const data = join(folder, "copy");
    cpSync(options.data, data, { recursive: true });
    const copy = await openForTest({ ...options, data });
    await copy.execute("delete Debit");
    await copy.close();
    expect(existsSync(join(data, "postgres/postmaster.pid"))).toBe(false);
    expect(existsSync(postmaster().socket)).toBe(true);
    expect(await query(original, "select count(Debit)")).toEqual([1]);
    await original.close();
  });

  // A later Postgres cannot read this cluster, so a release that bundles one must keep these programs too.
  test("of format 1 is a cluster of Postgres 18", () => {
    const read = (name: string) => readFileSync(join(options.data, name), "utf8");
    expect([read("format.json"), read("postgres/PG_VERSION")]).toEqual(['{"format":1,"postgres":18}\n', "18\n"]);
  });

  test("is not made among a user's files", async () => {
    await expect(openDatabase({ ...options, data: options.schema })).rejects.toThrow("holds other files");
    expect(readdirSync(options.schema)).toEqual(["default.gel"]);
  });

  test.each([
    ['{"format": 2, "engine": {}}', /has format 2.*Upgrade gelway/],
    ['{"format": 1, "postgres": 99}', /written by Postgres 99.*version of gelway that wrote it/],
    ["{", /format.json is damaged/],
  ])("with the record %s is refused untouched", async (record, message) => {
    const data = scratchFolder();
    writeFileSync(join(data, "format.json"), record);
    await expect(openDatabase({ ...options, data })).rejects.toThrow(message);
    expect(readdirSync(data)).toEqual(["format.json"]);
  });
});

describe("kill -9", () => {
  test("of a writing process stops its Postgres, and loses no acknowledged write", async () => {
    const writer = `
      import { openDatabase } from ${JSON.stringify(join(ROOT, "dist/database/open.js"))};
      const database = await openDatabase(${JSON.stringify(options)});
      for (let n = 1; ; n++) {
        await database.execute(${JSON.stringify(TRANSFER)}, { n });
        console.log(n);
      }`;
    const child = spawn(process.execPath, ["--input-type=module", "-e", writer], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const acknowledged: number[] = [];
    for await (const line of createInterface(child.stdout)) {
      if (acknowledged.push(Number(line)) === 20) child.kill("SIGKILL");
    }
    await vi.waitFor(() => expect(isStopped()).toBe(true), 20_000);
    const database = await openDatabase(options);
    await expectWhole(database, acknowledged).finally(() => database.close());
    expect(acknowledged.length).toBeGreaterThanOrEqual(20);
  });

  test("of Postgres loses no acknowledged write, and the gateway starts it again", async () => {
    const database = await openForTest(options);
    const acknowledged: number[] = [];
    let next = 1_000_000;
    let target = Number.POSITIVE_INFINITY;
    const writing = [1, 2, 3].map(async () => {
      while (acknowledged.length < target) {
        const n = next++;
        await database.execute(TRANSFER, { n }).then(
          () => acknowledged.push(n),
          (error) => expect(isUnavailable(error)).toBe(true),
        );
      }
    });
    await vi.waitFor(() => expect(acknowledged.length).toBeGreaterThan(20), 20_000);
    const { pid } = postmaster();
    await killPostgres();
    target = acknowledged.length + 20;
    await Promise.all(writing);
    expect(postmaster().pid).not.toBe(pid);
    await expectWhole(database, acknowledged);
    await database.close();
  });

  describe("during a restore", () => {
    beforeAll(async () => {
      const database = await openForTest(options);
      expect(await dump(database, join(folder, "all.dump"))).toBeGreaterThan(0);
      await database.execute("delete Debit; delete Credit");
      await database.close();
    });

    test.each(["gelway", "Postgres"])("of %s leaves the database empty", async (victim) => {
      const database = await openForTest(options);
      // The restore loads Credit, and then waits for this lock.
      const blocker = new pg.Client(postmaster().url).on("error", () => {});
      await blocker.connect();
      await blocker.query('begin; lock table "Debit" in share mode');
      await interrupt(["restore", "all.dump"], "wait_event_type = 'Lock' and backend_xid is not null", victim);
      await blocker.end();
      expect(await query(database, "select count(Debit) + count(Credit)")).toEqual([0]);
      await database.close();
    });
  });

  describe("during a migration", () => {
    beforeAll(async () => {
      saveFiles(folder, { "dbschema/default.gel": SCHEMA.replace("Credit", "Refund") });
      const steps = [step.rename("Credit", "Refund"), step.after(`delete Debit; ${ENDLESS}`)];
      expect(await migration.create(options, steps)).toHaveLength(2);
    });

    test.each(["gelway", "Postgres"])("of %s leaves nothing half applied", async (victim) => {
      const database = await openForTest({ ...options, schemaChanges: "ignore" });
      await database.execute(TRANSFER, { n: 1 });
      const counts = "select (count(Debit), count(Credit))";
      const before = await query(database, counts);
      await interrupt(["migration", "apply"], "state = 'active' and query like '%1000000000000%'", victim);
      expect(await query(database, counts)).toEqual(before);
      await database.close();
    });
  });
});

describe("a server by URL", () => {
  test("that cannot be used gets one sentence, without the password", async () => {
    const { schema } = await embeddedOptions("type A;");
    const nowhere = `postgres://user:secret@/db?host=${scratchFolder()}`;
    await expect(openDatabase({ schema, postgres: nowhere })).rejects.toThrow(
      /^Cannot connect to Postgres at (?!.*secret).*$/,
    );
    await expect(openDatabase({ schema, postgres: "localhost" })).rejects.toThrow("must have the form postgres://");
  });

  test("that belongs to another role gets one sentence", async () => {
    const owned = await embeddedOptions("type A;");
    await (await openDatabase(owned)).close();
    await runSql(owned.postgres, "create role stranger login");
    await expect(
      openDatabase({ ...owned, postgres: owned.postgres.replace("gelway@", "stranger@") }),
    ).rejects.toMatchObject({
      name: "SetupError",
      message: expect.stringMatching(/^Cannot use Postgres at .*permission denied/),
    });
  });

  test("keeps a table that is in the way, and gets nothing else", async () => {
    const { schema } = await embeddedOptions("type A; type B;");
    const postgres = await emptyPostgres();
    await runSql(postgres, 'create table "B" (mine text)');
    await expect(openDatabase({ schema, postgres })).rejects.toThrow(
      'The database is not empty: relation "B" already exists',
    );
    const tables = "select tablename from pg_tables where schemaname in ('public', 'gelway')";
    expect(await runSql(postgres, tables)).toEqual([{ tablename: "B" }]);
  });
});
