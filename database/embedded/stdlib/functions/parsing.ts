// Reading scalars from text, as strictly as Gel does, and the `to_*` functions that take a format.
import { expressionFunction, invalid, procedure, scalar } from "../define.js";
import { formOf } from "../scalars.js";
import type { Family } from "../signature.js";
import { instant } from "./time.js";

// Postgres reads much more than ISO 8601: `today`, `01/02/03`, a time without its zone.
const DAY = "([0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{8})";
const CLOCK = "([0-9]{2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?|[0-9]{2,6}([.][0-9]+)?)";
const ZONE = "([Zz]|[+-][0-9]{2}(:[0-9]{2}|[0-9]{0,2}))";

/** Regular expressions that mean the same to Postgres and to JavaScript, and an example of each. */
export const TIME_SYNTAX = {
  "std::datetime": { pattern: `${DAY}[Tt ]${CLOCK}${ZONE}`, example: "2010-12-27T23:59:59-07:00" },
  "std::cal::local_datetime": { pattern: `${DAY}[Tt ]${CLOCK}`, example: "2010-12-27T23:59:59" },
  "std::cal::local_date": { pattern: DAY, example: "2010-12-27" },
  "std::cal::local_time": { pattern: CLOCK, example: "23:59:59" },
};

function iso(type: keyof typeof TIME_SYNTAX): string {
  const { pattern, example } = TIME_SYNTAX[type];
  return `gelway_std.iso($1, '${pattern}', '${type}', '${example}')`;
}

/** By type: SQL that reads the text `$1`, or fails with Gel's error. */
export const PARSERS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    ["int16", "int32", "int64", "float32", "float64", "uuid"].map((name) => [
      `std::${name}`,
      formOf(`std::${name}`).read,
    ]),
  ),
  "std::bool": "gelway_std.parse_bool($1)",
  "std::decimal": "gelway_std.finite($1::numeric)",
  "std::bigint": "gelway_std.whole($1::numeric)",
  "std::datetime": instant(`gelway_std.read_timestamptz(${iso("std::datetime")})`),
  "std::cal::local_datetime": `gelway_std.in_calendar(gelway_std.read_timestamp(${iso("std::cal::local_datetime")}))`,
  "std::cal::local_date": `gelway_std.read_timestamp(${iso("std::cal::local_date")})::date`,
  "std::cal::local_time": `gelway_std.in_day(gelway_std.read_time(${iso("std::cal::local_time")}))`,
  "std::duration": "gelway_std.clock_span(gelway_std.read_interval($1))",
  "std::cal::relative_duration": "gelway_std.finite_span(gelway_std.read_interval($1))",
  "std::cal::date_duration": "gelway_std.day_span(gelway_std.read_interval($1))",
};

const NUMBER = "to_number($1, gelway_std.nonempty($2))";

/** By type: SQL that reads the text `$1` in the format `$2`. */
const FORMAT_READERS = {
  ...Object.fromEntries(
    ["int16", "int32", "int64", "float32", "float64"].map((name) => [
      name,
      `${NUMBER}::${formOf(`std::${name}`).postgres}`,
    ]),
  ),
  decimal: NUMBER,
  bigint: `gelway_std.whole(${NUMBER})`,
  datetime: "timezone('UTC', gelway_std.parse_time($1, $2, true))",
  "cal::local_datetime": "gelway_std.parse_time($1, $2, false)",
  "cal::local_date": "gelway_std.parse_time($1, $2, false)::date",
  "cal::local_time": "gelway_std.parse_time($1, $2, false)::time",
};

const readers = Object.entries(FORMAT_READERS).map(([type, withFormat]) => {
  const name = type.replace(/\w+$/, "to_$&");
  const routine = name.replace("cal::", "");
  return {
    signature: scalar(`${name}(s: str, fmt: optional str = {}) -> ${type}`, `gelway_std.${routine}($1, $2)`),
    support: procedure(
      `${routine}(text, text) returns ${formOf(`std::${type}`).postgres}`,
      `begin
        if $1 is null or $2 is null then return ${PARSERS[`std::${type}`]}; end if;
        return gelway_std.understood(${withFormat}, $2);
      end`,
      "immutable",
    ),
  };
});

