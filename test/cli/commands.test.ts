import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema } from "graphql";
import { jwtVerify } from "jose";
import { describe, expect, test } from "vitest";
import { SECRET } from "../support/gateway.js";
import { databaseFlags, gelway, writeProject } from "../support/project.js";

const SCHEMA = "module default {\n  type Note { text: str; }\n}\n";
const STACK = /^\s+at /m;

describe("init and schema", async () => {
  const parent = writeProject({ "app/.gitignore": "node_modules" });
  const folder = join(parent, "app");
  const { status } = await gelway(parent, ["init", "app"]);

  test("init writes a project whose schema prints for each role, with no database", async () => {
    const printed = async (...flags: string[]) => buildSchema((await gelway(folder, ["schema", ...flags])).stdout);
    expect(status).toBe(0);
    expect((await printed()).getMutationType().getFields()).toHaveProperty("delete_Movie");
    expect((await printed("--role", "anonymous")).getMutationType()).toBeUndefined();
    expect(readFileSync(join(folder, ".gitignore"), "utf8")).toBe("node_modules\n.gelway\n");
    expect(existsSync(join(folder, ".gelway"))).toBe(false);
  });

  test("init writes nothing over a project", async () => {
    const taken = writeProject({ "dbschema/mine.esdl": SCHEMA });
    expect(await gelway(taken, ["init"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("mine.esdl exists"),
    });
    expect(existsSync(join(taken, "gelway.config.ts"))).toBe(false);
  });
});

test.each([
  [["launch"], "unknown command"],
  [["dev", "--port", "http"], "0 to 65535"],
  [["query", "--data", "a", "--gel", "b", "select 1"], "--data and --gel"],
  [["query"], "standard input"],
  [["generate", "--check", "--operations", "opertions"], "opertions, which does not exist"],
  [["schema", "--role", "amdin"], "did you mean 'admin'?"],
])("the wrong call %j exits with 2", async (args, words) => {
  const outcome = await gelway(writeProject({ "dbschema/default.gel": SCHEMA }), args);
  expect(outcome).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
});

test.each([
  [
    { "dbschema/default.gel": SCHEMA.replace("str", "strr") },
    /dbschema.default\.gel:2:21\n.*type Note.*\n.*\^\nHint: .*'str'/,
  ],
  [
    { "gelway.config.ts": "const n: number = 1;\nexport default { limits: { depth: n, } } }" },
    /gelway\.config\.ts:2:\d+/,
  ],
  [
    { "gelway.config.mjs": "const a = 1;\nexport default { limits: missing };" },
    /gelway\.config\.mjs:2:\d+.*missing is not defined/,
  ],
  [{ "gelway.config.js": "export const limits = {};" }, "no default export"],
])("the faulty file in %j is told by its place, with no stack trace", async (files, message) => {
  const { status, stderr } = await gelway(writeProject({ "dbschema/default.gel": SCHEMA, ...files }), ["schema"]);
  expect([status, STACK.test(stderr)]).toEqual([1, false]);
  expect(stderr).toMatch(message);
});

test("files saved as UTF-16 with CRLF read as clean ones do, and the environment stands in for flags", async () => {
  const saved = (text: string) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const config = "export default {\n auth: { roles: { anonymous: { types: { Note: { select: true } } } } },\n};";
  const folder = writeProject({ "model/default.gel": saved(SCHEMA), "other.ts": saved(config) });
  const { stdout } = await gelway(folder, ["schema", "--role", "anonymous"], {
    env: { GELWAY_SCHEMA: "model", GELWAY_CONFIG: "other.ts" },
  });
  expect(buildSchema(stdout).getQueryType().getFields()).toHaveProperty("Note");
});

describe("query", async () => {
  const flags = await databaseFlags(SCHEMA);
  const folder = writeProject();

  test("prints the result of its argument or of standard input, with every digit", async () => {
    const exact = { status: 0, stdout: "[9007199254740993]\n", stderr: "" };
    expect(await gelway(folder, ["query", ...flags, "select 9007199254740993"])).toEqual(exact);
    expect(await gelway(folder, ["query", ...flags], { input: "\uFEFFselect\r\n9007199254740993" })).toEqual(exact);
  });

  test("shows where a query is wrong", async () => {
    const { status, stderr } = await gelway(folder, ["query", ...flags, "select Note { txet }"]);
    expect([status, STACK.test(stderr)]).toEqual([1, false]);
    expect(stderr).toMatch(/select Note \{ txet }\n.*\^\^\^\^/);
  });
});

test("token signs the role and claims that the configuration will accept", async () => {
  const jwt = { secret: SECRET, issuer: "us", audience: ["api"], roleClaim: "rank" };
  const folder = writeProject({
    "gelway.config.mjs": `export default ${JSON.stringify({ auth: { jwt, roles: { member: {} } } })}`,
  });
  const claims = ["sub=7", "teams=[1,2]", "name=a=b", "big=9007199254740993"].flatMap((claim) => ["--claim", claim]);
  const { stdout } = await gelway(folder, ["token", "--role", "member", ...claims]);
  const { payload } = await jwtVerify(stdout.trim(), Buffer.from(SECRET), {
    issuer: "us",
    audience: "api",
    requiredClaims: ["exp"],
  });
  expect(payload).toMatchObject({ rank: "member", sub: "7", teams: [1, 2], name: "a=b", big: "9007199254740993" });
});
