import { expect, test } from "vitest";
import * as migration from "../../database/embedded/migration/commands.js";
import { emptyPostgres, openForTest } from "../support/database.js";
import { step, workspace } from "./workspace.js";

/** A project that began under `dev`, and has applied its first migration. */
async function migrated(pointers: string, values: string) {
  const project = await workspace(`type Note { ${pointers} }`, `insert Note { ${values} }`);
  await project.create();
  await project.apply();
  return project;
}

test("a migration that dev has already gone past is only recorded", async () => {
  const project = await workspace("type Note { text: str; }");
  await project.create();
  await project.follow("type Note { text: str; more: str; }");
  await project.query("insert Note { more := 'kept' }");
  expect(await project.apply()).toHaveLength(1);
  expect(await project.query("select Note.more")).toEqual(["kept"]);
});

test("steps run where a migration leaves the schema as it is, or a later one brings it back", async () => {
  const project = await migrated("text: str;", "text := ' a '");
  await project.create(step.convert("Note.text", "str_trim(.text)"));
  project.save("type Note { body: str; }");
  await project.create(step.rename("Note.text", "body"), step.after("update Note set { body := .body ++ '!' }"));
  project.save("type Note { text: str; }");
  await project.create(step.rename("Note.body", "text"));
  expect(await project.apply()).toHaveLength(3);
  expect(await project.query("select Note.text")).toEqual(["a!"]);
});

test("steps run on the data that dev kept, and not on what it replaced", async () => {
  const project = await migrated("name: str; price: int32; size: str; spare: str;", "name := 'a', price := 2");
  await project.follow("type Note { name: str; former: str; loud: str; other: str; price: int64; size: int64; }");
  await project.query("update Note set { size := 5 }");
  await project.create(
    step.before("update Note set { spare := {} }"),
    step.rename("Note.name", "former"),
    step.fill("Note.loud", "str_upper(.name)"),
    step.fill("Note.other", ".spare"),
    step.drop("Note.spare"),
    step.convert("Note.price", ".price * 100"),
    step.convert("Note.size", "len(.size)"),
  );
  await project.apply();
  expect(await project.query("select Note { name, former, loud, other, price, size }")).toEqual([
    { name: null, former: "a", loud: "A", other: null, price: 200, size: 5 },
  ]);
});

test("what dev has added can be taken back, though the files are then the last migration's", async () => {
  const project = await migrated("text: str;", "text := 'a'");
  await project.follow("type Note { text: str; trial: str { default := 'b'; } }");
  await expect(project.migrate("type Note { text: str; }")).rejects.toThrow("--drop Note.trial");
  await project.migrate("type Note { text: str; }", step.drop("Note.trial"));
  expect(await project.query("select Note { * }")).toEqual([{ id: expect.any(String), text: "a" }]);
});

test("a colleague's migration applies beside what dev has added", async () => {
  const project = await migrated("text: str;", "text := 'a'");
  const elsewhere = { schema: project.options.schema, data: `${project.options.schema}/none` };
  await project.follow("type Note { text: str; mine: str; }");
  await project.query("update Note set { mine := 'b' }");
  project.save("type Note { body: str; }");
  await migration.create(elsewhere, [step.rename("Note.text", "body")]);
  await expect(project.apply()).rejects.toThrow("Note.mine is dropped");

  project.save("type Note { body: str; mine: str; }");
  expect(await project.apply()).toHaveLength(1);
  await project.create();
  expect(await project.apply()).toHaveLength(1);
  expect(await migration.status(project.options)).toMatchObject({ pending: [], unrecorded: false, drifted: false });
  await project.follow("type Note { body: str; mine: str; }");
  expect(await project.query("select Note { body, mine }")).toEqual([{ body: "a", mine: "b" }]);
});

test("a conversion of a label that dev has removed is recorded, and runs where the label still is", async () => {
  const schema = (labels: string) => `scalar type Mood extending enum<${labels}>; type Note { mood: Mood; }`;
  const project = await workspace(schema("Calm, Cross"), "insert Note { mood := Mood.Calm }");
  await project.create();
  await project.apply();
  const production = { ...project.options, postgres: await emptyPostgres() };
  const database = await openForTest(production);
  await database.execute("update Note set { mood := Mood.Cross }");

  await project.follow(schema("Calm"));
  await project.create(step.convert("Note.mood", "Mood.Calm if .mood = Mood.Cross else .mood"));
  expect(await project.apply()).toHaveLength(1);
  await migration.apply(production, () => {});
  expect(await database.queryJSON("select Note.mood")).toBe('["Calm"]');
});
