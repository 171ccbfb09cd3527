import fc from "fast-check";
import { Duration, InvalidArgumentError, InvalidValueError, LocalDate, MultiRange, Range, RelativeDuration } from "gel";
import { expect, test } from "vitest";
import { useLibrary } from "./library.js";

const { select } = useLibrary();

test.each([
  ["int64", "9007199254740993", "9007199254740993"],
  ["int16", -32768, "-32768"],
  ["bigint", 10n ** 30n, `1${"0".repeat(30)}`],
  ["decimal", "0.10000000000000000000001", "0.10000000000000000000001"],
  ["float64", Number.NEGATIVE_INFINITY, "-Infinity"],
  ["uuid", "AAAAAAAABBBBCCCCDDDDEEEEEEEEEEEE", "aaaaaaaa-bbbb-cccc-dddd-eeeeeeeeeeee"],
  ["datetime", new Date("2020-01-01T00:00:00.5Z"), "2020-01-01T00:00:00.5+00:00"],
  ["datetime", "2020-01-01T02:00:00.000001+02:00", "2020-01-01T00:00:00.000001+00:00"],
  ["cal::local_date", new LocalDate(2020, 2, 29), "2020-02-29"],
  ["duration", new Duration(0, 0, 0, 0, -1, -30), "PT-1H-30M"],
  ["cal::relative_duration", new RelativeDuration(1, 0, 0, -2), "P1Y-2D"],
  ["Size", "medium", "medium"],
])("a %s argument of %o keeps its value", async (type, value, text) => {
  expect(await select(`<str><${type}>$value`, { value })).toEqual([text]);
});

test.each([
  ["str", 1, InvalidArgumentError],
  ["int64", "1 or 2", InvalidValueError],
  ["uuid", "nope", InvalidValueError],
  ["array<str>", "a", InvalidArgumentError],
  ["tuple<str, str>", ["a"], InvalidArgumentError],
  ["Size", "huge", InvalidValueError],
  ["datetime", "now", InvalidValueError],
  ["duration", "P1D", InvalidValueError],
])("a %s argument of %o is refused", async (type, value, errorClass) => {
  await expect(select(`<${type}>$value`, { value })).rejects.toThrow(errorClass);
});

test("a tuple argument equals the same tuple written in the query", async () => {
  const value = { at: "2020-01-01T02:00:00+02:00", parts: [1, new Uint8Array([97])] };
  const parameter = "<tuple<at: datetime, parts: tuple<int64, bytes>>>$value";
  expect(await select(`${parameter} = (<datetime>'2020-01-01T00:00Z', (1, b'a'))`, { value })).toEqual([true]);
});

test("ranges keep their bounds", async () => {
  const args = { one: new Range(1.5, null, false), many: new MultiRange([new Range(1, 2), new Range(5, 6)]) };
  const comparisons = [
    "<range<float64>>$one = range(1.5, inc_lower := false)",
    "<multirange<int64>>$many = multirange([range(1, 2), range(5, 6)])",
  ];
  expect(await select(`(${comparisons})`, args)).toEqual([[true, true]]);
});

test("any text survives inside arrays, tuples and JSON", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."\"\\'{},() \né😀", "NULL", "$1") });
  await fc.assert(
    fc.asyncProperty(fc.array(text), async (words) => {
      const args = { words, pairs: words.map((word) => [word, [word]]), json: { words } };
      const expression = "(<array<str>>$words, <array<tuple<str, array<str>>>>$pairs, <json>$json)";
      expect(await select(expression, args)).toEqual([Object.values(args)]);
    }),
    { seed: 1, numRuns: 30 },
  );
});
