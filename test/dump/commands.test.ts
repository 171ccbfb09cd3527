import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { dump } from "../../database/dump/dump.js";
import * as migration from "../../database/embedded/migration/commands.js";
import { step, workspace } from "../migrations/workspace.js";
import { query } from "../storage/outcome.js";
import { emptyPostgres, openForTest, runSql } from "../support/database.js";
import { gelway, saveFiles, writeProject } from "../support/project.js";

const folder = writeProject({
  "dbschema/default.gel": "module default { type Author { name: str; } type Book { required author: Author; } }",
  "seed.edgeql": "for n in range_unpack(range(0, 1200)) insert Book { author := (insert Author { name := <str>n }) }",
});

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

test("a restore by the wrong schema and a dump leave an empty Postgres empty, and a migration's inserts are not in the way", async () => {
  const postgres = await emptyPostgres();
  const run = (...args: string[]) => gelway(folder, [...args, "--postgres", postgres, "--schema", "other"]);
  saveFiles(folder, { "other/default.gel": "module default { type Author; }" });
  expect((await run("restore", "all.dump")).stderr).toContain("was made with another schema");
  expect((await run("dump", "none.dump")).stderr).toContain("There is no database");
  expect(await runSql(postgres, "select from pg_tables where schemaname in ('public', 'gelway')")).toEqual([]);

  saveFiles(folder, { "other/default.gel": readFileSync(join(folder, "dbschema/default.gel")) });
  const options = { schema: join(folder, "other"), postgres };
  await migration.create(options, [{ kind: "after", code: { text: "insert Author" } }]);
  expect((await run("restore", "all.dump")).stderr).toBe("Restored 2,400 objects from all.dump.\n");
  expect(await migration.status(options)).toMatchObject({ pending: [], drifted: false });
});

test("a restore leaves pending the migrations that came after the dump", async () => {
  const project = await workspace("type Item { price: int64; }", "insert Item { price := 2 }");
  await project.create(step.after("insert Item { price := 3 }"));
  await project.apply();
  await dump(project.database, join(folder, "euros.dump"));
  await project.create(step.convert("Item.price", ".price * 100"));

  const options = { schema: project.options.schema, postgres: await emptyPostgres() };
  await gelway(folder, ["restore", "euros.dump", "--schema", options.schema, "--postgres", options.postgres]);
  expect((await migration.status(options)).pending).toHaveLength(1);
  const database = await openForTest({ ...options, schemaChanges: "apply" });
  expect(await query(database, "select (select Item order by .price).price")).toEqual([200, 300]);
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
