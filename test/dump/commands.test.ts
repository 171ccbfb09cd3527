import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { beforeAll, expect, test, vi } from "vitest";
import { emptyPostgres, runSql } from "../support/database.js";
import { gelway, PROGRAM, writeProject } from "../support/project.js";

const folder = writeProject({
  "dbschema/default.gel": "module default { type Author { name: str; } type Book { required author: Author; } }",
  "seed.edgeql": "for n in range_unpack(range(0, 1200)) insert Book { author := (insert Author { name := <str>n }) }",
});
const count = async (postgres) =>
  (await gelway(folder, ["query", "select count(Object)", "--postgres", postgres])).stdout;

beforeAll(async () => {
  const flags = ["--postgres", await emptyPostgres()];
  await gelway(folder, ["query", "select 1", "--seed", "seed.edgeql", ...flags]);
  expect(await gelway(folder, ["dump", "all.dump", ...flags])).toEqual({
    status: 0,
    stdout: "",
    stderr: "Dumped 2,400 objects to all.dump.\n",
  });
});

test("a dump goes into a new data folder, unseeded, and comes out the same", async () => {
  expect((await gelway(folder, ["restore", "all.dump"])).stderr).toBe("Restored 2,400 objects from all.dump.\n");
  await gelway(folder, ["dump", "again.dump"]);
  expect(readFileSync(join(folder, "again.dump"))).toEqual(readFileSync(join(folder, "all.dump")));
});

test("a mistyped folder or file is an error, and creates no database", async () => {
  expect(await gelway(folder, ["dump", "none.dump", "--data", "typo"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("There is no database in typo."),
  });
  expect(await gelway(folder, ["restore", "none.dump", "--data", "typo"])).toMatchObject({
    status: 1,
    stderr: "Error: Cannot read none.dump: no such file or directory.\n",
  });
  expect(existsSync(join(folder, "typo"))).toBe(false);
});

test("a restore that is killed halfway leaves nothing, and can be run again", async () => {
  const postgres = await emptyPostgres();
  await count(postgres);
  // The authors are loaded first. A trigger then holds the restore at its first book.
  await runSql(
    postgres,
    `create function hold() returns trigger language plpgsql as 'begin perform pg_advisory_xact_lock(1); return null; end';
     create trigger hold before insert on "Book" execute function hold()`,
  );
  const holder = new pg.Client(postgres);
  await holder.connect();
  await holder.query("select pg_advisory_lock(1)");
  const child = spawn(process.execPath, [PROGRAM, "restore", "all.dump", "--postgres", postgres], { cwd: folder });
  const held = "select from pg_stat_activity where wait_event = 'advisory' and datname = current_database()";
  await vi.waitUntil(async () => (await holder.query(held)).rowCount, { timeout: 50_000 });
  child.kill("SIGKILL");
  await once(child, "close");
  await holder.end();

  expect(await count(postgres)).toBe("[0]\n");
  expect((await gelway(folder, ["restore", "all.dump", "--postgres", postgres])).status).toBe(0);
  expect(await count(postgres)).toBe("[2400]\n");
});
