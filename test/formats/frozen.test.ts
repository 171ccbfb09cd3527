// `format-1/` is a project as the first release stored it: its migrations, a dump, and a database, which pg_dump took
// from Postgres 15. Every later release must open these files as they are, so never edit or remake them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { verifyDump } from "../../database/dump/file.js";
import { restore } from "../../database/dump/restore.js";
import { parseReply } from "../../database/dump/values.js";
import * as migration from "../../database/embedded/migration/commands.js";
import { openDatabase, setUpEmpty } from "../../database/open.js";
import { failure, query } from "../storage/outcome.js";
import { emptyPostgres, openForTest, runSql } from "../support/database.js";
import { ROOT } from "../support/project.js";

const frozen = (name: string) => join(ROOT, "test/formats/format-1", name);
const read = (name: string) => readFileSync(frozen(name), "utf8");
const newProject = async () => ({ schema: frozen("dbschema"), postgres: await emptyPostgres() });

async function frozenDatabase() {
  const options = await newProject();
  await runSql(options.postgres, gunzipSync(readFileSync(frozen("database.sql.gz"))).toString());
  return options;
}

async function expectWhole(database: Database) {
  expect(parseReply(await database.queryJSON(read("everything.edgeql")))).toEqual(parseReply(read("everything.txt")));
  expect(await query(database, "select (insert Person { name := 'Cy' }).ticket")).toEqual([3]);
  for (const breach of [
    "insert Person { name := 'REX' }",
    "insert Sample { small := 101 }",
    "delete Person filter .name = 'Ada'",
  ]) {
    expect(await failure(database.execute(breach))).toMatchObject({ name: "ConstraintViolationError" });
  }
}

// The database got the last migration's schema from `gelway dev`, and has yet to record that migration.
test("a database of format 1 opens whole, and takes its pending migration", async () => {
  const options = await frozenDatabase();
  await runSql(
    options.postgres,
    "update gelway.state set postgres = current_setting('server_version_num')::int / 10000",
  );
  await expectWhole(await openForTest(options));
  await migration.apply(options, () => {});
  expect(await migration.status(options)).toMatchObject({ pending: [], unrecorded: false, drifted: false });
});

test("a database of format 1 opens whole on a later Postgres, once its indexes are rebuilt", async () => {
  const options = await frozenDatabase();
  const indexes = async () => {
    const rows = await runSql(
      options.postgres,
      `select indexrelid from pg_index where indrelid = '"Sample"'::regclass`,
    );
    return rows.map(({ indexrelid }) => indexrelid);
  };
  const before = await indexes();
  await expect(openDatabase(options)).rejects.toThrow(/set up on Postgres 15.*gelway migration apply/);
  await migration.apply(options, () => {});
  expect((await indexes()).map((index) => before.includes(index))).toEqual([false, false, false]);
  await expectWhole(await openForTest(options));
});

test("a dump of format 1 is restored whole", async () => {
  const options = await newProject();
  const dump = await verifyDump(frozen("data.dump"));
  await setUpEmpty(options, dump);
  const database = await openForTest(options);
  await restore(database, dump);
  await expectWhole(database);
});

test("migrations of format 1 run with every kind of step", async () => {
  const database = await openForTest(await newProject());
  expect(await query(database, "select Note { body, stars, title }")).toEqual([
    { body: "kept!", stars: 5, title: "KEPT" },
  ]);
});
