import { DivisionByZeroError, InvalidValueError, NumericOutOfRangeError, QueryAssertionError, QueryError } from "gel";
import { useLibrary } from "./library.js";

const { table } = useLibrary();

table("division rounds down, and a remainder has the divisor's sign", [
  ["[7 // 2, -7 // 2, 7 // -2, -7 // -2, -8 // 2]", [3, -4, -4, 3, -4]],
  ["[7 % 3, -7 % 3, 7 % -3, -7 % -3, -6 % 3]", [1, 2, -2, -1, 0]],
  ["(-7.5 // 2, -7.5 % 2, -7.5n // 2, -7.5n % 2, -7n // 2n)", [-4, 0.5, -4, 0.5, -4]],
  ["<str>(9223372036854775807 // 3)", "3074457345618258602"],
  ["(7 / 2, 2 ^ -1)", [3.5, 0.5]],
  ["1 // 0", DivisionByZeroError],
  ["1.5 % 0", DivisionByZeroError],
]);

table("integers overflow at their own size", [
  ["<int16>32767 + <int16>1", NumericOutOfRangeError],
  ["<int16>32767 + 1", 32768],
  ["<int16>-32768 // <int16>-1", NumericOutOfRangeError],
  ["sum({9223372036854775807, 1})", NumericOutOfRangeError],
  ["<str>(9223372036854775807n + 1)", "9223372036854775808"],
]);

table("an empty operand gives an empty result", [
  ["false and <bool>{}"],
  ["true or <bool>{}"],
  ["[1] ++ <array<int64>>{}"],
  ["contains([1], <int64>{})"],
  ["str_split('a', <str>{})"],
  ["'abc'[<int64>{}:]"],
  ["(1, 2) < <tuple<int64, int64>>{}"],
  ["(<int64>{} ?= <int64>{}, 1 ?= <int64>{}, 1 ?!= <int64>{})", [true, false, true]],
  ["1 filter not (false and <bool>{})"],
  ["1 filter not (1 ?= <int64>{})", 1],
]);

table("strings are ordered by code point, and enums by their declaration", [
  ["array_agg((with word := {'b', 'é', 'B', 'a', '_'} select word order by word))", ["B", "_", "a", "b", "é"]],
  ["('Z' < 'a', ['Z'] < ['a'], ('Z', 2) < ('a', 1), [('Z',)] < [('a',)])", [true, true, true, true]],
  ["(min({'a', 'Z'}), max({'a', 'Z'}))", ["Z", "a"]],
  ["(Size.small < Size.large, [Size.medium] < [Size.large], (1, Size.small) < (1, Size.medium))", [true, true, true]],
  ["(min({Size.large, Size.small}), max({Size.large, Size.medium}))", ["small", "large"]],
]);

table("collections are compared by value, element by element", [
  ["((10,) > (9,), [(10,)] > [(9,)], [[2]] > [[1, 5]], [1] < [1, 0])", [true, true, true, true]],
  ["(1, 2.50n) = (1.0, 2.5n)", true],
  ["(<datetime>'2020-01-01T02:00+02',) = (<datetime>'2020-01-01T00:00Z',)", true],
  ["(<cal::relative_duration>'P1M',) = (<cal::relative_duration>'P30D',)", true],
  ["(1, 2) = (1, 2, 3)", QueryError],
  ["1.5 = 1.5n", QueryError],
]);

table("an index must be in bounds, and a slice need not be", [
  ["('héllo'[1], 'héllo'[-1], 'héllo'[1:-1], 'héllo'[-99:2], 'héllo'[4:2])", ["é", "o", "éll", "hé", ""]],
  ["([1, 2, 3][-3], [1, 2, 3][1:], [1, 2, 3][:99][2], [[1], [2, 3]][1][1])", [1, [2, 3], 3, 3]],
  ["to_str(b'abc'[1] ++ b'abc'[2:])", "bc"],
  [
    `(to_json('[1, 2, 3]')[-1], to_json('[1, 2, 3]')[:2], to_json('"abc"')[1:], to_json('{"a": null}')['a'])`,
    [3, [1, 2], "bc", null],
  ],
  ["'abc'[3]", InvalidValueError],
  ["[1][-2]", InvalidValueError],
  ["to_json('{}')['a']", InvalidValueError],
  ["to_json('{}')[0]", InvalidValueError],
]);

table("an assertion fails only where it is evaluated", [
  ["assert(1 = 2, message := 'no')", QueryAssertionError],
  ["assert(<bool>{})"],
  ["(for n in {1, 2} union (assert(n > 5) if n > 5 else false))", false, false],
]);
