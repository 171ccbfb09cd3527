// Functions and operators that take whole sets, and assertions.
import { type Sql, sql } from "../../sql.js";
import { aggregate, fill, intrinsic, nth, scalar } from "../define.js";
import { raise } from "../raise.js";
import type { Family } from "../signature.js";

const MESSAGE = "named message: optional str = <str>{}";

function assertion(args: readonly Sql[]): Sql {
  const failure = raise(sql`bool`, "QueryAssertionError", sql`coalesce(${nth(args, 1)}, 'assertion failed')`);
  return fill("case $1 when true then true when false then $2 end", nth(args, 0), failure);
}

export const sets: Family = {
  signatures: [
    intrinsic("in(e: anytype, s: set of anytype) -> bool", "in"),
    intrinsic("exists(s: set of anytype) -> bool", "exists"),
    intrinsic("distinct(s: set of anytype) -> set of anytype", "distinct"),
    intrinsic("except(s1: set of anytype, s2: set of anytype) -> set of anytype", "except"),
    intrinsic("intersect(s1: set of anytype, s2: set of anytype) -> set of anytype", "intersect"),
    intrinsic("count(s: set of anytype) -> int64", "count"),
    intrinsic("enumerate(vals: set of anytype) -> set of tuple<int64, anytype>", "enumerate"),
    intrinsic("array_agg(s: set of anytype) -> array<anytype>", "array_agg"),
    intrinsic("array_unpack(array: array<anytype>) -> set of anytype", "array_unpack"),
    intrinsic("min(vals: set of anytype) -> optional anytype", "min"),
    intrinsic("max(vals: set of anytype) -> optional anytype", "max"),
    intrinsic(`assert_single(input: set of anytype, ${MESSAGE}) -> optional anytype`, "assert_single"),
    intrinsic(`assert_exists(input: set of anytype, ${MESSAGE}) -> set of anytype`, "assert_exists"),
    intrinsic(`assert_distinct(input: set of anytype, ${MESSAGE}) -> set of anytype`, "assert_distinct"),
    scalar(`assert(input: bool, ${MESSAGE}) -> bool`, assertion, { volatility: "stable" }),
    scalar("materialized(input: anytype) -> anytype", "$1", { volatility: "volatile" }),
    aggregate("all(vals: set of bool) -> bool", "coalesce(bool_and($1), true)"),
    aggregate("any(vals: set of bool) -> bool", "coalesce(bool_or($1), false)"),
  ],
  support: [],
};
