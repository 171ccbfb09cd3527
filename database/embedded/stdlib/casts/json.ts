// Casts to and from JSON, of values without objects.
import type { ScalarType } from "../../model/model.js";
import type { TupleType, Type } from "../../model/types.js";
import { join, literal, once, type Sql, sql } from "../../sql.js";
import { fill, invalid, procedure } from "../define.js";
import { PARSERS } from "../functions/parsing.js";
import {
  fromArrayElement,
  hasNames,
  jsonbElement,
  mapElements,
  multirangeOf,
  packTuple,
  rangeFromJson,
  rangeOf,
  toArrayElement,
  toJsonb,
  tupleElement,
} from "../representation.js";
import { formOf } from "../scalars.js";
import { checkedLabel } from "./scalars.js";

export type Convert = (value: Sql) => Sql;

export function toJson(value: Sql, type: Type): Sql {
  if (type.kind === "array" && hasNames(type)) {
    return sql`to_jsonb(${mapElements(value, (element) => toJson(fromArrayElement(element, type.element), type.element))})`;
  }
  if (type.kind !== "tuple" || !hasNames(type)) return toJsonb(value, type);
  return once(value, (tuple) => {
    const elements = type.elements.map(({ type: element }, index) =>
      hasNames(element) ? toJson(tupleElement(tuple, type, index), element) : jsonbElement(tuple, index),
    );
    const names = type.elements.flatMap(({ name }) => (name === undefined ? [] : [literal(name)]));
    const list = sql`array[${join(elements)}]`;
    const json =
      names.length > 0 ? sql`gelway_std.json_record(array[${join(names)}], ${list})` : sql`to_jsonb(${list})`;
    return sql`(case when ${tuple} is not null then ${json} end)`;
  });
}

/** Null for a JSON null, unless JSON is what is asked for. */
export function fromJson(json: Sql, type: Type): Sql {
  switch (type.kind) {
    case "scalar":
      return scalarFromJson(json, type);
    case "array":
      return eachFromJson(json, (item) => toArrayElement(elementFromJson(item, type.element), type.element));
    case "tuple":
      return tupleFromJson(json, type);
    case "range":
      return rangeFromJson(sql`gelway_std.json_range(${json})`, type, (bound) => fromJson(bound, type.element));
    case "multirange":
      return multirangeOf(
        eachFromJson(json, (item) => elementFromJson(item, rangeOf(type))),
        type,
      );
    case "objects":
      throw new TypeError("objects are not read from JSON by the library");
  }
}

function scalarFromJson(json: Sql, type: ScalarType): Sql {
  const form = formOf(type);
  if (form.json === "any") return json;
  const text = sql`(gelway_std.json_of_kind(${json}, ${literal(form.json)}) #>> '{}')`;
  if (type.labels) return checkedLabel(text, type);
  return fill(form.json === "boolean" ? form.read : (PARSERS[type.base] ?? form.read), text);
}

function eachFromJson(json: Sql, convert: Convert): Sql {
  return mapElements(sql`gelway_std.json_of_kind(${json}, 'array')`, convert, "jsonb_array_elements");
}

function elementFromJson(json: Sql, type: Type): Sql {
  const isJson = type.kind === "scalar" && type.base === "std::json";
  return isJson ? json : fromJson(sql`gelway_std.not_json_null(${json})`, type);
}

function tupleFromJson(json: Sql, type: TupleType): Sql {
  return once(json, (source) => {
    const elements = type.elements.map(({ name, type: element }, index) =>
      elementFromJson(sql`gelway_std.json_part(${source}, ${literal(name ?? String(index))})`, element),
    );
    return sql`(case when ${source} <> 'null' then ${packTuple(elements, type)} end)`;
  });
}

export const jsonCastSupport: readonly string[] = [
  procedure(
    "json_record(names text[], parts jsonb[]) returns jsonb",
    "begin return (select jsonb_object_agg(name, part) from unnest(names, parts) pair(name, part)); end",
  ),
  procedure(
    "json_of_kind(value jsonb, kind text) returns jsonb",
    `begin
      if jsonb_typeof(value) = kind then return value; end if;
      if value = 'null' then return null; end if;
      ${invalid("expected JSON %s or null; got JSON %s", "kind", "jsonb_typeof(value)")}
    end`,
  ),
  procedure(
    "not_json_null(value jsonb) returns jsonb",
    `begin
      if value = 'null' then ${invalid("invalid null value in cast")} end if;
      return value;
    end`,
  ),
  procedure(
    "json_part(value jsonb, key text) returns jsonb",
    `begin
      if value = 'null' then return null; end if;
      if jsonb_typeof(value) not in ('array', 'object') then
        ${invalid("expected JSON array or object or null; got JSON %s", "jsonb_typeof(value)")}
      end if;
      if value #> array[key] is null then ${invalid("missing value in JSON for the tuple element %L", "key")} end if;
      return value #> array[key];
    end`,
  ),
  procedure(
    "json_range(source jsonb) returns jsonb",
    `declare
      object jsonb = gelway_std.json_of_kind(source, 'object');
      known text[] = '{lower, upper, inc_lower, inc_upper, empty}';
      extra text = (select string_agg(key, ', ') from jsonb_object_keys(object - known) key);
      value jsonb = jsonb_strip_nulls(object);
      flag text;
    begin
      if extra is not null then ${invalid("JSON object representing a range contains unexpected keys: %s", "extra")} end if;
      if gelway_std.json_of_kind(value -> 'empty', 'boolean') = 'true' then
        if value -> 'lower' is distinct from value -> 'upper' or value ? 'lower' and value @> '{"inc_lower": true, "inc_upper": true}' then
          ${invalid('conflicting arguments in range constructor: "empty" is true, but the bounds are not those of an empty range')}
        end if;
      elsif value is not null then
        foreach flag in array '{inc_lower,inc_upper}'::text[] loop
          if gelway_std.json_of_kind(value -> flag, 'boolean') is null then
            ${invalid("JSON object representing a range must include an %L boolean property", "flag")}
          end if;
        end loop;
      end if;
      return value;
    end`,
  ),
];
