// A database as another release of gelway would leave it.
import { expect, test } from "vitest";
import * as migration from "../../database/embedded/migration/commands.js";
import { isSetUp, openDatabase } from "../../database/open.js";
import { step, workspace } from "../migrations/workspace.js";
import { query } from "../storage/outcome.js";
import { openForTest, runSql } from "../support/database.js";

const SCHEMA = "type Note { n: int64; constraint exclusive on (.n // 10); }";
const OTHER_LIBRARY = `
  create or replace function gelway_std.floor_divide(n int8, d int8) returns int8 language plpgsql immutable
    as 'begin return n; end';
  reindex table "Note";
  update gelway.state set library = 'other'`;

test("a newer format is refused by every command, and stays as it is", async () => {
  const { options, save } = await workspace(SCHEMA);
  await runSql(options.postgres, "update gelway.state set format = 2; alter table gelway.state drop column rules");
  const state = () => runSql(options.postgres, "select xmin, * from gelway.state");
  const before = await state();
  save("type Other;");
  for (const command of [
    ...["apply", "refuse", "ignore"].map((schemaChanges) => () => openDatabase({ ...options, schemaChanges })),
    () => isSetUp(options),
    () => migration.create(options, []),
    () => migration.apply(options, () => {}),
    () => migration.status(options),
  ]) {
    await expect(command()).rejects.toThrow(/has format 2.*Upgrade gelway/);
  }
  expect(await state()).toEqual(before);
});

test("another library is replaced, and the indexes that it computed are rebuilt", async () => {
  const { options } = await workspace(SCHEMA, "insert Note { n := 11 }");
  await runSql(options.postgres, OTHER_LIBRARY);
  const database = await openForTest(options);
  expect(await query(database, "select Note.n // 10")).toEqual([1]);
  await expect(database.execute("insert Note { n := 12 }")).rejects.toThrow("exclusivity");
});

test("a pending migration's first script does not run on another library", async () => {
  const project = await workspace(SCHEMA, "insert Note { n := 110 }");
  await project.create();
  await project.create(step.before("update Note set { n := .n // 10 }"));
  await runSql(project.options.postgres, OTHER_LIBRARY);
  await project.apply();
  expect(await project.query("select Note.n")).toEqual([11]);
});

test("rules that were made in another way are replaced by their own record", async () => {
  const { options } = await workspace("type Note { n: int64; }");
  const rule = { name: "theirs", tables: ['"public"."Note"'], drop: 'alter table "Note" drop constraint theirs' };
  await runSql(options.postgres, 'alter table "Note" add constraint theirs check (n > 0)');
  await runSql(options.postgres, "update gelway.state set rules = rules::jsonb || $1::jsonb", [JSON.stringify([rule])]);
  expect(await query(await openForTest(options), "select (insert Note { n := -1 }).n")).toEqual([-1]);
});
