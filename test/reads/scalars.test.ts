import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { ExactNumber, parseJson, stringifyJson } from "../../schema/json.js";
import { serveDatabase, startGateway } from "../support/gateway.js";

const digits = (most) => fc.stringMatching(new RegExp(`^[1-9][0-9]{0,${most - 1}}$`));
const exact = (text) => text.map((each) => new ExactNumber(String(each)));
const decimal = fc
  .tuple(fc.constantFrom("", "-"), digits(20), digits(20))
  .map(([sign, whole, part]) => `${sign}${whole}.${part}`);
const text = fc.string({ unit: "binary" }).filter((each) => !each.includes("\0"));
const day = fc
  .date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true })
  .map((date) => date.toISOString());
const micros = fc.stringMatching(/^[0-9]{5}[1-9]$/);
const moment = fc.tuple(day, micros).map(([iso, fraction]) => `${iso.slice(0, 19)}.${fraction}`);
const between = (min, max) => fc.integer({ min, max });
const range = (lower) => ({ lower, upper: lower + 5, inc_lower: true, inc_upper: false });

/** Each property's Gel type, its GraphQL type if it can be filtered, and values in the form that Gel gives back. */
const SCALARS = {
  bool: ["bool", "Boolean", fc.boolean()],
  str: ["str", "String", text],
  uuid: ["uuid", "ID", fc.uuid()],
  int16: ["int16", "Int", between(-32768, 32767)],
  int32: ["int32", "Int", fc.integer()],
  int64: ["int64", "Int64", exact(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))],
  bigint: ["bigint", "Bigint", exact(digits(40))],
  float32: ["float32", "Float", between(-9999, 9999).map((tenths) => tenths / 10)],
  float64: ["float64", "Float", fc.double({ noNaN: true, noDefaultInfinity: true }).filter((each) => each !== 0)],
  decimal: ["decimal", "Decimal", exact(decimal)],
  json: ["json", "JSON", fc.record({ n: exact(decimal), s: fc.array(text, { maxLength: 2 }) })],
  bytes: [
    "bytes",
    "Bytes",
    fc.uint8Array({ maxLength: 200, size: "max" }).map((each) => Buffer.from(each).toString("base64")),
  ],
  datetime: ["datetime", "String", moment.map((each) => `${each}+00:00`)],
  local_datetime: ["cal::local_datetime", "String", moment],
  local_date: ["cal::local_date", "String", day.map((iso) => iso.slice(0, 10))],
  local_time: ["cal::local_time", "String", moment.map((each) => each.slice(11))],
  duration: [
    "duration",
    "String",
    fc.tuple(between(1, 999), micros).map(([hours, fraction]) => `PT${hours}H7.${fraction}S`),
  ],
  relative: ["cal::relative_duration", "String", between(1, 99).map((days) => `P1Y2M${days}DT3H`)],
  days: ["cal::date_duration", "String", between(1, 99).map((days) => `P2M${days}D`)],
  tone: ["Tone", "Tone", fc.constantFrom("light", "very_dark")],
  tones: ["array<Tone>", null, fc.array(fc.constantFrom("light", "very_dark"))],
  decimals: ["array<decimal>", null, fc.array(exact(decimal))],
  pair: ["tuple<int64, str>", null, fc.tuple(exact(digits(18)), text)],
  point: [
    "tuple<x: decimal, y: cal::local_date>",
    null,
    fc.record({ x: exact(decimal), y: day.map((iso) => iso.slice(0, 10)) }),
  ],
  span: ["range<int32>", null, between(-99, 99).map(range)],
  spans: ["multirange<int64>", null, between(-99, 99).map((lower) => [range(lower), range(lower + 10)])],
};

const schema = `module default {
  scalar type Tone extending enum<'light', 'very dark'>;
  type Sample { ${Object.entries(SCALARS)
    .map(([name, [type]]) => `p_${name}: ${type};`)
    .join("\n")} }
}`;

const gateway = await startGateway(
  schema,
  "insert Sample { p_int64 := 9007199254740993, p_decimal := 1.50n, p_decimals := [0.1n] }",
);
afterAll(() => gateway.close());

async function ask(query, variables?, through = gateway) {
  const { text } = await through.send("POST", "/graphql", stringifyJson({ query, variables }));
  const { data, errors } = parseJson(text);
  expect(errors).toBeUndefined();
  return data;
}

/** Floats are compared as numbers, and every other number by its digits. */
function comparable(row) {
  const { p_float32, p_float64, ...rest } = row;
  return { ...parseJson(stringifyJson(rest)), p_float32: Number(p_float32), p_float64: Number(p_float64) };
}

