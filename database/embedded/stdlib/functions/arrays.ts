// Functions on arrays.
import type { Sql } from "../../sql.js";
import { expressionFunction, fill, nth, procedure, scalar } from "../define.js";
import { fromArrayElement, toArrayElement } from "../representation.js";
import type { CallTypes, Family, Template } from "../signature.js";

const LENIENT = { strict: false };

/** A template in which the arguments at these places, from 1, are packed as an array's elements. */
function withElements(places: readonly number[], text: string): Template {
  return (args: readonly Sql[], { parameters }: CallTypes) =>
    fill(
      text,
      ...args.map((value, at) => (places.includes(at + 1) ? toArrayElement(value, nth(parameters, at)) : value)),
    );
}

export const arrays: Family = {
  signatures: [
    scalar("++(l: array<anytype>, r: array<anytype>) -> array<anytype>", "array_cat($1, $2)", LENIENT),
    scalar("len(array: array<anytype>) -> int64", "cardinality($1)::int8"),
    scalar(
      "contains(haystack: array<anytype>, needle: anytype) -> bool",
      withElements([2], "$1 @> array[$2]"),
      LENIENT,
    ),
    scalar(
      "find(haystack: array<anytype>, needle: anytype, from_pos: int64 = 0) -> int64",
      withElements([2], "coalesce(array_position($1, $2, $3::int4 + 1), 0)::int8 - 1"),
      LENIENT,
    ),
    scalar(
      "array_get(array: array<anytype>, idx: int64, named default: optional anytype = {}) -> optional anytype",
      (args, types) =>
        fromArrayElement(withElements([3], "coalesce(gelway_std.item_or_null($1, $2), $3)")(args, types), types.result),
      LENIENT,
    ),
    scalar(
      "array_set(array: array<anytype>, idx: int64, val: anytype) -> array<anytype>",
      withElements([3], "gelway_std.splice($1, $2, $3, false)"),
    ),
    scalar(
      "array_insert(array: array<anytype>, idx: int64, val: anytype) -> array<anytype>",
      withElements([3], "gelway_std.splice($1, $2, $3, true)"),
    ),
    scalar(
      "array_fill(val: anytype, n: int64) -> array<anytype>",
      withElements([1], "array_fill($1, array[least($2, 2147483647)::int4])"),
      LENIENT,
    ),
    scalar(
      "array_replace(array: array<anytype>, old: anytype, new: anytype) -> array<anytype>",
      withElements([2, 3], "array_replace($1, $2, $3)"),
      LENIENT,
    ),
    ...["array_join", "to_str"].map((name) =>
      scalar(`${name}(array: array<str>, delimiter: str) -> str`, "array_to_string($1, $2)"),
    ),
  ],
  support: [
    expressionFunction(
      "item_or_null(value anyarray, index int8) returns anyelement",
      "value[least(greatest(gelway_std.from_start(index, cardinality(value)), -1), cardinality(value)) + 1]",
    ),
    procedure(
      "splice(value anyarray, index int8, item anyelement, inserting bool) returns anyarray",
      `declare place int4 = gelway_std.place(index, cardinality(value), 'array', inserting::int4);
      begin return array_append(value[: place - 1], item) || value[place + 1 - inserting::int4 :]; end`,
    ),
  ],
};
