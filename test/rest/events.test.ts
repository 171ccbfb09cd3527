// The example in examples/events, run as its README says.
import { execFile } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { Validator } from "@seriousme/openapi-schema-validator";
import { describe, expect, test } from "vitest";
import { databaseFlags, ROOT, startGelway, writeProject } from "../support/project.js";

const example = join(ROOT, "examples/events");
const flags = await databaseFlags(readFileSync(join(example, "dbschema/default.gel"), "utf8"));
const { origin } = await startGelway(example, ["serve", ...flags], { env: { PLANNER_PASSWORD: "secret" } });
const authorization = `Basic ${btoa("planner:secret")}`;

async function call(method: string, path: string, payload?: object) {
  const headers = { authorization, "content-type": "application/json" };
  const response = await fetch(origin + path, { method, headers, body: JSON.stringify(payload) });
  return [response.status, await response.json()];
}

const failure = (extensions: object) => expect.objectContaining({ extensions: expect.objectContaining(extensions) });
const DUPLICATE = [400, failure({ code: "CONSTRAINT_VIOLATION", type: "User", field: "name" })];
const MISSING = [404, failure({ code: "NOT_FOUND" })];

describe("users and events", () => {
  test("a request without credentials is 401, with a challenge", async () => {
    const { status, headers } = await fetch(`${origin}/users`);
    expect([status, headers.get("www-authenticate")]).toEqual([401, expect.stringMatching(/^Basic /)]);
  });

  test("an empty list is 200", async () => {
    expect(await call("GET", "/users")).toEqual([200, []]);
  });

  test("a new user is 201, and is found by name", async () => {
    const [status, user] = await call("POST", "/users", { name: "ada" });
    expect([status, user]).toEqual([
      201,
      { id: expect.any(String), name: "ada", created_at: expect.stringMatching(/^\d{4}-/) },
    ]);
    expect(await call("GET", "/users/ada")).toEqual([200, user]);
    expect(await call("GET", "/users/nobody")).toEqual(MISSING);
  });

  test("a duplicate name is 400 and names the field, on creating and on renaming", async () => {
    expect(await call("POST", "/users", { name: "ada" })).toEqual(DUPLICATE);
    await call("POST", "/users", { name: "bo" });
    expect(await call("PUT", "/users/bo", { name: "ada" })).toEqual(DUPLICATE);
    expect(await call("PUT", "/users/bo", { name: "cy" })).toEqual([200, expect.objectContaining({ name: "cy" })]);
  });

  test("changing or deleting what does not exist is 404", async () => {
    expect(await call("PUT", "/users/nobody", { name: "x" })).toEqual(MISSING);
    expect(await call("DELETE", "/users/nobody")).toEqual(MISSING);
    expect(await call("PUT", "/events/none", { name: "x", address: "x", schedule: "2030-01-01T00:00:00Z" })).toEqual(
      MISSING,
    );
    expect(await call("DELETE", "/events/none")).toEqual(MISSING);
  });

  test("a long name and a malformed time are 400, and a time comes back in UTC", async () => {
    const event = { name: "fair", host: "ada", schedule: "1889-07-27T23:59:59-07:00" };
    expect(await call("POST", "/events", { ...event, name: "x".repeat(51) })).toEqual([
      400,
      failure({ field: "name" }),
    ]);
    expect((await call("POST", "/events", { ...event, schedule: "next week" }))[0]).toBe(400);
    expect(await call("POST", "/events", event)).toMatchObject([
      201,
      { schedule: "1889-07-28T06:59:59+00:00", host: { name: "ada" } },
    ]);
  });

  test("an event's host cannot be deleted, and another user can", async () => {
    expect((await call("DELETE", "/users/ada"))[0]).toBe(400);
    expect(await call("DELETE", "/users/cy")).toMatchObject([200, { name: "cy" }]);
    expect(await call("GET", "/users")).toMatchObject([200, [{ name: "ada" }]]);
    expect(await call("GET", "/events")).toMatchObject([200, [{ name: "fair" }]]);
  });
});

describe("its OpenAPI document", async () => {
  const [, document] = await call("GET", "/openapi.json");

  test("is valid", async () => {
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  });

  test("generates a client that has real types, and works", async () => {
    const folder = writeProject({
      "package.json": '{"type": "module"}',
      "openapi.json": JSON.stringify(document),
      "main.ts": `
        import * as api from "./client.js";
        Object.assign(api.defaults, { baseUrl: "${origin}", headers: { authorization: "${authorization}" } });
        const created = await api.createUser({ name: "generated" });
        const found = await api.userByName("generated");
        const name: string = found.status === 200 ? found.data.name : "";
        // @ts-expect-error A user has no such field.
        found.status === 200 && found.data.age;
        console.log(created.status, name);`,
    });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
    const run = (program: string, ...args: string[]) =>
      promisify(execFile)(program, args, { cwd: folder }).catch((error) => expect.fail(error.stdout + error.stderr));
    await run("node_modules/.bin/oazapfts", "openapi.json", "client.ts");
    await run(
      "node_modules/.bin/tsc",
      "--strict",
      "--skipLibCheck",
      "--module",
      "preserve",
      "--target",
      "es2022",
      "main.ts",
    );
    expect((await run(process.execPath, "main.js")).stdout).toBe("201 generated\n");
  });
});
