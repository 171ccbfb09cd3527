import { afterAll, describe, expect, test } from "vitest";
import { blocks } from "../support/docs.js";
import { serveDatabase, startGateway } from "../support/gateway.js";

const gateway = await startGateway(blocks("sample-data", "gel")[0], blocks("sample-data", "edgeql")[0]);
afterAll(() => gateway.close());

describe.each(["queries", "pagination", "aggregates", "search", "functions", "scalars"])("docs/%s.md", (page) => {
  const answers = blocks(page, "json");

  test.each(blocks(page, "graphql").map((query, index) => ({ query, index })))(
    "shows the true answer of example $index",
    async ({ query, index }) => {
      expect((await gateway.graphql(query)).body).toEqual({ data: JSON.parse(answers[index]) });
    },
  );
});

test.each([
  ["ship storm", ["Harbour", "Orbit"]],
  ["ship AND storm", ["Harbour"]],
  ['"last ship"', ["Orbit"]],
  ["ship -storm", ["Orbit"]],
  ["storm's (end) & <b>: \\", ["Harbour"]],
  ["", []],
])("a search for %j finds %j", async (query, titles) => {
  const { data } = await gateway.graphql("query($query: String!) { Movie_search(query: $query) { node { title } } }", {
    query,
  });
  expect(data.Movie_search.map(({ node }) => node.title).toSorted()).toEqual(titles);
});

test("a function takes an object by id, and its default argument", async () => {
  const { id } = (await gateway.graphql('{ Person_one(name: "Bo") { id } }')).data.Person_one;
  const query = 'query($id: ID!) { a: fn_billed_as(person: $id) b: fn_billed_as(person: $id, prefix: "And ") }';
  expect((await gateway.graphql(query, { id })).data).toEqual({ a: "With Bo", b: "And Bo" });
});

test("docs/extending.md shows the true answer of its configuration", async () => {
  const { default: config } = await import(`data:text/javascript,${encodeURIComponent(blocks("extending", "js")[0])}`);
  const extended = await serveDatabase(gateway.database, { config, development: false });
  const { body } = await extended.graphql(blocks("extending", "graphql")[0]).finally(extended.close);
  expect(body).toEqual({ data: JSON.parse(blocks("extending", "json")[0]) });
});

test("a marker that is sent as null is the default one", async () => {
  const query = 'query($open: String) { Movie_search(query: "pilot") { highlight(field: plot, open: $open) } }';
  expect((await gateway.graphql(query, { open: null })).data.Movie_search[0].highlight).toContain("<b>pilot</b>");
});
