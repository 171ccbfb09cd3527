import { expect, test } from "vitest";
import { edgeql } from "../../edgeql/template.js";

test("values become parameters, typed by their cast or else by themselves", () => {
  const title = "'; delete Movie; '";
  expect(
    edgeql`select Movie filter .title = ${title} and .year > ${1990} and .id = <optional uuid>${undefined}`,
  ).toEqual([
    "select Movie filter .title = <str>$_0 and .year > <int64>$_1 and .id = <optional uuid>$_2",
    { _0: title, _1: 1990, _2: null },
  ]);
});

test("one template takes values of other types each time", () => {
  const values = [1.5, 2n, true, new Date(0), new Uint8Array(), ["a"], [1, 1.5]];
  const types = values.map((value) => edgeql`select ${value}`[0].replace(/select <(.*)>\$_0/, "$1"));
  expect(types).toEqual(["float64", "bigint", "bool", "datetime", "bytes", "array<str>", "array<float64>"]);
});

test("backslashes are EdgeQL's", () => {
  expect(edgeql`select re_test(r'\d', .\`order\`)`).toEqual(["select re_test(r'\\d', .`order`)"]);
});

test("a value whose type is unclear needs a cast", () => {
  for (const value of [null, {}, [], [1, "a"]])
    expect(() => edgeql`select ${value}`).toThrow(/Value 1 .* needs a cast/);
});

test("a value inside quotes is refused", () => {
  expect(() => edgeql`select 'Dear ${"you"}'`).toThrow(/inside a string/);
});