test("each scalar survives a round trip, and finds its own row", async () => {
  const entries = Object.entries(SCALARS).map(([name, parts]) => [`p_${name}`, parts]);
  const fields = entries.map(([name]) => name).join(" ");
  const rows = fc.record(Object.fromEntries(entries.map(([name, [, , values]]) => [name, values])));
  const survives = async (row) => {
    await ask("mutation($row: InsertSample!) { insert_Sample(data: [$row]) { id } }", { row });
    const filter = Object.fromEntries(
      entries.flatMap(([name, [, type]]) => (type ? [[name, { eq: row[name], in: [row[name]] }]] : [])),
    );
    for (const extra of ["", "__schema { __typename }"]) {
      const { Sample } = await ask(`query($filter: FilterSample) { Sample(filter: $filter) { ${fields} } ${extra} }`, {
        filter,
      });
      expect(Sample.map(comparable)).toEqual([comparable(row)]);
    }
  };
  await fc.assert(fc.asyncProperty(rows, survives), {
    seed: 5,
    numRuns: Number(process.env.PROPERTY_RUNS ?? 30),
    endOnFailure: true,
  });
}, 600_000);

describe("big numbers", () => {
  const ODD = "Sample(filter: {p_int64: {eq: 9007199254740993}})";

  test("are exact in literals, and differ from their neighbours", async () => {
    const data = await ask(`{ odd: ${ODD} { p_int64 } even: ${ODD.replace("993", "992")} { id } }`);
    expect(stringifyJson(data)).toBe('{"odd":[{"p_int64":9007199254740993}],"even":[]}');
  });

  test("are strings where the configuration says so", async () => {
    const strings = await serveDatabase(gateway.database, { config: { bigNumbers: "string" } });
    const query = `{ ${ODD} { p_int64 p_decimal p_decimals p_bigint } ${ODD.replace("(", "_aggregate(")} { count sum { p_int64 } } }`;
    const data = await ask(query, {}, strings).finally(strings.close);
    expect(data).toEqual({
      Sample: [{ p_int64: "9007199254740993", p_decimal: "1.50", p_decimals: ["0.1"], p_bigint: null }],
      Sample_aggregate: { count: 1, sum: { p_int64: "9007199254740993" } },
    });
  });

  test("take a variable of a narrower type", async () => {
    const query =
      "query($n: Int!, $big: Int64!) { Sample(filter: {p_decimal: {gt: $n, lt: $big}, p_int64: {eq: $big}}) { p_decimal } }";
    expect(stringifyJson(await ask(query, { n: 1, big: "9007199254740993" }))).toBe('{"Sample":[{"p_decimal":1.50}]}');
  });
});

test.each([
  ["p_uuid", "not-a-uuid", "INVALID_VALUE"],
  ["p_str", "a\0b", "INVALID_VALUE"],
  ["p_str", "half \ud83d", "INVALID_VALUE"],
  ["p_float32", 1e39, "NUMERIC_OUT_OF_RANGE"],
  ["p_int64", "9223372036854775808", "BAD_USER_INPUT"],
  ["p_bigint", 1.5, "BAD_USER_INPUT"],
  ["p_decimal", "1,5", "BAD_USER_INPUT"],
  ["p_bytes", "not base64!", "BAD_USER_INPUT"],
  ["p_tone", "very dark", "BAD_USER_INPUT"],
])("a filter on %s refuses %j by name", async (name, value, code) => {
  const refusal = await gateway.graphql("query($f: FilterSample) { Sample(filter: $f) { id } }", {
    f: { [name]: { eq: value } },
  });
  expect(refusal).toMatchObject({ code, error: { message: expect.stringContaining(`${name}.eq`) } });
});

test.each([
  ["p_int16", 40000, "NUMERIC_OUT_OF_RANGE"],
  ["p_datetime", "2024-01-01T00:00:00", "INVALID_VALUE"],
  ["p_local_date", "2023-02-29", "INVALID_VALUE"],
  ["p_local_time", "25:00", "INVALID_VALUE"],
  ["p_duration", "1 month", "INVALID_VALUE"],
  ["p_days", "PT1H", "INVALID_VALUE"],
  ["p_pair", [1], "INVALID_VALUE"],
  ["p_point", { x: 1, z: 2 }, "INVALID_VALUE"],
])("an insert into %s refuses %j by name", async (name, value, code) => {
  const refusal = await gateway.graphql("mutation($row: InsertSample!) { insert_Sample(data: [$row]) { id } }", {
    row: { [name]: value },
  });
  expect(refusal).toMatchObject({ code, error: { message: expect.stringContaining(name) } });
});

test("the sum and average of a float32 have no more digits than it has", async () => {
  await gateway.database.execute("insert Sample { p_float32 := 4.1, p_str := 'narrow' }");
  const data = await ask(
    '{ all: Sample_aggregate(filter: {p_str: {eq: "narrow"}}) { sum { p_float32 } avg { p_float32 } } }',
  );
  expect(data.all).toEqual({ sum: { p_float32: 4.1 }, avg: { p_float32: 4.1 } });
});
