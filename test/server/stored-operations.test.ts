import { createHash } from "node:crypto";
import { parse, print } from "graphql";
import { describe, expect, test } from "vitest";
import { bearer, SECRET } from "../support/gateway.js";
import { library } from "./support.js";

const { serve } = await library();
const AUTHORS = "query Authors { Author { name } }\n";
const operations = {
  "authors.graphql": AUTHORS,
  "books/find.graphql": `query Find($title: String) { Book(filter: {title: {eq: $title}}) { ...Facts } }
    mutation Burn { delete_Book { id } }`,
  "fragments.graphql": "fragment Facts on Book { year title }",
  "empty.graphql": "# nothing yet",
};
const roles = { app: { types: { Book: { select: true } }, storedOnly: true } };
const api = await serve({ operations, config: { auth: { jwt: { secret: SECRET }, roles } } });
const asApp = await bearer({ role: "app" });
const ask = (body: object, headers = {}) =>
  api.send("POST", "/graphql", { variables: { title: "Emma" }, ...body }, headers);
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");
const persisted = (text: string) => ({ extensions: { persistedQuery: { version: 1, sha256Hash: sha256(text) } } });
const EMMA = { Book: [{ year: 1815, title: "Emma" }] };
const TYPED = print(
  parse(`query Find($title: String) { Book(filter: {title: {eq: $title}}) { ...Facts __typename } }
    fragment Facts on Book { year title __typename }`),
);

describe("a stored operation", () => {
  test("runs by its name, by POST or GET", async () => {
    expect((await ask({ operationName: "Find" })).data).toEqual(EMMA);
    expect((await ask({ documentId: "Find" })).data).toEqual(EMMA);
    expect((await api.send("GET", "/graphql?operationName=Authors")).data).toEqual({ Author: [{ name: "Austen" }] });
    expect((await api.send("GET", "/graphql?operationName=Burn")).status).toBe(405);
    expect((await ask({ operationName: "Missing" })).code).toBe("BAD_REQUEST");
  });

  test("runs by the hash of its file", async () => {
    expect((await ask({ documentId: `sha256:${sha256(AUTHORS)}` })).data).toEqual({ Author: [{ name: "Austen" }] });
    const both = persisted(operations["books/find.graphql"]);
    expect((await ask({ ...both, operationName: "Find" })).data).toEqual(EMMA);
    expect((await ask(both)).code).toBe("BAD_REQUEST");
  });

  test("runs by Apollo Client's hash, with the __typename that it adds", async () => {
    expect((await ask(persisted(TYPED), asApp)).data).toEqual({ Book: [{ ...EMMA.Book[0], __typename: "Book_Type" }] });
  });

  test("runs by the hash of Codegen's sorted form", async () => {
    const sorted =
      "fragment Facts on Book { title year } query Find($title: String) { Book(filter: {title: {eq: $title}}) { ...Facts } }";
    expect((await ask(persisted(sorted), asApp)).data).toEqual(EMMA);
  });
});

test("another document is known by its hash once it has been sent with it", async () => {
  const query = "{ Author { name __typename } }";
  expect((await ask(persisted(query))).error.message).toBe("PersistedQueryNotFound");
  await ask({ ...persisted(query), query: "{ __typename }" });
  expect((await ask(persisted(query))).code).toBe("PERSISTED_QUERY_NOT_FOUND");
  await ask({ ...persisted(query), query });
  expect((await ask(persisted(query))).data.Author).toHaveLength(1);
});

describe("a storedOnly role", () => {
  test("may send a stored operation in full", async () => {
    expect((await ask({ query: TYPED }, asApp)).data.Book).toHaveLength(1);
  });

  test.each([
    ["another query", "{ Book { title } }"],
    ["introspection", "{ __schema { types { name } } }"],
    ["a stored name on another query", "query Find { Book { title } }"],
    ["a stored query with another fragment", TYPED.replace("year", "copies")],
  ])("may not send %s, whole or by a hash that admin made known", async (_, query) => {
    await ask({ ...persisted(query), query });
    expect((await ask({ query }, asApp)).code).toBe("FORBIDDEN");
    expect((await ask(persisted(query), asApp)).code).toBe("FORBIDDEN");
  });

  test("still needs the grants", async () => {
    expect((await ask({ operationName: "Authors" }, asApp)).code).toBe("FORBIDDEN");
    expect((await ask({ operationName: "Burn" }, asApp)).code).toBe("FORBIDDEN");
  });
});

test.each([
  ["query A {\n  Book { titel } }", /Cannot query field "titel".*\n\n.*a\.graphql:2:10\n/],
  ["query A { Book {", /Syntax Error.*\n\n.*a\.graphql:1:17/],
  ["{ Book { id } }", /needs a name.*\n\n.*a\.graphql:1:1/],
  ["query A { Book { id } } query A { Author { id } }", /A is defined twice/],
  ["query A { Book { ...Lost } }", /Unknown fragment "Lost"/],
])("the start stops at the stored document %j, and says where", async (text, message) => {
  await expect(serve({ operations: { "a.graphql": text } })).rejects.toThrow(message);
});