const FORMATTABLE = [
  ...["int64", "float64", "bigint", "decimal", "datetime", "duration"],
  ...["cal::local_datetime", "cal::local_date", "cal::local_time", "cal::relative_duration"],
];

export const parsing: Family = {
  signatures: [
    ...readers.map(({ signature }) => signature),
    ...FORMATTABLE.map((type) =>
      scalar(`to_str(value: ${type}, fmt: optional str = {}) -> str`, "gelway_std.format_value($1, $2)"),
    ),
  ],
  support: [
    procedure(
      "iso(value text, pattern text, type text, example text) returns text",
      `begin
        if value !~ ('^[[:space:]]*' || pattern || '[[:space:]]*$') then
          ${invalid("invalid input syntax for type %s: %L. Use ISO 8601, as in %s.", "type", "value", "example")}
        end if;
        return value;
      end`,
    ),
    procedure(
      "parse_bool(value text) returns bool",
      `begin
        if value !~* '^[[:space:]]*(true|false)[[:space:]]*$' then
          ${invalid("invalid input syntax for type std::bool: %L", "value")}
        end if;
        return value::bool;
      end`,
    ),
    // NaN and the infinities have no scale.
    procedure(
      "finite(value numeric) returns numeric",
      `begin
        if scale(value) is null then ${invalid("invalid value for std::decimal: %L", "value")} end if;
        return value;
      end`,
    ),
    procedure(
      "whole(value numeric) returns numeric",
      `begin
        if scale(value) is distinct from 0 then ${invalid("invalid input syntax for type std::bigint: %L", "value")} end if;
        return value;
      end`,
    ),
    procedure(
      "nonempty(style text) returns text",
      `begin
        if style = '' then ${invalid('the "fmt" argument must be a non-empty string')} end if;
        return style;
      end`,
    ),
    procedure(
      "understood(result anyelement, style text) returns anyelement",
      `begin
        if result is null then ${invalid("format %L is invalid", "style")} end if;
        return result;
      end`,
      "immutable",
    ),
    ...Object.entries({ utc: "UTC", elsewhere: "UTC+5" }).map(([name, zone]) =>
      expressionFunction(
        `parse_time_${name}(value text, style text) returns timestamptz`,
        "to_timestamp(value, style)",
        `immutable set timezone = '${zone}'`,
      ),
    ),
    // The text has a zone if it is the same instant wherever it is read.
    procedure(
      "parse_time(value text, style text, zoned bool) returns timestamp",
      `declare
        fields text = regexp_replace(gelway_std.nonempty(style), '"[^"]*"', '', 'g');
        fault text = case when zoned then 'missing required' else 'unexpected' end;
        result timestamptz;
      begin
        if (fields ~ case when zoned then 'TZH' else 'TZ[HM]' end) <> zoned then
          ${invalid("%s time zone in format: %L", "fault", "style")}
        end if;
        result = gelway_std.parse_time_utc(value, style);
        if (result = gelway_std.parse_time_elsewhere(value, style)) <> zoned then
          ${invalid("%s time zone in input %L", "fault", "value")}
        end if;
        return gelway_std.in_calendar(timezone('UTC', result));
      end`,
    ),
    ...readers.map(({ support }) => support),
    // A time of day is formatted as that time today.
    ...Object.entries({ anyelement: "value", time: "current_date + value" }).map(([type, subject]) =>
      procedure(
        `format_value(value ${type}, style text) returns text`,
        `begin
          if value is null or style is null then return to_json(value) #>> '{}'; end if;
          return gelway_std.understood(to_char(${subject}, gelway_std.nonempty(style)), style);
        end`,
        "immutable set timezone = 'UTC' set intervalstyle = 'iso_8601'",
      ),
    ),
  ],
};
