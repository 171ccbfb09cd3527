// Dates, times and durations: their arithmetic, parts and constructors. A `datetime` is worked on as its time in UTC.
import { aggregate, expressionFunction, invalid, procedure, scalar } from "../define.js";
import type { Family, Signature } from "../signature.js";

const DATETIME = "cal::local_datetime";
const DATE = "cal::local_date";
const TIME = "cal::local_time";
const RELATIVE = "cal::relative_duration";
const DAYS = "cal::date_duration";

const local = (expression: string) => `gelway_std.in_calendar(${expression})`;
const utc = (expression: string) => `timezone('UTC', ${expression})`;
/** A `datetime` from an expression of Postgres's `timestamptz`. */
export const instant = (expression: string) => utc(local(utc(expression)));

/** `point + span`, `span + point` and `point - span`. */
function shifts(
  point: string,
  span: string,
  result: string,
  shift: (point: string, by: string) => string,
): Signature[] {
  return [
    scalar(`+(l: ${point}, r: ${span}) -> ${result}`, shift("$1", "+ $2")),
    scalar(`+(l: ${span}, r: ${point}) -> ${result}`, shift("$2", "+ $1")),
    scalar(`-(l: ${point}, r: ${span}) -> ${result}`, shift("$1", "- $2")),
  ];
}

const SPAN_SUMS = [
  ["duration", "duration", "duration"],
  [RELATIVE, RELATIVE, RELATIVE],
  [DAYS, DAYS, DAYS],
  ["duration", RELATIVE, RELATIVE],
  [RELATIVE, "duration", RELATIVE],
];

const arithmetic = [
  ...["duration", RELATIVE].flatMap((span) => [
    ...shifts("datetime", span, "datetime", (point, by) => utc(local(`${utc(point)} ${by}`))),
    ...shifts(DATETIME, span, DATETIME, (point, by) => local(`${point} ${by}`)),
    ...shifts(DATE, span, DATETIME, (point, by) => local(`${point} ${by}`)),
    ...shifts(TIME, span, TIME, (point, by) => `${point} ${by}`),
    scalar(`-(v: ${span}) -> ${span}`, "- $1"),
  ]),
  ...shifts(DATE, DAYS, DATE, (point, by) => `${local(`${point} ${by}`)}::date`),
  scalar(
    "-(l: datetime, r: datetime) -> duration",
    "gelway_std.microseconds((extract(epoch from $1 - $2) * 1000000)::int8)",
  ),
  ...[DATETIME, TIME].map((type) => scalar(`-(l: ${type}, r: ${type}) -> ${RELATIVE}`, "$1 - $2")),
  scalar(`-(l: ${DATE}, r: ${DATE}) -> ${DAYS}`, "make_interval(days => $1 - $2)"),
  ...SPAN_SUMS.flatMap(([left, right, result]) =>
    ["+", "-"].map((operator) => scalar(`${operator}(l: ${left}, r: ${right}) -> ${result}`, `$1 ${operator} $2`)),
  ),
  ...["duration", RELATIVE, DAYS].map((span) =>
    aggregate(`sum(s: set of ${span}) -> ${span}`, "coalesce(sum($1), 'PT0S')"),
  ),
  scalar(`cal::duration_normalize_hours(dur: ${RELATIVE}) -> ${RELATIVE}`, "justify_hours($1)"),
  ...[RELATIVE, DAYS].map((span) =>
    scalar(`cal::duration_normalize_days(dur: ${span}) -> ${span}`, "justify_days($1)"),
  ),
];

const CLOCK_PARTS = "hour, minutes, seconds, milliseconds, microseconds";
const SPAN_PARTS = "millennium, century, decade, year, quarter, month, day";
const DATE_PARTS = `${SPAN_PARTS}, isoyear, week, doy, dow, isodow`;
const CLOCK_UNITS = "hours, minutes, seconds, milliseconds, microseconds";
const DATE_UNITS = "centuries, decades, years, quarters, months, weeks, days";

function part(name: string, type: string, units: string, value = "$1"): Signature {
  const unit = `gelway_std.unit($2, '${units}', '${name}')`;
  return scalar(`${name}(dt: ${type}, el: str) -> float64`, `date_part(${unit}, ${value})`);
}

function truncation(name: string, type: string, units: string, convert = (value: string) => value): Signature {
  const unit = `gelway_std.unit($2, '${units}', '${name}')`;
  return scalar(`${name}(dt: ${type}, unit: str) -> ${type}`, convert(`date_trunc(${unit}, ${convert("$1")})`));
}

const parts = [
  part("datetime_get", "datetime", `${DATE_PARTS}, ${CLOCK_PARTS}, epochseconds`, utc("$1")),
  part("datetime_get", DATETIME, `${DATE_PARTS}, ${CLOCK_PARTS}, epochseconds`),
  part("cal::date_get", DATE, DATE_PARTS),
  part("cal::time_get", TIME, `${CLOCK_PARTS}, midnightseconds`),
  part("duration_get", "duration", `${CLOCK_PARTS}, totalseconds`),
  part("duration_get", DAYS, `${SPAN_PARTS}, totalseconds`),
  part("duration_get", RELATIVE, `${SPAN_PARTS}, ${CLOCK_PARTS}, totalseconds`),
  truncation("datetime_truncate", "datetime", `${DATE_UNITS}, ${CLOCK_UNITS}`, utc),
  truncation("duration_truncate", "duration", CLOCK_UNITS),
  truncation("duration_truncate", DAYS, DATE_UNITS),
  truncation("duration_truncate", RELATIVE, `${DATE_UNITS}, ${CLOCK_UNITS}`),
  scalar("duration_to_seconds(dur: duration) -> decimal", "extract(epoch from $1)"),
];

