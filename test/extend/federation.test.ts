import { composeServices } from "@theguild/federation-composition";
import { parse } from "graphql";
import { afterAll, describe, expect, test } from "vitest";
import { callers, configWith, headersOf, POSTS, schema, seed } from "../rights/world.js";
import { createDatabase } from "../support/database.js";
import { serveDatabase } from "../support/gateway.js";
import { noting } from "../support/statements.js";

const statements: string[] = [];
const world = await serveDatabase(noting(await createDatabase(schema, seed), statements), {
  config: { ...configWith(), federation: true },
  development: false,
});
afterAll(() => world.close());
const [admin] = callers;
const posts = JSON.parse(await world.database.queryJSON("select Post { id, title } order by .title"));

const ENTITIES = `query($all: [_Any!]!) {
  _entities(representations: $all) { __typename ... on Post { title author { name } } ... on User { name } } }`;
const entities = async (caller, all) => world.graphql(ENTITIES, { all }, await headersOf(caller));

const OTHER_SUBGRAPH = parse(`
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key", "@interfaceObject", "@shareable"])
  type Query { trending: [Post!]!, page: PageInfo }
  type Post @key(fields: "id") @interfaceObject { id: ID!, views: Int }
  type User_Type @key(fields: "name") { name: String!, followers: Int }
  type PageInfo @shareable { hasNextPage: Boolean!, hasPreviousPage: Boolean!, startCursor: String, endCursor: String }
`);

describe.each(callers)("for $name", (caller) => {
  test("the subgraph composes with another that adds to its types", async () => {
    const { data } = await world.graphql("{ _service { sdl } }", {}, await headersOf(caller));
    const { errors, supergraphSdl } = composeServices([
      { name: "gel", url: "http://gel.test", typeDefs: parse(data._service.sdl) },
      { name: "other", url: "http://other.test", typeDefs: OTHER_SUBGRAPH },
    ]);
    expect(errors).toBeUndefined();
    expect(supergraphSdl).toMatch(/type Post_Type[^}]*views: Int/);
    expect(supergraphSdl.includes("password")).toBe(caller === admin);
  });

  test("entities are only the permitted rows", async () => {
    const { data } = await entities(
      caller,
      posts.map(({ id }) => ({ __typename: "Post", id })),
    );
    expect(data._entities.map((post) => post?.title)).toEqual(
      POSTS.map((title) => (caller.posts.includes(title) ? title : undefined)),
    );
  });

  test.runIf(caller.unmasked)("a masked key finds no entity", async () => {
    const { data } = await entities(
      caller,
      ["ann", "bob", "cat"].map((name) => ({ __typename: "User_Type", email: `${name}@example.com` })),
    );
    expect(data._entities.flatMap((user) => user?.name ?? [])).toEqual(caller.unmasked);
  });
});

test("entities of several types and keys are one statement, in the order asked", async () => {
  statements.length = 0;
  const { data } = await entities(admin, [
    { __typename: "User_Type", name: "bob" },
    { __typename: "Post_Type", id: posts[0].id.toUpperCase() },
    { __typename: "User_Type", name: "nobody" },
    { __typename: "PinnedPost_Type", title: "pinned" },
    { __typename: "User_Type", name: "bob" },
  ]);
  expect(statements).toHaveLength(1);
  expect(data._entities).toEqual([
    { __typename: "User_Type", name: "bob" },
    { __typename: "Post_Type", title: "ann-draft", author: { name: "ann" } },
    null,
    { __typename: "PinnedPost_Type", title: "pinned", author: { name: "cat" } },
    { __typename: "User_Type", name: "bob" },
  ]);
});

test("a faulty representation fails alone", async () => {
  const all = [
    { __typename: "Nothing" },
    { __typename: "User_Type" },
    { __typename: "Post", id: "1" },
    { __typename: "User_Type", name: "cat" },
  ];
  const { body } = await entities(admin, all);
  expect(body.data._entities).toEqual([null, null, null, { __typename: "User_Type", name: "cat" }]);
  expect(body.errors.map(({ extensions }) => extensions.code)).toEqual([
    "BAD_USER_INPUT",
    "BAD_USER_INPUT",
    "INVALID_VALUE",
  ]);
});
