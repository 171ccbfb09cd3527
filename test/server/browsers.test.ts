import { once } from "node:events";
import { createServer, get } from "node:http";
import { describe, expect, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { bearer, SECRET } from "../support/gateway.js";
import { library } from "./support.js";

const { serve, database } = await library();
const api = await serve({
  config: { auth: { jwt: { secret: SECRET }, roles: { reader: { types: { Book: { select: true } } } } } },
});
const WRITE = 'mutation { insert_Author(data: [{name: "Intruder"}]) { id } }';
const authors = () => database.queryJSON("select count(Author)");

describe("the host check", () => {
  const statusAs = (origin: string, host: string) =>
    new Promise((resolve) =>
      get(`${origin}/graphql?query={__typename}`, { headers: { host } }, (reply) => resolve(reply.resume().statusCode)),
    );

  test("refuses a name that another site could point here", async () => {
    for (const host of ["rebound.example:4000", "localhost.example", "127.0.0.1.example"]) {
      expect(await statusAs(api.origin, host)).toBe(403);
    }
    for (const host of ["localhost:4000", "app.localhost", "[::1]:4000"])
      expect(await statusAs(api.origin, host)).toBe(200);
  });

  test("is for development only", async () => {
    expect(await statusAs((await serve({ development: false })).origin, "api.example")).toBe(200);
  });
});

describe("CORS", () => {
  const origin = "https://app.example";

  test("lets in a listed origin, and no other", async () => {
    const open = await serve({ config: { cors: { origins: [origin] } } });
    const asked = {
      origin,
      "access-control-request-method": "POST",
      "access-control-request-headers": "authorization",
    };
    const preflight = await open.send("OPTIONS", "/graphql", undefined, asked);
    expect(preflight.status).toBe(204);
    expect(preflight.headers.get("access-control-allow-headers")).toBe("authorization");
    expect((await open.graphql("{ __typename }", {}, { origin })).headers.get("access-control-allow-origin")).toBe(
      origin,
    );
    for (const other of ["https://app.example.org", "null"]) {
      const refused = await open.graphql(WRITE, {}, { origin: other });
      expect([refused.code, refused.headers.get("access-control-allow-origin")]).toEqual(["FORBIDDEN", null]);
    }
  });

  test('with "*", lets no form use the password or the cookies that a browser has saved', async () => {
    const open = await serve({
      development: false,
      operations: { "touch.graphql": "mutation Touch { update_Mirror(data: {zero: {set: 0}}) { zero } }" },
      config: {
        cors: { origins: ["*"] },
        auth: { basic: [{ username: "ops", password: "secret", role: "admin" }] },
        routes: [{ method: "POST", path: "/touch", operation: "Touch" }],
      },
    });
    const basic = { origin, authorization: `Basic ${btoa("ops:secret")}` };
    const status = async (headers: object) => (await open.send("POST", "/touch", undefined, headers)).status;
    expect(await status(basic)).toBe(403);
    expect(await status({ ...basic, "content-type": "application/x-www-form-urlencoded" })).toBe(403);
    expect(await status({ origin, cookie: "session=1" })).toBe(403);
    expect(await status({ ...basic, "content-type": "application/json" })).toBe(200);
  });

  test('with "*" in development, makes other sites anonymous instead of admin', async () => {
    const open = await serve({ config: { cors: { origins: ["*"] } } });
    const reply = await open.graphql("{ Book { title } }", {}, { origin });
    expect([reply.code, reply.headers.get("access-control-allow-origin")]).toEqual(["GRAPHQL_VALIDATION_FAILED", "*"]);
  });
});

test("a mutation is refused over GET, and in the bodies that a form can send", async () => {
  expect((await api.send("GET", `/graphql?${new URLSearchParams({ query: WRITE })}`)).status).toBe(405);
  for (const type of ["text/plain", "application/x-www-form-urlencoded", "multipart/form-data; boundary=x"]) {
    expect((await api.send("POST", "/graphql", { query: WRITE }, { "content-type": type })).status).toBe(415);
  }
  expect(await authors()).toBe("[1]");
});

test("GraphiQL is off in production unless it is enabled", async () => {
  const page = async (graphiql?: boolean) =>
    (await serve({ development: false, config: { graphiql } })).send("GET", "/branch/main/graphql/explore");
  expect((await page()).status).toBe(404);
  expect((await page(true)).headers.get("content-type")).toContain("text/html");
});

test("with GraphiQL off, a client that prefers HTML is told so, unless it sends an operation", async () => {
  const { send } = await serve({ development: false });
  const get = (path: string) => send("GET", path, undefined, { accept: "text/html, */*;q=0.8" });
  expect(await get("/graphql")).toMatchObject({ status: 404, error: { message: expect.stringContaining("graphiql") } });
  expect((await get("/graphql?query={__typename}")).data).toEqual({ __typename: "Query" });
});

test.each([
  ["/graphql", "/graphql"],
  ["/graphql/", "/graphql"],
  ["/branch/main/graphql/explore", "/branch/main/graphql"],
  ["/db/main/graphql/explore/", "/db/main/graphql"],
])("GraphiQL at %s calls %s", async (path, expected) => {
  const { text } = await api.send("GET", path, undefined, { accept: "text/html" });
  const [, endpoint] = /"endpoint":"([^"]*)"/.exec(text.slice(-5000));
  expect(new URL(endpoint, api.origin + path).pathname).toBe(expected);
});

