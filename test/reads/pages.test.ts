import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { startGateway } from "../support/gateway.js";
import { crew, schema, seed } from "./crew.js";

const gateway = await startGateway(schema, seed);
afterAll(() => gateway.close());

async function ask(query, variables?) {
  const { data, error } = await gateway.graphql(query, variables);
  expect(error).toBeUndefined();
  return data;
}

const PAGING = "$order: OrderSailor, $first: Int, $after: String, $last: Int, $before: String";
const ARGUMENTS = "order: $order, first: $first, after: $after, last: $last, before: $before";
const PAGE =
  "{ edges { cursor node { number } } totalCount pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }";
const numbersOf = ({ edges }) => edges.map(({ node }) => node.number);

const rootPage = async (variables) =>
  (await ask(`query(${PAGING}) { page: Sailor_connection(${ARGUMENTS}) ${PAGE} }`, variables)).page;

async function linkPage(variables) {
  const field = `friends_connection(edge_order: {years: {dir: DESC}}, ${ARGUMENTS})`;
  return (await ask(`query(${PAGING}) { Sailor_one(number: 0) { page: ${field} ${PAGE} } }`, variables)).Sailor_one
    .page;
}

async function walk(page, order, size, isForward, between = async () => {}) {
  const seen = [];
  for (let cursor = null; ; await between()) {
    const { pageInfo, ...rest } = await page(
      isForward ? { order, first: size, after: cursor } : { order, last: size, before: cursor },
    );
    seen.splice(isForward ? seen.length : 0, 0, ...numbersOf(rest));
    if (!(isForward ? pageInfo.hasNextPage : pageInfo.hasPreviousPage)) return seen;
    expect(seen.length).toBeLessThan(100);
    cursor = isForward ? pageInfo.endCursor : pageInfo.startCursor;
  }
}

const ordering = fc.record({ dir: fc.constantFrom("ASC", "DESC"), nulls: fc.constantFrom("SMALLEST", "BIGGEST") });
const key = fc.constantFrom("watch", "age", "rank", "joined", "weight", "pay", "notes", "friends_count", "mentor");
const orders = fc
  .array(fc.tuple(key, ordering), { maxLength: 3 })
  .map((keys) => Object.fromEntries(keys.map(([name, each]) => [name, name === "mentor" ? { age: each } : each])));
const numRuns = Number(process.env.PROPERTY_RUNS ?? 24);

describe("a connection", () => {
  test("has pages that add up to the unpaged list, forwards and backwards", async () => {
    const addsUp = async (order, size, isForward) => {
      const query = "query($order: OrderSailor) { Sailor(order: $order) { number } }";
      const { Sailor } = await ask(query, { order: { ...order, id: { dir: "ASC" } } });
      expect(await walk(rootPage, order, size, isForward)).toEqual(Sailor.map(({ number }) => number));
    };
    await fc.assert(fc.asyncProperty(orders, fc.integer({ min: 2, max: 6 }), fc.boolean(), addsUp), {
      seed: 10,
      numRuns,
    });
  }, 600_000);

  test("on a link has pages that add up, when sorted by a link property first", async () => {
    const addsUp = async (order, isForward) => {
      expect(await walk(linkPage, order, 3, isForward)).toEqual(numbersOf(await linkPage({ order })));
    };
    await fc.assert(fc.asyncProperty(orders, fc.boolean(), addsUp), { seed: 11, numRuns: Math.ceil(numRuns / 4) });
  }, 600_000);

  test("gives the rows between two cursors, and knows of those outside", async () => {
    const order = { number: { dir: "ASC" } };
    const { edges } = await rootPage({ order });
    const between = { order, after: edges[2].cursor, before: edges[8].cursor };
    const page = await rootPage(between);
    expect(numbersOf(page)).toEqual([3, 4, 5, 6, 7]);
    expect(page).toMatchObject({ totalCount: crew.length, pageInfo: { hasNextPage: true, hasPreviousPage: true } });
    expect(numbersOf(await rootPage({ ...between, first: 4, last: 2 }))).toEqual([5, 6]);
    expect(numbersOf(await rootPage({ ...between, last: 0 }))).toEqual([]);
  });

  test("refuses a cursor of another order, a damaged one and a negative size", async () => {
    const order = { age: { dir: "ASC" } };
    const { endCursor } = (await rootPage({ order, first: 1 })).pageInfo;
    const query = `query(${PAGING}) { Sailor_connection(${ARGUMENTS}) { nodes { id } } }`;
    for (const variables of [
      { order: { age: { dir: "DESC" } }, after: endCursor },
      { order, after: endCursor.slice(0, -4) },
      { order, after: "" },
    ]) {
      expect(await gateway.graphql(query, variables)).toMatchObject({
        code: "BAD_USER_INPUT",
        error: { message: expect.stringMatching(/^after /) },
      });
    }
    expect((await gateway.graphql(query, { last: -1 })).code).toBe("INVALID_VALUE");
  });

  test.each(['after: "0"', "first: -1"])("refuses %s at its field, even where no row is selected", async (args) => {
    const { error } = await gateway.graphql(`{ Sailor_connection(${args}) { totalCount } }`);
    expect(error.locations).toEqual([{ line: 1, column: 3 }]);
  });

  test("keeps its place while rows come and go, the cursor's own row too", async () => {
    const { database } = gateway;
    await database.execute(
      "for n in range_unpack(range(100, 106)) union (insert Sailor { number := n, watch := 'extra' })",
    );
    const changes = [
      "delete Sailor filter .number in {104, 105}; insert Sailor { number := 200, watch := 'extra' }",
      "delete Sailor filter .number = 100",
    ];
    const seen = await walk(rootPage, { number: { dir: "DESC" } }, 2, true, () =>
      database.execute(changes.shift() ?? "select 1"),
    );
    await database.execute("delete Sailor filter .watch = 'extra'");
    expect(seen).toEqual([105, 104, 103, 102, 101, ...crew.map(({ number }) => number).toReversed()]);
  });
});

test.each([
  [{ first: 2 }, [0, 1]],
  [{ after: "11" }, [12, 13]],
  [{ after: "1", before: "5" }, [2, 3, 4]],
  [{ after: "1", before: "5", last: 9 }, [2, 3, 4]],
  [{ after: "5", before: "1" }, []],
  [{ first: 5, last: 2 }, [3, 4]],
  [{ last: 2 }, [12, 13]],
  [{ after: "12", last: 3 }, [13]],
])("a list with %j gives rows %j", async (paging, expected) => {
  const { Sailor } = await ask(`query(${PAGING}) { Sailor(${ARGUMENTS}) { number } }`, {
    order: { number: { dir: "ASC" } },
    ...paging,
  });
  expect(Sailor.map(({ number }) => number)).toEqual(expected);
});
