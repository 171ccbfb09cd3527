import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { onGel } from "../support/database.js";
import { startGateway } from "../support/gateway.js";
import { crew, schema, seed, VALUES } from "./crew.js";

const gateway = await startGateway(schema, seed);
afterAll(() => gateway.close());

async function numbers(filter) {
  const query = "query($filter: FilterSailor) { Sailor(filter: $filter, order: {number: {dir: ASC}}) { number } }";
  const { data, error } = await gateway.graphql(query, { filter });
  expect(error).toBeUndefined();
  return data.Sailor.map(({ number }) => number);
}

const where = (holds) => crew.filter(holds).map(({ number }) => number);

// A plain evaluator, with null for "unknown".
const all = (verdicts) => (verdicts.includes(false) ? false : verdicts.includes(null) ? null : true);
const not = (verdict) => (verdict === null ? null : !verdict);
const any = (verdicts) => not(all(verdicts.map(not)));
const TESTS = {
  eq: (a, b) => a === b,
  neq: (a, b) => a !== b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

function compare(value, tests) {
  const rank = (each) => (VALUES.rank.includes(each) ? VALUES.rank.indexOf(each) : each);
  return all(
    Object.entries(tests).map(([name, given]) => {
      if (given === null) return null;
      if (name === "exists") return (value !== null) === given;
      if (value === null) return null;
      return name === "in" ? given.includes(value) : TESTS[name](rank(value), rank(given));
    }),
  );
}

/** What a filter says of a multi link without targets. */
function passesNobody(filter) {
  const verdicts = Object.entries(filter).map(([key, inner]) => {
    if (key === "and" || key === "or") return (key === "and" ? all : any)(inner.map(passesNobody));
    if (key === "not") return not(passesNobody(inner));
    if (key === "exists") return !inner;
    if (key === "mentor" || key === "friends") return passesNobody(inner);
    return key.startsWith("friends_") ? null : compare(null, inner);
  });
  return all(verdicts);
}

function passes(sailor, filter) {
  const friends = sailor?.friends ?? [];
  const verdicts = Object.entries(filter).map(([key, inner]) => {
    if (key === "and" || key === "or") return (key === "and" ? all : any)(inner.map((each) => passes(sailor, each)));
    if (key === "not") return not(passes(sailor, inner));
    if (key === "exists") return (sailor !== null) === inner;
    if (key === "mentor") return passes(sailor?.mentor ?? null, inner);
    if (key === "friends_count") return compare(friends.length, inner);
    if (key === "friends_every") return friends.every((friend) => passes(friend, inner));
    if (key === "friends_none") return !friends.some((friend) => passes(friend, inner));
    if (key !== "friends" && key !== "skills") return compare(sailor?.[key] ?? null, inner);
    const items = sailor?.[key] ?? [];
    if (items.length === 0) return (key === "friends" ? passesNobody(inner) : compare(null, inner)) === true;
    return items.some((item) => (key === "friends" ? passes : compare)(item, inner));
  });
  return all(verdicts);
}

const merged = (part) => fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => Object.assign({}, ...parts));
const keyed = (key, value) => value.map((each) => ({ [key]: each }));

function comparison(values) {
  const value = fc.option(fc.constantFrom(...values), { freq: 12 });
  const tests = Object.keys(TESTS).map((name) => keyed(name, value));
  return merged(fc.oneof(...tests, keyed("in", fc.subarray(values)), keyed("exists", fc.boolean())));
}

function filters(depth) {
  const tests = Object.entries({ ...VALUES, friends_count: [0, 1, 3] }).map(([key, values]) =>
    keyed(key, comparison(values)),
  );
  if (depth === 0) return merged(fc.oneof(...tests));
  const inner = filters(depth - 1);
  const onLink = fc.oneof(inner, inner, keyed("exists", fc.boolean()));
  const list = fc.array(inner, { minLength: 1, maxLength: 3 });
  const nested = {
    and: list,
    or: list,
    not: inner,
    mentor: onLink,
    friends: onLink,
    friends_every: inner,
    friends_none: inner,
  };
  return fc.oneof(merged(fc.oneof(...tests)), ...Object.entries(nested).map(([key, value]) => keyed(key, value)));
}

