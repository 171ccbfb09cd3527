// What the library's schema holds for the representation itself: a collation, range types, and text forms.
import { expressionFunction, procedure } from "./define.js";
import { raiseSupport } from "./raise.js";

/** Changes case and classifies characters as Gel does, by Unicode and for no particular language. */
export const UNICODE = "collate gelway_std.unicode";

function unlessPresent(statement: string): string {
  return `do $$ begin ${statement}; exception when duplicate_object then null; end $$`;
}

export const foundation: readonly string[] = [
  "create schema if not exists gelway_std",
  // Postgres 17 has such a collation built in; an older server has what its system offers.
  `do $$
  declare candidate text;
  begin
    select collname into candidate
    from unnest(array['pg_c_utf8', 'C.utf8', 'C.UTF-8', 'en_US.utf8', 'en_US.UTF-8', 'und-x-icu']) with ordinality wanted(name, place)
    join pg_collation on collname = name and collencoding in (-1, pg_char_to_encoding('UTF8'))
    order by place limit 1;
    if candidate is null then
      raise 'this PostgreSQL server has no Unicode collation: it needs ICU, or the locale C.UTF-8 or en_US.UTF-8';
    end if;
    execute format('create collation if not exists gelway_std.unicode from pg_catalog.%I', candidate);
  end $$`,
  ...["float4", "float8"].map((type) =>
    unlessPresent(`create type gelway_std.${type}range as range (subtype = ${type})`),
  ),
  raiseSupport,
  // Postgres calls these conversions unstable for the sake of other formats. Those of ISO 8601 depend on no setting.
  ...["timestamp", "date"].map((type) =>
    procedure(`iso_text(value ${type}) returns text`, `begin return btrim(to_json(value)::text, '"'); end`),
  ),
  ...["timestamptz", "timestamp", "time", "interval"].map((type) =>
    procedure(`read_${type}(value text) returns ${type}`, `begin return value::${type}; end`),
  ),
  procedure(
    "duration_text(value interval) returns text",
    "begin return value::text; end",
    "immutable strict set intervalstyle = 'iso_8601'",
  ),
  expressionFunction(
    "range_json(value anyrange, low jsonb, high jsonb) returns jsonb",
    `case
      when isempty(value) then '{"empty": true}'
      when value is not null then
        jsonb_build_object('lower', low, 'inc_lower', lower_inc(value), 'upper', high, 'inc_upper', upper_inc(value))
    end`,
  ),
  expressionFunction(
    "brackets(has_lower bool, has_upper bool) returns text",
    "case when has_lower then '[' else '(' end || case when has_upper then ']' else ')' end",
  ),
];
