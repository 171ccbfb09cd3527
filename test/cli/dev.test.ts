import { describe, expect, test, vi } from "vitest";
import { gelway, saveFiles, startGelway, writeProject } from "../support/project.js";

const schemaWith = (pointers: string) => ({
  "dbschema/default.gel": `module default {\n  type Note { ${pointers} }\n}\n`,
});
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 100 });

describe("dev, on a data folder of its own", async () => {
  const folder = writeProject({ ...schemaWith("text: str;"), "seed.edgeql": "insert Note { text := 'seeded' };" });
  let dev = await startGelway(folder, ["dev"]);

  /** Saves the files, and gives what `dev` then says. */
  async function save(files: Record<string, string>) {
    const before = dev.output.stderr.length;
    saveFiles(folder, files);
    await eventually(() => expect(dev.output.stderr.slice(before)).toMatch(/Reloaded|still served/));
    return dev.output.stderr.slice(before);
  }

  test("prints its types, and serves the seed as admin", async () => {
    expect(dev.output).toEqual({ stdout: "", stderr: expect.stringContaining("Types: Note") });
    expect(await dev.graphql("{ Note { text } }")).toEqual({ data: { Note: [{ text: "seeded" }] } });
  });

  test("lets query work beside it", async () => {
    expect((await gelway(folder, ["query", "select Note.text"])).stdout).toBe('["seeded"]\n');
  });

  test("a port in use and a second dev each get one sentence", async () => {
    const { port } = new URL(dev.url);
    expect(await gelway(folder, ["dev"], { env: { PORT: port } })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(new RegExp(`^Error: Port ${port} is in use.*\n$`)),
    });
    expect(await gelway(folder, ["dev", "--port", "0"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^Error: .*\.gelway.*\n$/),
    });
  });

  test("applies a saved schema, and no request fails meanwhile", async () => {
    const answers = [];
    let saved = false;
    const asking = (async () => {
      while (!saved) answers.push(await dev.graphql("{ Note { text } }"));
    })();
    await save(schemaWith("text: str; stars: int16;"));
    saved = true;
    expect((await dev.graphql("{ Note { stars } }")).data).toEqual({ Note: [{ stars: null }] });
    await asking;
    expect(answers.filter(({ errors }) => errors)).toEqual([]);
  });

  test("keeps the last good API through a broken schema, and through one that would lose data", async () => {
    expect(await save(schemaWith("text: str stars"))).toContain("default.gel:2:");
    expect(await save(schemaWith("stars: int16;"))).toMatch(/text[\s\S]*still served/);
    expect((await dev.graphql("{ Note { text } }")).data).toEqual({ Note: [{ text: "seeded" }] });
    expect(await save(schemaWith("text: str; stars: int16;"))).toContain("Reloaded");
  });

  test("follows a new configuration and new operations, and outlives broken ones", async () => {
    const config = (path: string) =>
      `export default { routes: [{ method: "GET", path: "${path}", operation: "Notes" }] };`;
    const notesAt = async (path: string) => (await fetch(dev.origin + path)).json();
    await save({ "gelway.config.mjs": config("/notes"), "operations/notes.graphql": "query Notes { Note { text } }" });
    expect(await notesAt("/notes")).toEqual([{ text: "seeded" }]);
    expect(await save({ "operations/notes.graphql": "query Notes { Note { txet } }" })).toContain("notes.graphql:1:22");
    expect(await notesAt("/notes")).toEqual([{ text: "seeded" }]);
    await save({ "gelway.config.mjs": config("/stars"), "operations/notes.graphql": "query Notes { Note { stars } }" });
    expect(await notesAt("/stars")).toEqual([{ stars: null }]);
  });

  test("starts again after kill -9, with every acknowledged write and the seed once", async () => {
    await dev.graphql('mutation { insert_Note(data: [{text: "written"}]) { id } }');
    await dev.stop("SIGKILL");
    dev = await startGelway(folder, ["dev"]);
    const { data } = await dev.graphql("{ Note(order: {text: {dir: ASC}}) { text } }");
    expect(data.Note).toEqual([{ text: "seeded" }, { text: "written" }]);
  });

  test("stops on SIGINT with status 0", async () => {
    expect((await dev.stop("SIGINT")).status).toBe(0);
  });
});