test("generated filters agree with a plain evaluator", async () => {
  const agrees = async (filter) => {
    expect(await numbers(filter)).toEqual(where((sailor) => passes(sailor, filter)));
  };
  await fc.assert(fc.asyncProperty(filters(3), agrees), { seed: 4, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) });
}, 600_000);

test.each([{ skills: { exists: true } }, { friends: { number: { gte: 0 } } }, { friends_count: { gte: 0 } }])(
  "%j and a property can both be tested behind two links",
  async (tested) => {
    const filter = { mentor: { mentor: { ...tested, number: { gte: 0 } } } };
    const expected = where((sailor) => passes(sailor, filter));
    expect(expected).not.toEqual([]);
    expect(await numbers(filter)).toEqual(expected);
  },
);

test("a row is kept where one side of an or is unset and the other true", async () => {
  const [ageless] = where(({ age }) => age === null);
  const expected = where(({ age, number }) => age === 30 || number === ageless);
  expect(await numbers({ or: [{ age: { eq: 30 } }, { number: { eq: ageless } }] })).toEqual(expected);
  expect(expected).toContain(ageless);
});

test("one document gives each shape of its variables its own answer, again and again", async () => {
  for (const _ of [1, 2]) {
    expect(await numbers({ age: { eq: 30 } })).toEqual(where(({ age }) => age === 30));
    expect(await numbers({ age: { gt: 30 } })).toEqual(where(({ age }) => age > 30));
    expect(await numbers({ age: { eq: null } })).toEqual([]);
    expect(await numbers({ number: { eq: 3 } })).toEqual([3]);
    expect(await numbers(null)).toEqual(where(() => true));
  }
});

test.each([
  "{age: {eq: $age}}",
  "{not: {age: {eq: $age}}}",
  "{mentor: {age: {neq: $age}}}",
  "{and: [{age: {gte: $age}}]}",
])("a missing variable matches nothing in %s", async (filter) => {
  const query = `query($age: Int) { Sailor(filter: ${filter}) { number } }`;
  expect((await gateway.graphql(query, { age: 30 })).data.Sailor).not.toEqual([]);
  expect((await gateway.graphql(query, {})).data.Sailor).toEqual([]);
});

test("a whole time is compared as a value, and a part of one as text, by one document", async () => {
  const in2023 = where(({ joined }) => joined?.startsWith("2023"));
  expect(await numbers({ joined: { eq: "2023-06-01T14:00:00+02:00" } })).toEqual(in2023);
  expect(await numbers({ joined: { eq: "2023" } })).toEqual([]);
  expect(await numbers({ joined: { gte: "2023" } })).toEqual(in2023);
  expect(await numbers({ joined: { in: ["2023-06-01T12:00:00Z", "2020"] } })).toEqual(in2023);
});

// Gel takes many minutes to compile it.
test.skipIf(onGel)("a list of a thousand alternatives is not too tall for the database", async () => {
  const or = Array.from({ length: 1000 }, (_, index) => ({ number: { eq: index + 12 } }));
  expect(await numbers({ or })).toEqual([12, 13]);
});

test("a pattern that ends in a lone backslash is refused, whatever the rows hold", async () => {
  const query = "query($like: String) { Sailor(filter: {watch: {like: $like}}) { number } }";
  expect((await gateway.graphql(query, { like: "zzz\\" })).code).toBe("INVALID_VALUE");
  expect((await gateway.graphql(query, { like: "zzz\\\\" })).data).toEqual({ Sailor: [] });
});

test("a filter of a hundred thousand tests is refused", async () => {
  const filter = { or: Array.from({ length: 100_000 }, (_, eq) => ({ number: { eq } })) };
  const { code } = await gateway.graphql("query($filter: FilterSailor) { Sailor(filter: $filter) { id } }", { filter });
  expect(code).toBe("LIMIT_EXCEEDED");
});

test("narrowing a selected link changes no field beside it", async () => {
  const { data } = await gateway.graphql(
    "{ Sailor_one(number: 0) { friends(first: 1) { id } friends_aggregate { count } } }",
  );
  expect(data.Sailor_one.friends_aggregate.count).toBe(crew.length);
});