test("GraphiQL's examples come from the schema that a caller without credentials has, and they run", async () => {
  const examplesOf = async (gateway) => {
    const { text } = await gateway.send("GET", "/graphql", undefined, { accept: "text/html" });
    return JSON.parse(/"defaultQuery":("(?:[^"\\]|\\.)*")/.exec(text.slice(-5000))[1]);
  };
  const query = await examplesOf(api);
  expect(query.match(/^\w+ \w+/gm)).toEqual([
    "query List",
    "query Find",
    "query Count",
    "mutation Add",
    "subscription Watch",
  ]);
  for (const operationName of ["List", "Find", "Count", "Add"]) {
    expect((await api.send("POST", "/graphql", { query, operationName })).error).toBeUndefined();
  }
  expect(await examplesOf(await serve({ development: false, config: { graphiql: true } }))).not.toContain("Book");
  const roles = { anonymous: { storedOnly: true, types: { Book: true } } };
  expect(
    await examplesOf(await serve({ development: false, config: { graphiql: true, auth: { roles } } })),
  ).not.toContain("Book");
});

describe("in Chromium", async () => {
  const browser = await launchBrowser();

  test("GraphiQL runs a query with a token, and makes no outside request", async () => {
    const page = await browser.newPage();
    const outside: string[] = [];
    page.on(
      "request",
      (request) => /^http/.test(request.url()) && !request.url().startsWith(api.origin) && outside.push(request.url()),
    );
    page.on("console", (message) => message.text().includes("Content Security Policy") && outside.push(message.text()));
    const headers = JSON.stringify(await bearer({ role: "reader" }));
    await page.addInitScript((value) => localStorage.setItem("graphiql:headers", value), headers);
    await page.goto(
      `${api.origin}/branch/main/graphql/explore?${new URLSearchParams({ query: "query Titles { Book { title } }" })}`,
    );
    await page.locator(".graphiql-query-editor").getByText("Titles").waitFor();
    await page.locator(".graphiql-execute-button").click();
    await page.locator(".graphiql-response").getByText("Persuasion").waitFor();
    expect(api.logs).toContainEqual(expect.objectContaining({ operation: "Titles", role: "reader" }));
    expect(outside).toEqual([]);
    await page.close();
  });

  test("a page on another site can neither read nor write", async () => {
    const site = createServer((_, response) => response.end("<!doctype html>"));
    await once(site.listen(0, "127.0.0.1"), "listening");
    const page = await browser.newPage();
    await page.goto(`http://localhost:${site.address().port}`);
    const before = api.logs.length;
    const outcomes = await page.evaluate(
      async ({ url, body }) => {
        const attempt = (init, search = "") =>
          fetch(url + search, init).then(
            (reply) => reply.text(),
            () => "blocked",
          );
        const outcomes = [
          await attempt({}, "?query={Book{title}}"),
          await attempt({ mode: "no-cors" }, "?query={Book{title}}"),
          await attempt({ method: "POST", headers: { "content-type": "application/json" }, body }),
          await attempt({ method: "POST", mode: "no-cors", body }),
        ];
        document.body.innerHTML = `<form method="post" action="${url}"><input name="query"><button>Send</button></form>`;
        document.querySelector("input").value = JSON.parse(body).query;
        return outcomes;
      },
      { url: api.url, body: JSON.stringify({ query: WRITE }) },
    );
    await Promise.all([page.waitForResponse(api.url), page.click("button")]);
    await page.close();
    site.close();
    expect(outcomes.join()).not.toContain("Emma");
    const statuses = api.logs
      .slice(before)
      .flatMap(({ method, status }) => (method === "GET" && status === 404 ? [] : status));
    expect(statuses.length).toBeGreaterThanOrEqual(5);
    expect(new Set(statuses)).toEqual(new Set([403]));
    expect(await authors()).toBe("[1]");
  });
});
