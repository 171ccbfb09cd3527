import { execFile } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { promisify } from "node:util";
import express from "express";
import { describe, expect, test } from "vitest";
import { databaseOptions } from "../support/database.js";
import { ROOT } from "../support/project.js";
import { library, SCHEMA, SEED } from "./support.js";

const { serve } = await library();
const { gateway } = await serve();
const post = {
  method: "POST",
  headers: { "content-type": "application/json" },
  body: '{"query":"{ Author { name } }"}',
};
const answer = { data: { Author: [{ name: "Austen" }] } };

test("the gateway answers in process, and as a Fetch handler, with standard responses", async () => {
  const responses = [
    await gateway.fetch("/graphql", post),
    await gateway.fetch(new Request("http://localhost/graphql", post)),
    await gateway(new Request("http://localhost/graphql", post)),
  ];
  for (const response of responses) {
    expect(response).toBeInstanceOf(Response);
    expect(await response.json()).toEqual(answer);
  }
  expect(gateway.schema.getType("Book")).toBeDefined();
});

test("it mounts in Express under a prefix, before or after a body parser, and leaves other addresses alone", async () => {
  const app = express().use("/api", gateway).use(express.json()).use("/parsed", gateway);
  app.get("/api/own", (_, response) => response.send("the host's"));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  expect(await (await fetch(`${origin}/api/graphql`, post)).json()).toEqual(answer);
  expect(await (await fetch(`${origin}/parsed/graphql`, post)).json()).toEqual(answer);
  expect(await (await fetch(`${origin}/api/own`)).text()).toBe("the host's");
  server.closeAllConnections();
  server.close();
});

describe("under another runtime", () => {
  // npm fetches these on first use. As development dependencies they would burden every install from git.
  test.each([
    ["Deno", ["deno@2.9.6", "run", "--allow-all", "--no-lock"]],
    ["Bun", ["bun@1.5.0", "run"]],
  ])("it serves under %s", { timeout: 180_000 }, async (runtime, command) => {
    const args = [
      "--yes",
      ...command,
      join(ROOT, "test/server/runtime-host.mjs"),
      JSON.stringify(await databaseOptions(SCHEMA, SEED)),
    ];
    const { stdout } = await promisify(execFile)("npx", args, {
      cwd: ROOT,
      env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
    });
    expect(JSON.parse(stdout)).toEqual({ runtime, written: { insert_Author: [{ name: runtime }] }, refused: 401 });
  });
});
