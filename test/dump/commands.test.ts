import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { emptyPostgres } from "../support/database.js";
import { gelway, writeProject } from "../support/project.js";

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
