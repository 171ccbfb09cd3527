// Functions and operators on JSON.
import { join, type Sql, sql } from "../../sql.js";
import { aggregate, fill, invalid, nth, procedure, queryFunction, rows, scalar } from "../define.js";
import type { Family, Template } from "../signature.js";

/** A template for a target, a path and `named` more arguments, in which the path is the array `$2`. */
function withPath(named: number, text: string): Template {
  return (args: readonly Sql[]) =>
    fill(text, nth(args, 0), sql`array[${join(args.slice(1, -named))}]::text[]`, ...args.slice(-named));
}

const SET_OPTIONS = [
  "named value: optional json",
  "named create_if_missing: bool = true",
  "named empty_treatment: JsonEmpty = std::JsonEmpty.ReturnEmpty",
].join(", ");

export const json: Family = {
  signatures: [
    scalar("++(l: json, r: json) -> json", "gelway_std.join_json($1, $2)"),
    scalar("contains(haystack: json, needle: json) -> bool", "$1 @> $2"),
    scalar("to_json(str: str) -> json", "$1::jsonb"),
    scalar("to_str(json: json, fmt: optional str = {}) -> str", "gelway_std.format_json($1, $2)"),
    scalar("json_typeof(json: json) -> str", "jsonb_typeof($1)"),
    scalar(
      "json_get(json: json, variadic path: str, named default: optional json = {}) -> optional json",
      withPath(1, "coalesce($1 #> $2, $3)"),
      { strict: false },
    ),
    scalar(
      `json_set(target: json, variadic path: str, ${SET_OPTIONS}) -> optional json`,
      withPath(3, "gelway_std.set_json($1, $2, $3, $4, $5)"),
      { strict: false },
    ),
    rows("json_array_unpack(array: json) -> set of json", "jsonb_array_elements($1)"),
    rows("json_object_unpack(obj: json) -> set of tuple<str, json>", "gelway_std.members($1)"),
    aggregate(
      "json_object_pack(pairs: set of tuple<str, json>) -> json",
      (args) => sql`coalesce(jsonb_object_agg(${nth(args, 0)} ->> 0, ${nth(args, 0)} -> 1), '{}')`,
    ),
  ],
  support: [
    queryFunction(
      "members(object jsonb) returns setof jsonb",
      "select jsonb_build_array(key, value) from jsonb_each(object)",
    ),
    procedure(
      "join_json(l jsonb, r jsonb) returns jsonb",
      `begin
        if jsonb_typeof(l) <> jsonb_typeof(r) or jsonb_typeof(l) not in ('array', 'object', 'string') then
          ${invalid("invalid JSON values for ++ operator: it joins two arrays, two objects or two strings")}
        end if;
        return case jsonb_typeof(l) when 'string' then to_jsonb((l #>> '{}') || (r #>> '{}')) else l || r end;
      end`,
    ),
    procedure(
      "format_json(value jsonb, style text) returns text",
      `begin
        if value is null or style is null then return value::text; end if;
        if style <> 'pretty' then ${invalid("to_str(): format %L is invalid", "style")} end if;
        return jsonb_pretty(value);
      end`,
      "immutable",
    ),
    procedure(
      "set_json(target jsonb, path text[], value jsonb, creating bool, treatment text) returns jsonb",
      `begin
        if value is not null or treatment = 'UseNull' then
          return jsonb_set(target, path, coalesce(value, 'null'), creating);
        end if;
        if treatment = 'Error' then ${invalid("invalid empty JSON value")} end if;
        return case treatment when 'ReturnTarget' then target when 'DeleteKey' then target #- path end;
      end`,
      "immutable",
    ),
  ],
};
