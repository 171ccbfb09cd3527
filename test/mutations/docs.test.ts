import { afterAll, expect, test } from "vitest";
import { socketClient } from "../live/clients.js";
import { blocks } from "../support/docs.js";
import { startGateway } from "../support/gateway.js";

const gateway = await startGateway(blocks("sample-data", "gel")[0], blocks("sample-data", "edgeql")[0]);
afterAll(() => gateway.close());

test("the example of docs/live-queries.md runs", async () => {
  const results = socketClient(gateway.url).iterate({ query: blocks("live-queries", "graphql")[0] });
  expect((await results.next()).value).toEqual({ data: { Movie: [{ title: "Orbit" }] } });
  await results.return();
});

const answers = blocks("mutations", "json");

test.each(blocks("mutations", "graphql").map((query, index) => ({ query, index })))(
  "docs/mutations.md shows the true answer of example $index",
  async ({ query, index }) => {
    expect((await gateway.graphql(query)).body).toEqual({ data: JSON.parse(answers[index]) });
  },
);
