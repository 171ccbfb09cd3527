import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import * as migration from "../../database/embedded/migration/commands.js";
import { openDatabase } from "../../database/open.js";
import { query } from "../storage/outcome.js";
import { emptyPostgres, openForTest } from "../support/database.js";
import { gelway, saveFiles, writeProject } from "../support/project.js";
import { step, workspace } from "./workspace.js";

const FIRST = "type Note { text: str; }";
const SECOND = "type Note { body: str; }";
const nameOf = (path: string) => basename(path, ".migration");

async function twoMigrations() {
  const project = await workspace(FIRST, "insert Note { text := 'a' }");
  await project.create();
  await project.apply();
  project.save(SECOND);
  await project.create(step.rename("Note.text", "body"), step.after("insert Note { body := 'b' }"));
  return project;
}

test("serve refuses a database that is behind, and a migration applies once however many try", async () => {
  const project = await twoMigrations();
  const second = nameOf(project.files()[1]);
  await expect(openDatabase(project.options)).rejects.toThrow(`has not applied ${second}`);
  expect((await Promise.all([project.apply(), project.apply(), project.apply()])).flat()).toEqual([second]);
  expect(await query(await openForTest(project.options), "select (select Note order by .body).body")).toEqual([
    "a",
    "b",
  ]);

  project.save("type Note { body: str; more: str; }");
  await expect(openDatabase(project.options)).rejects.toThrow("gelway migration create");
});

test("gateways that start at once on an empty database replay the migrations and the seed once", async () => {
  const { options } = await twoMigrations();
  writeFileSync(options.seed, "insert Note { body := 'seed' }");
  const fresh = { ...options, postgres: await emptyPostgres() };
  for (const database of await Promise.all([1, 2, 3].map(() => openForTest(fresh)))) {
    expect(await query(database, "select (select Note order by .body).body")).toEqual(["b", "seed"]);
  }
});

test("an edited, missing or newer file is refused, with the hash that was expected", async () => {
  const project = await twoMigrations();
  const [first, second] = project.files();
  const text = readFileSync(first, "utf8");

  appendFileSync(first, "after\n  delete Note\n");
  await expect(project.apply()).rejects.toThrow(`its hash was expected to be ${nameOf(first)}`);
  writeFileSync(first, text.slice(0, 5));
  await expect(project.apply()).rejects.toThrow(`its hash was expected to be ${nameOf(first)}`);
  writeFileSync(first, text.replace("format 1", "format 2"));
  await expect(project.apply()).rejects.toThrow("has format 2");
  rmSync(first);
  await expect(project.apply()).rejects.toThrow(`${nameOf(first)}, which ${nameOf(second)} follows, is missing`);
  renameSync(second, `${second}.aside`);
  await expect(project.apply()).rejects.toThrow(`has applied the migration ${nameOf(first)}, which is missing`);

  // Another system's line ends and byte order mark are no edit.
  writeFileSync(first, `\uFEFF${text.replaceAll("\n", "\r\n")}`);
  renameSync(`${second}.aside`, second);
  expect(await project.apply()).toEqual([nameOf(second)]);
});

test("a schema's text comes through a migration's file unchanged", async () => {
  const text = "  two\n\n# no comment\ndrop default::Note\n\t\u2028schema x\n";
  const project = await workspace(FIRST);
  await project.migrate(`type Note { text: str { default := '${text}'; } }`);
  const replayed = await openForTest({ ...project.options, postgres: await emptyPostgres(), schemaChanges: "ignore" });
  expect(await query(replayed, "select (insert Note).text")).toEqual([text]);
});

test("the commands name the flag that answers a question, and leave Gel's folder alone", async () => {
  const gelFile = "dbschema/migrations/00001.edgeql";
  const folder = writeProject({
    "dbschema/default.gel": `module default { ${FIRST} }`,
    [gelFile]: "CREATE MIGRATION m1 {};",
  });
  const env = { GELWAY_POSTGRES: await emptyPostgres() };
  const run = (...args: string[]) => gelway(folder, ["migration", ...args], { env });

  await migration.create({ schema: join(folder, "dbschema"), postgres: env.GELWAY_POSTGRES }, []);
  saveFiles(folder, { "dbschema/default.gel": `module default { ${SECOND} }` });
  expect(await run("create")).toMatchObject({ status: 1, stderr: expect.stringContaining("--rename Note.text=body") });
  expect(await run("create", "--rename", "Note.text=body")).toMatchObject({ status: 0 });
  expect(await run("status")).toMatchObject({ status: 1, stdout: expect.stringContaining("pending 00002-") });
  expect(await run("apply")).toMatchObject({ status: 0, stdout: expect.stringContaining("applied 00002-") });
  expect(await run("apply", "--gel")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("gel migration apply"),
  });
  expect(readFileSync(join(folder, gelFile), "utf8")).toBe("CREATE MIGRATION m1 {};");
  expect(existsSync(join(folder, ".gelway"))).toBe(false);
});
