import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { Shortcut } from "../../src/server/shortcut.js";
import { createDatabase } from "../support/database.js";
import { bearer, SECRET, serveDatabase, type TestGateway } from "../support/gateway.js";

const SCHEMA = `
  global reader: str;
  type Note { required text: str { constraint exclusive; } required owner: str; size: int64; me := global reader; }`;
const SEED = `insert Note { text := 'mine', owner := 'ann', size := 9007199254740993 }; insert Note { text := 'yours', owner := 'bob' }`;

const config = {
  auth: {
    jwt: { secret: SECRET },
    globals: { reader: "sub" },
    roles: {
      anonymous: {},
      member: { types: { Note: { select: { where: ".owner ?= global reader" } } }, fields: ["Query.caller"] },
      kiosk: { extends: "member", storedOnly: true },
    },
  },
  limits: { responseBytes: 400 },
  extend: {
    typeDefs: "extend type Query { caller: String, context: [String] }",
    resolvers: {
      Query: {
        context: (_, __, context) => Object.keys(context).sort(),
        caller: async (_, __, { role, claims, request, params, db }) =>
          [
            role,
            claims.sub,
            request.headers.get("accept"),
            params.query,
            await db.queryJSON("select global reader"),
          ].join(),
      },
    },
  },
};

const NOTES =
  'query Notes($text: String = "%") { Note(filter: {text: {like: $text}}, order: {text: {dir: ASC}}) { text size me } }';
const TWO = "query A { Note_aggregate { count } } query B { __typename }";
const DUPLICATE = 'mutation { insert_Note(data: [{text: "mine", owner: "ann"}]) { text } }';
const TOUCH = 'mutation { update_Note(filter: {text: {eq: "mine"}}, data: {owner: {set: "ann"}}) { text } }';
const LARGE = `{ Note { ${Array.from({ length: 30 }, (_, index) => `text${index}: text`).join(" ")} } }`;

const BODIES = [
  { query: NOTES },
  { query: NOTES, variables: { text: "y%" }, operationName: "Notes" },
  { query: NOTES, variables: null, operationName: null, extensions: { clientLibrary: { name: "any" } } },
  { query: NOTES, variables: { text: 5 } },
  { query: NOTES, variables: [] },
  { query: NOTES, operationName: "Other" },
  { query: NOTES, extensions: "none" },
  { query: NOTES, unknown: 1 },
  { query: NOTES, globals: { "default::reader": "bob" } },
  { query: NOTES, variables: { __globals__: { "default::reader": "bob" } } },
  { query: TWO, operationName: "A" },
  { query: TWO, operationName: "B" },
  { query: TWO },
  { query: DUPLICATE },
  { query: TOUCH },
  { query: LARGE },
  { query: "{ caller }" },
  { query: "{ context }" },
  [{ query: NOTES }, { query: TWO, operationName: "B" }],
];
const ACCEPTS = ["*/*", "application/graphql-response+json, application/json;q=0.9", "text/event-stream", "image/png"];

describe("the short cut for known operations", () => {
  let short: TestGateway;
  let long: TestGateway;
  let pluginCalls = 0;
  const run = vi.spyOn(Shortcut.prototype, "run");

  beforeAll(async () => {
    const database = await createDatabase(SCHEMA, SEED);
    const plugins = [{ onExecute: () => void pluginCalls++ }];
    short = await serveDatabase(database, { config, development: false });
    long = await serveDatabase(database, { config: { ...config, plugins }, development: false });
  });
  afterAll(() => Promise.all([short.close(), long.close()]));

  async function answer(gateway: TestGateway, body: unknown, headers: Record<string, string>) {
    const {
      status,
      text,
      headers: received,
    } = await gateway.send("POST", "/graphql", body, { "x-request-id": "1", ...headers });
    return { status, text, headers: [...received].filter(([name]) => name !== "date") };
  }

  it("answers every caller as the long way does, after admin has made each operation known", async () => {
    const callers = [
      { role: "admin" },
      { role: "member", sub: "ann" },
      { role: "member", sub: "bob" },
      { role: "kiosk" },
    ];
    for (const credentials of [...(await Promise.all(callers.map(bearer))), {}, { authorization: "Bearer forged" }]) {
      for (const accept of ACCEPTS) {
        for (const body of BODIES) {
          const headers = { ...credentials, accept };
          const expected = await answer(long, body, headers);
          await answer(short, body, headers);
          expect(await answer(short, body, headers), JSON.stringify({ body, headers })).toEqual(expected);
        }
      }
    }
    const outcomes = await Promise.all(run.mock.results.map(({ value }) => value));
    expect(outcomes.filter(({ reply }) => reply).length).toBeGreaterThan(50);
    expect(outcomes.filter(({ settled }) => settled).length).toBeGreaterThan(10);
  });

  it("does not run a known mutation over GET", async () => {
    const headers = await bearer({ role: "admin" });
    await short.graphql(TOUCH, undefined, headers);
    expect((await short.send("GET", `/graphql?query=${encodeURIComponent(TOUCH)}`, undefined, headers)).status).toBe(
      405,
    );
  });

  it("leaves every request to a user's plugin", async () => {
    const [before, headers] = [pluginCalls, await bearer({ role: "admin" })];
    for (let turn = 0; turn < 3; turn++) await long.graphql(NOTES, undefined, headers);
    expect(pluginCalls).toBe(before + 3);
  });
});
