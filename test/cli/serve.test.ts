import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test, vi } from "vitest";
import { SCHEMA, SEED } from "../server/support.js";
import { onGel } from "../support/database.js";
import { databaseFlags, startGelway, writeProject } from "../support/project.js";

const flags = await databaseFlags(SCHEMA, SEED);
const folder = writeProject({
  "gelway.config.mjs": 'export default { auth: { basic: [{ username: "ops", password: "secret", role: "admin" }] } };',
});
const server = await startGelway(folder, ["serve", ...flags], { env: { NODE_OPTIONS: "--max-old-space-size=256" } });
const admin = { authorization: `Basic ${btoa("ops:secret")}` };
const AUTHORS = { data: { Author: [{ name: "Austen" }] } };

async function post(path: string, body: string) {
  const headers = { ...admin, "content-type": "application/json" };
  return (await fetch(server.origin + path, { method: "POST", headers, body })).text();
}

test("serve gives a caller without credentials nothing, and warns of that in a JSON log", async () => {
  expect((await server.graphql("{ Author { name } }")).errors[0].extensions.code).toBe("GRAPHQL_VALIDATION_FAILED");
  const [first] = server.output.stderr.split("\n");
  expect(JSON.parse(first)).toMatchObject({ level: 40, msg: expect.stringContaining("No role is granted anything") });
});

describe("with a heap of 256 MB", () => {
  const LEVELS = 100_000;
  const nested = (open: string, core: string, close: string) => open.repeat(LEVELS) + core + close.repeat(LEVELS);
  const list = (count: number, text: (index: number) => string) =>
    Array.from({ length: count }, (_, n) => text(n)).join(" ");
  const document = (query: string) => JSON.stringify({ query });

  test.each([
    ["a body of 50 MB", "/graphql", () => document(" ".repeat(50e6)), "limits.bodyBytes"],
    ["nested fields", "/graphql", () => document(nested("{a", "", "}")), "limits.depth"],
    [
      "a nested argument",
      "/graphql",
      () => document(`{Book(filter:${nested("{not:", "{}", "}")}){id}}`),
      "limits.depth",
    ],
    [
      "a nested variable",
      "/graphql",
      () => `{"query":"{__typename}","variables":{"f":${nested('{"not":', "{}", "}")}}}`,
      "limits.depth",
    ],
    [
      "nested EdgeQL",
      "/branch/main/edgeql",
      () => document(`select ${nested("(", "1", ")")}`),
      // Gel's parser may still be at work when the time is up.
      onGel ? /"error".*(nest|deep|recursion|timeout)/ : /"error".*(nest|deep|recursion)/,
    ],
    [
      "a fragment bomb",
      "/graphql",
      () =>
        document(
          `{...F0} ${list(60, (n) => `fragment F${n} on Query {...F${n + 1} ...F${n + 1}}`)} fragment F60 on Query {__typename}`,
        ),
      "limits.fields",
    ],
    ["100,000 aliases", "/graphql", () => document(`{Book {${list(LEVELS, (n) => `a${n}:id`)}}}`), "limits.fields"],
    [
      "a batch of large documents",
      "/graphql",
      () => `[${Array(50).fill(document(`{Book(first:[${"0 ".repeat(70_000)}]){id}}`))}]`,
      "limits.fields",
    ],
    [
      "a long alias that every row would repeat",
      "/graphql",
      () => document(`{__schema{types{fields{${"a".repeat(4e6)}:name}}}}`),
      "limits.responseBytes",
    ],
    ["millions of comments", "/graphql", () => document(`${"#\n".repeat(2.5e6)}{__typename}`), "limits.fields"],
    [
      "millions of empty objects",
      "/graphql",
      () => `{"query":"{__typename}","variables":{"f":[1.0${",{}".repeat(2.6e6)}]}}`,
      "limits.bodyBytes",
    ],
  ])("it refuses %s, and answers the next request", async (_, path, body, words) => {
    expect(await post(path, body())).toMatch(words);
    expect(await server.graphql("{ Author { name } }", {}, admin)).toEqual(AUTHORS);
  });

  test("it outlives more distinct documents than the heap could hold", async () => {
    const padding = `{ Book(filter: {year: {in: [${"0 ".repeat(10_000)}]}}) { nothing } }`;
    for (let n = 0; n < 150; n++)
      expect(await post("/graphql", document(`query Q${n} ${padding}`))).toContain("nothing");
    expect(await server.graphql("{ Author { name } }", {}, admin)).toEqual(AUTHORS);
  });

  test("it answers while hundreds of connections send nothing more", async () => {
    const sockets = Array.from({ length: 400 }, () => connect(Number(new URL(server.url).port), "127.0.0.1"));
    await Promise.all(sockets.map((socket) => once(socket, "connect")));
    const head = "POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Length: 7000000\r\n\r\n{";
    for (const socket of sockets) socket.write(head);
    expect(await server.graphql("{ Author { name } }", {}, admin)).toEqual(AUTHORS);
    for (const socket of sockets) socket.destroy();
  });
});

test("a connection that sends thousands of requests ahead is dropped", async () => {
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").on("error", () => {});
  socket.resume().write("GET /readyz HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(5000));
  await new Promise((resolve) => socket.on("close", resolve));
  expect(socket.bytesRead).toBeLessThan(100_000);
  expect(await server.graphql("{ Author { name } }", {}, admin)).toEqual(AUTHORS);
});

test("on SIGTERM a running request finishes, no new one is taken, and the status is 0", async () => {
  const body = JSON.stringify({ query: "{ Author { name } }" });
  const socket = connect(Number(new URL(server.url).port), "127.0.0.1").setEncoding("utf8");
  const head = [
    `Authorization: ${admin.authorization}`,
    "Content-Type: application/json",
    `Content-Length: ${body.length}`,
  ];
  socket.write(`POST /graphql HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n${head.join("\r\n")}\r\n\r\n`);
  await once(socket, "data");
  const ended = server.stop("SIGTERM");
  await vi.waitFor(() => expect(fetch(`${server.origin}/healthz`)).rejects.toThrow(), 20_000);
  socket.write(body);
  expect((await socket.toArray()).join("")).toContain("Austen");
  expect((await ended).status).toBe(0);
});
