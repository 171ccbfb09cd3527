import { chmodSync, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { gelway, saveFiles, writeProject } from "../support/project.js";

const granting = (role: string) => ({ "gelway.config.ts": `export default { auth: { roles: { ${role}: {} } } };` });
const project = () => writeProject({ "dbschema/default.gel": "module default { type Note; }", ...granting("first") });

async function printSchema(folder: string, role: string, cacheHome: string) {
  const { status, stderr } = await gelway(folder, ["schema", "--role", role], { env: { XDG_CACHE_HOME: cacheHome } });
  return { status, stderr };
}
const SUCCESS = { status: 0, stderr: "" };

describe("compiled code", () => {
  test("is kept in a private folder, and never stands in for a changed configuration", async () => {
    const [folder, home] = [project(), writeProject()];
    expect(await printSchema(folder, "first", home)).toEqual(SUCCESS);
    expect(statSync(join(home, "gelway")).mode & 0o777).toBe(0o700);
    expect(readdirSync(join(home, "gelway"))).not.toEqual([]);
    saveFiles(folder, granting("other"));
    expect(await printSchema(folder, "other", home)).toEqual(SUCCESS);
  });

  test("is not kept in a folder that others can enter", async () => {
    const home = writeProject({ "gelway/theirs": "" });
    chmodSync(join(home, "gelway"), 0o777);
    expect(await printSchema(project(), "first", home)).toEqual(SUCCESS);
    expect(readdirSync(join(home, "gelway"))).toEqual(["theirs"]);
  });

  test("is not kept in the project, where the cache's path is relative", async () => {
    const folder = project();
    expect(await printSchema(folder, "first", "cache")).toEqual(SUCCESS);
    expect(existsSync(join(folder, "cache"))).toBe(false);
  });

  test("is done without where its folder cannot be made", async () => {
    expect(await printSchema(project(), "first", join(writeProject({ file: "" }), "file"))).toEqual(SUCCESS);
  });
});
