import { describe, expect, test } from "vitest";
import { library } from "../server/support.js";
import { bearer, SECRET } from "../support/gateway.js";

const { serve } = await library();
const operations = {
  "books.graphql": `
    query Book($title: String!) { Book(filter: {title: {eq: $title}}) { title } }
    query Count { Book_aggregate { count } }
    query Search($year: Int = 0, $lent: Boolean!) { Book(filter: {year: {gt: $year}, lent: {eq: $lent}}) { title } }
    query Among($titles: [String!]) { Book(filter: {title: {in: $titles}}, order: {title: {dir: ASC}}) { title } }
    query Filtered($filter: FilterBook) { Book(filter: $filter) { title } }
    query Two { Book { id } Author { id } }
    mutation Add($title: String!, $copies: Int64) { insert_Book(data: [{title: $title, copies: $copies}]) { title copies } }
    mutation Remove($title: String!) { delete_Book(filter: {title: {eq: $title}}) { id } }`,
};
const routes = [
  { method: "GET", path: "/books/*title", operation: "Book", single: true },
  { method: "GET", path: "/books/count", operation: "Count" },
  { method: "GET", path: "/after/:year", operation: "Search" },
  { method: "GET", path: "/among", operation: "Among" },
  { method: "GET", path: "/books", operation: "Filtered" },
  { method: "PUT", path: "/books/:title", operation: "Add", status: 201, single: true },
  { method: "DELETE", path: "/books/:title", operation: "Remove", status: 204, single: true },
];
const api = await serve({ operations, config: { routes } });
const get = async (path: string) => (await api.send("GET", path)).body;

describe("a route", () => {
  test("converts path and query values by their variables' types", async () => {
    expect(await get("/after/1816?lent=false")).toEqual([{ title: "Persuasion" }]);
    expect(await get("/among?titles=Emma&titles=Persuasion")).toHaveLength(2);
    expect(await get("/among?titles=Emma")).toHaveLength(1);
    expect(await get(`/books?filter=${encodeURIComponent('{"lent":{"eq":true}}')}`)).toEqual([{ title: "Emma" }]);
  });

  test("decodes its path, keeps every digit, and replies with its own status", async () => {
    const added = await api.send("PUT", "/books/1984%2F%C3%A9%3A%20x?copies=9007199254740993");
    expect([added.status, added.text]).toEqual([201, '{"title":"1984/é: x","copies":9007199254740993}']);
    expect(await get("/books/1984/é: x")).toEqual({ title: "1984/é: x" });
    const removed = await api.send("DELETE", "/books/1984%2F%C3%A9%3A%20x");
    expect([removed.status, removed.text]).toEqual([204, ""]);
  });

  test("with a literal goes before one with a variable", async () => {
    expect(await get("/books/count")).toEqual({ count: 2 });
  });

  test.each([
    ["GET", "/after/soon?lent=true", undefined, 400, "$year"],
    ["GET", "/after/1800?lent=yes", undefined, 400, "$lent"],
    ["GET", "/after/1800", undefined, 400, "$lent"],
    ["GET", "/among?title=Emma", undefined, 400, "did you mean 'titles'?"],
    ["GET", "/among?__globals__={}", undefined, 400, "__globals__"],
    ["GET", "/books/%E0%A4", undefined, 400, "percent"],
    ["PUT", "/books/One", { title: "Other" }, 400, "twice"],
    ["PUT", "/books/One", [], 400, "JSON object"],
    ["POST", "/books/Emma", undefined, 405, "PUT"],
    ["GET", "/books/Unwritten", undefined, 404, "Nothing"],
  ])("answers %s %s %j with %i and the error", async (method, path, payload, status, words) => {
    const reply = await api.send(method, path, payload);
    expect([reply.status, reply.body.message]).toEqual([status, expect.stringContaining(words)]);
  });

  test("runs with the caller's rights, and is described only to those who may use it", async () => {
    const roles = { borrower: { types: { Book: { select: { where: ".lent" } } } } };
    const guarded = await serve({
      operations,
      development: false,
      config: { routes, auth: { jwt: { secret: SECRET }, roles } },
    });
    const headers = await bearer({ role: "borrower" });
    const statusOf = async (method: string, path: string, as = headers) =>
      (await guarded.send(method, path, undefined, as)).status;
    expect([await statusOf("GET", "/books/Emma"), await statusOf("GET", "/books/Persuasion")]).toEqual([200, 404]);
    expect([await statusOf("DELETE", "/books/Emma"), await statusOf("GET", "/books/Emma", {})]).toEqual([403, 401]);
    expect((await guarded.send("GET", "/openapi.json")).body.paths).toEqual({});
    const { text } = await guarded.send("GET", "/openapi.json", undefined, headers);
    expect([text.includes('"Search"'), text.includes('"Remove"')]).toEqual([true, false]);
  });
});

test("a route can be bound to an .edgeql file, for the roles that are granted its field", async () => {
  const files = { "since.edgeql": "select Book { title, author: { name } } filter .year > <int32>$year" };
  const auth = { jwt: { secret: SECRET }, roles: { reader: { fields: ["Query.since"], storedOnly: true } } };
  const config = { auth, routes: [{ method: "GET", path: "/since/:year", operation: "since" }] };
  const guarded = await serve({ operations: files, development: false, config });
  const { body } = await guarded.send("GET", "/since/1816", undefined, await bearer({ role: "reader" }));
  expect(body).toEqual([{ title: "Persuasion", author: { name: "Austen" } }]);
  expect((await guarded.send("GET", "/since/1816")).status).toBe(401);
});

test.each([
  [{ method: "DELETE", path: "/books/:name/", operation: "Remove" }, "clashes with DELETE /books/:title"],
  [{ method: "GET", path: "/metrics", operation: "Count" }, "one of the gateway's own"],
  [{ method: "GET", path: "/x", operation: "Cuont" }, "did you mean 'Count'?"],
  [{ method: "GET", path: "/x", operation: "Two" }, "exactly one root field"],
  [{ method: "GET", path: "/x/:title", operation: "Remove" }, "is a mutation"],
  [{ method: "GET", path: "/x/:titel", operation: "Book" }, "no variable $titel"],
  [{ method: "GET", path: "/x/*title/y", operation: "Book" }, "must come last"],
])("the start stops at the route %j", async (route, message) => {
  await expect(serve({ operations, config: { routes: [...routes, route] } })).rejects.toThrow(message);
});
