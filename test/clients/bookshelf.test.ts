// The example in examples/bookshelf, built by Vite and driven in Chromium. SCREENSHOTS=1 renews its picture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, preview } from "vite";
import { afterAll, expect, test, vi } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { databaseFlags, ROOT, startGelway, writeProject } from "../support/project.js";

const root = join(ROOT, "examples/bookshelf");
const read = (name: string) => readFileSync(join(root, name), "utf8");
const flags = await databaseFlags(read("dbschema/default.gel"), read("seed.edgeql"));
const gateway = await startGelway(root, ["serve", ...flags], { env: { EDITOR_PASSWORD: "secret" } });

vi.stubEnv("GATEWAY_URL", gateway.origin);
const vite = { root, logLevel: "silent", build: { outDir: writeProject() } };
await build(vite);
const site = await preview({ ...vite, preview: { host: "127.0.0.1", port: 0 } });
afterAll(() => site.close());

const browser = await launchBrowser();
const [editor, visitor] = [await browser.newPage(), await browser.newPage()];
for (const page of [editor, visitor]) await page.goto(site.resolvedUrls.local[0]);

const titles = (page) => expect.poll(() => page.locator("li strong").allTextContents(), { timeout: 20_000 });
const press = (page, name: string) => page.getByRole("button", { name, exact: true }).click();

async function add(book: Record<string, string>) {
  for (const [name, value] of Object.entries(book)) await editor.getByLabel(name, { exact: true }).fill(value);
  await press(editor, "Add");
}

test("a visitor pages and searches", async () => {
  await titles(visitor).toEqual(["Dom Casmurro", "Don Quixote", "Emma", "Frankenstein", "Jane Eyre"]);
  await press(visitor, "Next");
  await titles(visitor).toContain("Middlemarch");
  await visitor.getByLabel("Search").fill("austen");
  await titles(visitor).toEqual(["Emma", "Pride and Prejudice"]);
});

test("only the editor has the mutations", async () => {
  await editor.getByLabel("Editor's password").fill("wrong");
  await press(editor, "Sign in");
  await editor.getByPlaceholder("Wrong password").fill("secret");
  await press(editor, "Sign in");
  await editor.getByRole("button", { name: "Remove Emma" }).waitFor();
  expect(await visitor.getByRole("button", { name: /Add|Remove/ }).count()).toBe(0);
  expect((await gateway.graphql("{ __schema { mutationType { name } } }")).data.__schema.mutationType).toBeNull();
});

test("the form marks the field whose constraint failed", async () => {
  const marked = () =>
    expect.poll(() => editor.locator("label:has([aria-invalid=true])").allTextContents(), { timeout: 20_000 });
  await add({ Title: "Persuasion", Author: "Jane Austen", Year: "181" });
  await marked().toEqual(["Year"]);
  await add({ Author: " ", Year: "1817" });
  await marked().toEqual(["Author"]);
  await add({ Title: "Emma", Author: "Jane Austen", Year: "1815" });
  await marked().toEqual(["Title"]);
  expect(await editor.getByRole("alert").textContent()).toBe("This book is on the shelf already.");
  if (process.env.SCREENSHOTS) {
    await editor.setViewportSize({ width: 800, height: 640 });
    await editor.screenshot({ path: join(ROOT, "docs/images/bookshelf.png") });
  }
});

test("a write in one page appears in the other", async () => {
  await add({ Title: "Persuasion", Author: "Jane Austen", Year: "1817" });
  await titles(visitor).toEqual(["Persuasion", "Emma", "Pride and Prejudice"]);
  await press(editor, "Remove Emma");
  await titles(visitor).toEqual(["Persuasion", "Pride and Prejudice"]);
});

test("removing the last book of the last page turns back a page", async () => {
  await press(editor, "Next");
  await titles(editor).toContain("Middlemarch");
  await press(editor, "Next");
  await titles(editor).toEqual(["Pride and Prejudice", "War and Peace"]);
  await press(editor, "Remove War and Peace");
  await press(editor, "Remove Pride and Prejudice");
  await titles(editor).toContain("Middlemarch");
});

test("a gateway that is down is not taken for a wrong password", async () => {
  await gateway.stop();
  await visitor.reload();
  await visitor.getByLabel("Editor's password").fill("secret");
  await press(visitor, "Sign in");
  await visitor.getByPlaceholder("No answer").waitFor();
  expect(await visitor.locator("nav span").textContent()).toBe("Waiting for the gateway…");
});
