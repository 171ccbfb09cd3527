import fc from "fast-check";
import { buildClientSchema, getIntrospectionQuery } from "graphql";
import { afterAll, expect, test } from "vitest";
import { randomQuery } from "../support/random-query.js";
import { callers, headersOf, POSTS, startWorld, USERS } from "./world.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 80);
const [admin, , ann] = callers;

/** It changes all that ann may not read, and nothing that she may. */
const CHANGE_WHAT_IS_HIDDEN = `
  update User set { password := 'changed' };
  update User filter .name = 'bob' set { email := {}, salary := 99, bio := 'hates news', manager := {} };
  update User filter .name = 'cat' set { email := 'aaa@example.com', salary := {}, bio := {},
    manager := (select detached User filter .name = 'ann') { @since := 1 } };
  update Post filter .title in {'bob-draft', 'pinned'} set {
    title := 'a-' ++ .title, body := 'sailing', team := 'blue', author := (select User filter .name = 'cat') };
  update Comment filter .text = 'red-team' set { post := (select Post filter .title = 'a-pinned'), about := (select Memo limit 1) };
  update User set { bookmarks -= (select detached Post filter .title = 'red-team') };
  delete Post filter .title = 'red-team';
  insert PinnedPost { title := 'new', author := (select User filter .name = 'cat'), published := true, body := 'news' };
  update User filter .name = 'bob' set { bookmarks += (select PinnedPost { @stars := 2 }) };
  insert Memo { title := 'another' };
`;

const world = await startWorld();
afterAll(() => world.close());

test("a role's answers do not depend on what it may not read", async () => {
  const [asAnn, asAdmin] = await Promise.all([ann, admin].map(headersOf));
  const schema = buildClientSchema((await world.graphql(getIntrospectionQuery(), {}, asAnn)).data);
  const samples = {
    String: [...USERS, "red", "m", "%"],
    Int: [0, 1, 2, 10, 20, 30],
    Int64: [1, 2, 2020],
    Boolean: [true, false],
    ID: JSON.parse(await world.database.queryJSON("select (User union Entry).id")),
    title: [...POSTS, "%"],
    email: [...USERS.map((name) => `${name}@example.com`), "%"],
    query: ["news", "sailing"],
  };
  const queries = fc
    .sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: 15, numRuns: RUNS })
    .map((stream) => randomQuery(schema, (below) => stream.next().value % below, samples));
  const answer = async (query, headers) => {
    const { body } = await world.graphql(query, {}, headers);
    return { query, ...body };
  };
  const answers = async (headers, asked = queries) => {
    const all = [];
    for (const query of asked) all.push(await answer(query, headers));
    return all;
  };

  const before = await answers(asAnn);
  expect(before.filter(({ errors }) => errors)).toEqual([]);
  const seenByAdmin = await answers(asAdmin, queries.slice(0, 20));
  await world.database.execute(CHANGE_WHAT_IS_HIDDEN);

  expect(await answers(asAnn)).toEqual(before);
  // The queries are sharp enough to show the change to one who may see it.
  expect(await answers(asAdmin, queries.slice(0, 20))).not.toEqual(seenByAdmin);

  // A field of introspection sends the same query through standard execution.
  for (const { query, data } of before.slice(0, RUNS / 3)) {
    const standard = await answer(`{ __schema { __typename } ${query.slice(1)}`, asAnn);
    expect({ ...standard, query }).toEqual({ query, data: { __schema: { __typename: "__Schema" }, ...data } });
  }
}, 600_000);
