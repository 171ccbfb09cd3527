// How a filter or an order sees a link that is also selected. Where Gel 7.1's endpoint answers, it answers the same.
import { afterAll, describe, expect, test } from "vitest";
import { startGateway } from "../support/gateway.js";

const person = (name: string) => `(select detached Person filter .name = '${name}')`;
const gateway = await startGateway(
  `type Person { required name: str { constraint exclusive; } multi friends: Person; }
   type Movie { required title: str; multi cast: Person; director: Person; size := count(.cast); }`,
  `insert Person { name := 'ann' };
   insert Person { name := 'bob' };
   insert Person { name := 'cat', friends := (select detached Person) };
   insert Movie { title := 'all', cast := Person, director := ${person("ann")} };
   insert Movie { title := 'solo', cast := ${person("bob")}, director := ${person("bob")} };`,
);
afterAll(() => gateway.close());

const [ANN, BOB] = ['{name: {eq: "ann"}}', '{name: {eq: "bob"}}'];
const BY_NAME = "order: {name: {dir: ASC}}";
const BY_TITLE = "order: {title: {dir: ASC}}";

describe.each([
  ["passed through", ""],
  ["under standard execution", "__schema { __typename }"],
])("%s", (_, extra) => {
  async function expectTitles(args: string, selection: string, titles: string[]) {
    const { data, error } = await gateway.graphql(`{ Movie(${args}) { title ${selection} } ${extra} }`);
    expect(error).toBeUndefined();
    expect(data.Movie.map(({ title }) => title)).toEqual(titles);
  }

  test.each([
    [`filter: {cast: ${BOB}}`, `cast(filter: ${ANN}) { id }`, []],
    [`filter: {cast: ${BOB}}`, `cast(first: 1, ${BY_NAME}) { id }`, ["solo"]],
    [`filter: {cast: ${BOB}}`, `... on Movie { cast(last: 1, ${BY_NAME}) { id } }`, ["solo"]],
    ["filter: {cast: {exists: true}}", `cast(filter: ${ANN}) { id }`, ["all"]],
    [`filter: {director: ${BOB}}`, `director(filter: ${ANN}) { id }`, []],
    [`filter: {cast: {friends: ${BOB}}}`, `cast { friends(filter: ${ANN}) { id } }`, []],
    [`filter: {director: ${BOB}}`, "director(last: 1) { id }", ["solo"]],
    [`filter: {cast: {friends: ${BOB}}}`, `cast(last: 1, ${BY_NAME}) { friends(last: 1, ${BY_NAME}) { id } }`, ["all"]],
    ["order: {director: {name: {dir: DESC}}}", "director(last: 1) { id }", ["solo", "all"]],
    ["order: {director: {name: {dir: DESC}}}", `director(filter: ${ANN}) { id }`, ["all", "solo"]],
  ])("a root list with %s sees the link as %s narrows it", expectTitles);

  test.each([
    [`filter: {cast: ${BOB}}, ${BY_TITLE}`, "some: cast(first: 0) { id }", ["all", "solo"]],
    [`filter: {cast: ${BOB}}, ${BY_TITLE}`, "cast(first: 0) @skip(if: true) { id }", ["all", "solo"]],
    ["filter: {size: {eq: 3}}", "cast(first: 0) { id }", ["all"]],
    ["filter: {cast_count: {eq: 3}}", "cast(first: 0) { id }", ["all"]],
    [`filter: {cast_none: ${ANN}}`, "cast(first: 0) { id }", ["solo"]],
    ["order: {cast_count: {dir: ASC}}", "cast(first: 0) { id }", ["solo", "all"]],
  ])("a root list with %s sees the whole link beside %s", expectTitles);

  test("the last of a link are those by the whole of their own links", async () => {
    const order = "order: {friends_count: {dir: DESC}, name: {dir: DESC}}";
    const { data } = await gateway.graphql(
      `{ Movie(${BY_TITLE}) { cast(${order}, last: 2) { name friends(first: 0) { id } } } ${extra} }`,
    );
    expect(data.Movie.map(({ cast }) => cast.map(({ name }) => name))).toEqual([["bob", "ann"], ["bob"]]);
  });

  test("a link's own filter sees the whole of its targets' links", async () => {
    const { data } = await gateway.graphql(
      `{ Movie(${BY_TITLE}) { cast(filter: {friends: ${BOB}}) { name friends(first: 0) { id } } } ${extra} }`,
    );
    expect(data.Movie).toEqual([{ cast: [{ name: "cat", friends: [] }] }, { cast: [] }]);
  });
});

test("an update chooses its objects by the whole link", async () => {
  const { data } = await gateway.graphql(
    `mutation { update_Movie(filter: {cast: ${ANN}}, data: {title: {append: ""}}) { title cast(first: 0) { id } } }`,
  );
  expect(data.update_Movie).toEqual([{ title: "all", cast: [] }]);
});
