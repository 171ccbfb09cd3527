// Ranges and multiranges.
import { sql } from "../../sql.js";
import { fill, invalid, nth, procedure, queryFunction, rows, scalar } from "../define.js";
import { postgresType } from "../representation.js";
import { formOf } from "../scalars.js";
import type { Family } from "../signature.js";

const RANGE = "range<anypoint>";
const MULTIRANGE = "multirange<anypoint>";

const RANGE_PARAMETERS = [
  "lower: optional anypoint = {}",
  "upper: optional anypoint = {}",
  "named inc_lower: bool = true",
  "named inc_upper: bool = false",
  "named empty: bool = false",
].join(", ");

const RELATIONS = {
  overlaps: "&&",
  strictly_below: "<<",
  strictly_above: ">>",
  bounded_above: "&<",
  bounded_below: "&>",
  adjacent: "-|-",
};

/** How `range_unpack` walks each type: its step, the type that Postgres counts in, and the step by default. */
const WALKS = [
  { point: "int32", step: "int32", counter: "int8", unit: "1" },
  { point: "int64", step: "int64", counter: "int8", unit: "1::int8" },
  { point: "float32", step: "float32", counter: "numeric" },
  { point: "float64", step: "float64", counter: "numeric" },
  { point: "decimal", step: "decimal", counter: "numeric" },
  { point: "datetime", step: "duration", counter: "timestamptz" },
  { point: "cal::local_datetime", step: "cal::relative_duration", counter: "timestamp" },
  { point: "cal::local_date", step: "cal::date_duration", counter: "timestamp", unit: "interval 'P1D'" },
];

export const ranges: Family = {
  signatures: [
    scalar(
      `range(${RANGE_PARAMETERS}) -> ${RANGE}`,
      (args, { result }) => {
        const brackets = fill("gelway_std.brackets($3, $4)", ...args);
        return sql`gelway_std.emptied(${postgresType(result)}(${nth(args, 0)}, ${nth(args, 1)}, ${brackets}), ${nth(args, 4)})`;
      },
      { strict: false },
    ),
    scalar(
      `multirange(ranges: array<${RANGE}>) -> ${MULTIRANGE}`,
      (args, { result }) => sql`${postgresType(result)}(variadic ${nth(args, 0)})`,
    ),
    rows(`multirange_unpack(val: ${MULTIRANGE}) -> set of ${RANGE}`, "unnest($1)"),
    scalar(`contains(haystack: ${MULTIRANGE}, needle: ${RANGE}) -> bool`, "$1 @> $2"),
    ...[RANGE, MULTIRANGE].flatMap((type) => [
      scalar(`range_is_empty(val: ${type}) -> bool`, "isempty($1)"),
      ...["lower", "upper"].flatMap((side) => [
        scalar(`range_get_${side}(r: ${type}) -> optional anypoint`, `${side}($1)`),
        scalar(`range_is_inclusive_${side}(r: ${type}) -> bool`, `${side}_inc($1)`),
      ]),
      ...[type, "anypoint"].map((needle) =>
        scalar(`contains(haystack: ${type}, needle: ${needle}) -> bool`, "$1 @> $2"),
      ),
      ...Object.entries(RELATIONS).map(([name, operator]) =>
        scalar(`${name}(l: ${type}, r: ${type}) -> bool`, `$1 ${operator} $2`),
      ),
      ...["+", "-", "*"].map((operator) =>
        scalar(`${operator}(l: ${type}, r: ${type}) -> ${type}`, `$1 ${operator} $2`),
      ),
    ]),
    ...WALKS.flatMap(({ point, step, unit }) => [
      rows(`range_unpack(val: range<${point}>, step: ${step}) -> set of ${point}`, "gelway_std.points($1, $2)"),
      ...(unit
        ? [rows(`range_unpack(val: range<${point}>) -> set of ${point}`, `gelway_std.points($1, ${unit})`)]
        : []),
    ]),
  ],
  support: [
    procedure(
      "emptied(value anyrange, empty bool) returns anyrange",
      `begin
        if not empty or isempty(value) then return value; end if;
        if lower_inf(value) and upper_inf(value) then return value - value; end if;
        ${invalid('conflicting arguments in range constructor: "empty" is true, but the bounds are not those of an empty range')}
      end`,
    ),
    procedure(
      "bounded(value anyrange) returns anyrange",
      `begin
        if lower_inf(value) or upper_inf(value) then ${invalid("cannot unpack an unbounded range")} end if;
        return value;
      end`,
    ),
    ...WALKS.map(({ point, step, counter }) => {
      const { postgres, ranges = [] } = formOf(`std::${point}`);
      const stride = counter === "numeric" ? "step::numeric" : "step";
      return queryFunction(
        `points(value ${nth(ranges, 0)}, step ${formOf(`std::${step}`).postgres}) returns setof ${postgres}`,
        `select point::${postgres}
        from generate_series(lower(gelway_std.bounded(value))::${counter}, upper(value)::${counter}, ${stride}) point
        where value @> point::${postgres}`,
      );
    }),
  ],
};