const DAY_FIELDS = "year: int64, month: int64, day: int64";
const CLOCK_FIELDS = "hour: int64, min: int64, sec: float64";
const SIX_FIELDS = "$1::int4, $2::int4, $3::int4, $4::int4, $5::int4, $6";
const DAY_AMOUNTS = "named years: int64 = 0, named months: int64 = 0, named days: int64 = 0";
const CLOCK_AMOUNTS =
  "named hours: int64 = 0, named minutes: int64 = 0, named seconds: float64 = 0, named microseconds: int64 = 0";

const constructors = [
  scalar("datetime_current() -> datetime", "clock_timestamp()", { volatility: "volatile" }),
  scalar("datetime_of_statement() -> datetime", "statement_timestamp()", { volatility: "stable" }),
  scalar("datetime_of_transaction() -> datetime", "transaction_timestamp()", { volatility: "stable" }),
  scalar(
    `to_datetime(${DAY_FIELDS}, ${CLOCK_FIELDS}, timezone: str) -> datetime`,
    instant(`make_timestamptz(${SIX_FIELDS}, $7)`),
    { volatility: "stable" },
  ),
  scalar(`to_datetime(local: ${DATETIME}, zone: str) -> datetime`, instant("timezone($2, $1)")),
  ...["int64", "float64", "decimal"].map((type) =>
    scalar(`to_datetime(epochseconds: ${type}) -> datetime`, instant("to_timestamp($1::float8)")),
  ),
  scalar(
    `cal::to_local_datetime(${DAY_FIELDS}, ${CLOCK_FIELDS}) -> ${DATETIME}`,
    local(`make_timestamp(${SIX_FIELDS})`),
  ),
  scalar(`cal::to_local_datetime(dt: datetime, zone: str) -> ${DATETIME}`, local("timezone($2, $1)")),
  scalar(`cal::to_local_date(${DAY_FIELDS}) -> ${DATE}`, `${local("make_date($1::int4, $2::int4, $3::int4)")}::date`),
  scalar(`cal::to_local_date(dt: datetime, zone: str) -> ${DATE}`, `${local("timezone($2, $1)")}::date`),
  scalar(`cal::to_local_time(${CLOCK_FIELDS}) -> ${TIME}`, "gelway_std.in_day(make_time($1::int4, $2::int4, $3))"),
  scalar(`cal::to_local_time(dt: datetime, zone: str) -> ${TIME}`, "timezone($2, $1)::time"),
  scalar(
    `to_duration(${CLOCK_AMOUNTS}) -> duration`,
    "make_interval(hours => $1::int4, mins => $2::int4, secs => $3) + gelway_std.microseconds($4)",
  ),
  scalar(
    `cal::to_relative_duration(${DAY_AMOUNTS}, ${CLOCK_AMOUNTS}) -> ${RELATIVE}`,
    "make_interval($1::int4, $2::int4, 0, $3::int4, $4::int4, $5::int4, $6) + gelway_std.microseconds($7)",
  ),
  scalar(`cal::to_date_duration(${DAY_AMOUNTS}) -> ${DAYS}`, "make_interval($1::int4, $2::int4, 0, $3::int4)"),
];

function check(name: string, type: string, fault: string, message: string): string {
  return procedure(
    `${name}(value ${type}) returns ${type}`,
    `begin if ${fault} then ${invalid(message, "to_json(value) #>> '{}'")} end if; return value; end`,
  );
}

export const time: Family = {
  signatures: [...arithmetic, ...parts, ...constructors],
  support: [
    check(
      "in_calendar",
      "timestamp",
      "value < '0001-01-01' or value >= '10000-01-01'",
      "date/time value out of range: %L is not in the years 1 to 9999",
    ),
    check("in_day", "time", "value = '24:00'", "std::cal::local_time field value out of range: %L"),
    check("finite_span", "interval", "not isfinite(value)", "invalid duration %L"),
    check(
      "clock_span",
      "interval",
      "not isfinite(value) or date_trunc('day', value)::text <> interval 'PT0S'::text",
      "invalid value for std::duration: %L. Day, month and year units cannot be used.",
    ),
    check(
      "day_span",
      "interval",
      "not isfinite(value) or date_trunc('day', value) <> value",
      "invalid value for std::cal::date_duration: %L. Units smaller than days cannot be used.",
    ),
    // In two parts, since a float cannot hold that many microseconds.
    expressionFunction(
      "microseconds(amount int8) returns interval",
      "make_interval(hours => (amount / 3600000000)::int4) + make_interval(secs => amount % 3600000000 / 1e6::float8)",
    ),
    procedure(
      "unit(name text, supported text, caller text) returns text",
      `begin
        if name <> all(string_to_array(supported, ', ')) then
          ${invalid("invalid unit for std::%s: %L. Supported units: %s.", "caller", "name", "supported")}
        end if;
        return case
          when name in ('epochseconds', 'midnightseconds', 'totalseconds') then 'epoch'
          when name = 'quarters' then 'quarter'
          else name
        end;
      end`,
    ),
  ],
};
