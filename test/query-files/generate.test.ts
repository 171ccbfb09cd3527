import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createClient } from "gel";
import { expect, test, vi } from "vitest";
import { createDatabase, databaseOptions, onGel } from "../support/database.js";
import { gelway, launch, ROOT, saveFiles, writeProject } from "../support/project.js";
import { QUERIES, SCHEMA, SEED } from "./project.js";

function project(queries: Record<string, string>) {
  const files = Object.entries(queries).map(([name, text]) => [`operations/${name}`, text]);
  const folder = writeProject({ "dbschema/default.gel": SCHEMA, ...Object.fromEntries(files) });
  const file = join(folder, "operations/queries.ts");
  return { folder, file, written: () => readFileSync(file, "utf8") };
}

const garden = project({ ...QUERIES, "delete.edgeql": "select 9007199254740993" });
const generated = await gelway(garden.folder, ["generate"]);

test("it needs no database, imports nothing, and declares equal shapes once", () => {
  expect(generated).toMatchObject({ status: 0, stdout: "", stderr: "Wrote 7 functions to operations/queries.ts.\n" });
  expect(existsSync(join(garden.folder, ".gelway"))).toBe(false);
  expect(garden.written()).not.toMatch(/^import /m);
  expect(garden.written()).toContain("export type PlantNamedResult = PlantNamedRow | null;");
  expect(garden.written()).toContain("export type TallestResult = PlantNamedRow[];");
});

test("the functions compile under strict, for both clients, and refuse wrong calls", async () => {
  const strict = [
    "strict",
    "noUncheckedIndexedAccess",
    "noUnusedLocals",
    "exactOptionalPropertyTypes",
    "skipLibCheck",
    "noEmit",
  ];
  const paths = {
    gel: [join(ROOT, "node_modules/gel/dist/index.node.d.ts")],
    gelway: [join(ROOT, "dist/database/database.d.ts")],
  };
  const compilerOptions = {
    ...Object.fromEntries(strict.map((flag) => [flag, true])),
    target: "es2020",
    module: "preserve",
    types: [],
    paths,
  };
  saveFiles(garden.folder, {
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["use.ts"] }),
    "use.ts": `
      import type { Client } from "gel";
      import type { Database } from "gelway";
      import { plantNamed, sow, tallest } from "./operations/queries.js";
      export async function use(db: Database, client: Client): Promise<string[]> {
        await db.transaction((transaction) => sow(transaction, { name: "oak", stage: "in-flower", at: new Date() }));
        // @ts-expect-error
        await sow(client, { name: "oak", stage: "ripe" });
        // @ts-expect-error
        (await plantNamed(client, { name: "oak" })).name;
        return (await tallest(client)).map((plant) => plant.name);
      }`,
  });
  const compiled = promisify(execFile)(join(ROOT, "node_modules/.bin/tsc"), ["-p", garden.folder]);
  expect((await compiled.catch((error) => error)).stdout).toBe("");
});

async function exercise(db) {
  const queries = await import(garden.file);
  const pea = { name: "pea", stage: "seed", height: "0.100000000000000000000000000001", tags: ["green"] };
  expect(await queries.plantNamed(db, { name: "pea" })).toEqual(pea);
  expect(await queries.plantNamed(db, { name: "fig" })).toBeNull();
  expect((await queries.tallest(db)).map(({ height }) => height)).toEqual(["1.5", pea.height, null]);
  expect(await queries.bedPlan(db, { names: ["south"] })).toEqual([
    { name: "south", plants: [{ name: "rose", "@row": 2 }] },
  ]);
  expect(await queries.sum(db, { 0: 10n ** 20n, 1: 1 })).toBe(10n ** 20n + 1n);
  expect((await queries.sow(db, { name: "oak", at: "2024-05-01T10:00:00.123456+02:00" })).sown).toBe(
    "2024-05-01T08:00:00.123456+00:00",
  );
  expect((await queries.sow(db, { name: "elm", at: new Date(0) })).sown).toBe("1970-01-01T00:00:00+00:00");
  expect((await queries.sow(db, { name: "ash" })).sown).toBeNull();
  const values = {
    days: ["2024-02-29"],
    pair: { n: 1, at: "PT2H" },
    span: { lower: 1, upper: 3, inc_lower: true, inc_upper: false },
    doc: { a: ["1"] },
  };
  expect(await queries.echo(db, { ...values, blob: new Uint8Array(3) })).toEqual({ ...values, size: 3, digit: true });
  await expect(queries._delete(db)).rejects.toThrow(/cannot hold the int64 9007199254740993/);
}

test("they run on a database", async () => {
  await exercise(await createDatabase(SCHEMA, SEED));
});

test.runIf(onGel)("they run on a gel client", async () => {
  const client = createClient((await databaseOptions(SCHEMA, SEED)).gel);
  await exercise(client).finally(() => client.close());
});

test("--check passes until a query changes, and writes nothing", async () => {
  const before = garden.written();
  expect((await gelway(garden.folder, ["generate", "--check"])).status).toBe(0);
  saveFiles(garden.folder, { "operations/sum.edgeql": "select 2" });
  expect(await gelway(garden.folder, ["generate", "--check"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("out of date"),
  });
  expect(garden.written()).toBe(before);
});

test("a file of the user's own is not overwritten", async () => {
  const { folder, written } = project({ "a.edgeql": "select 1", "queries.ts": "mine" });
  expect([(await gelway(folder, ["generate"])).status, written()]).toEqual([1, "mine"]);
});

test("--watch reports faults and collisions by file and line, and follows queries and the schema", async () => {
  const { folder, written } = project({ "top_one.edgeql": "select 1", "topOne.edgeql": "select 2" });
  const { output, stop } = launch(folder, ["generate", "--watch"], {});
  const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000 });
  await eventually(() =>
    expect(output.stderr).toMatch(/function topOne comes from .*topOne\.edgeql:1:1[\s\S]*top_one\.edgeql:1:1/),
  );
  saveFiles(folder, { "operations/topOne.edgeql": "", "operations/top_one.edgeql": "\nselect Tree.age" });
  await eventually(() => expect(output.stderr).toContain("top_one.edgeql:2:8"));
  saveFiles(folder, { "dbschema/trees.gel": "module default { type Tree { age: int32 } }" });
  await eventually(() => expect(written()).toContain("TopOneResult = number[]"));
  await stop();
});
