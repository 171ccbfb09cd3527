// Casts between the standard scalars, other than to and from JSON.
import type { ScalarType } from "../../model/model.js";
import { literal, type Sql, sql } from "../../sql.js";
import { invalid, procedure } from "../define.js";
import { PARSERS } from "../functions/parsing.js";
import { labelsOf } from "../representation.js";
import { formOf } from "../scalars.js";
import type { Cast } from "../signature.js";

interface ScalarCast extends Pick<Cast, "context" | "distance"> {
  /** SQL that converts `$1`. None if the values stay as they are. */
  readonly text?: string;
}

/** The single steps that are taken unasked. They chain. */
const WIDENINGS: Readonly<Record<string, readonly string[]>> = {
  int16: ["int32", "float32"],
  int32: ["int64"],
  int64: ["float64", "bigint", "decimal"],
  bigint: ["decimal"],
  float32: ["float64"],
  local_date: ["local_datetime"],
  date_duration: ["relative_duration"],
};

const ASSIGNMENTS = new Set(["int64 int32", "int64 int16", "int64 float32", "float64 float32"]);

const NUMBER = /^(int\d+|float\d+|bigint|decimal)$/;

const BETWEEN_TIMES: Readonly<Record<string, string>> = {
  "local_datetime local_date": "$1::date",
  "local_datetime local_time": "$1::time",
  "local_date local_datetime": "$1::timestamp",
  "local_date local_time": "$1::timestamp::time",
  "duration relative_duration": "$1",
  "date_duration relative_duration": "$1",
  "relative_duration duration": "gelway_std.clock_span($1)",
  "date_duration duration": "gelway_std.clock_span($1)",
  "relative_duration date_duration": "gelway_std.day_span($1)",
};

const shortName = (base: string) => base.slice(base.lastIndexOf(":") + 1);

/** By the qualified names of two standard scalars. */
export function findScalarCast(fromBase: string, toBase: string): ScalarCast | undefined {
  const text = fromBase === toBase ? "$1" : conversionText(fromBase, toBase);
  if (text === undefined) return undefined;
  const [from, to] = [shortName(fromBase), shortName(toBase)];
  const distance = wideningDistance(from, to);
  const narrowing = ASSIGNMENTS.has(`${from} ${to}`) ? "assignment" : "explicit";
  return {
    context: Number.isFinite(distance) ? "implicit" : narrowing,
    distance: Number.isFinite(distance) ? distance : 0,
    text: text === "$1" ? undefined : text,
  };
}

function wideningDistance(from: string, to: string): number {
  return from === to ? 0 : 1 + Math.min(...(WIDENINGS[from] ?? []).map((next) => wideningDistance(next, to)));
}

function conversionText(fromBase: string, toBase: string): string | undefined {
  const [from, to] = [shortName(fromBase), shortName(toBase)];
  if (from === "str") return PARSERS[toBase];
  if (to === "str") return fromBase in PARSERS ? formOf(fromBase).text : undefined;
  if (!NUMBER.test(from) || !NUMBER.test(to)) return BETWEEN_TIMES[`${from} ${to}`];
  if (from === "bigint" && to === "decimal") return "$1";
  if (from === "decimal" && to === "bigint") return "round($1)";
  if (from.startsWith("float") && to === "bigint") return "gelway_std.whole(round($1)::numeric)";
  if (from.startsWith("float") && to === "decimal") return "gelway_std.finite($1::numeric)";
  return `$1::${formOf(toBase).postgres}`;
}

export function checkedLabel(text: Sql, type: ScalarType): Sql {
  return sql`gelway_std.label(${text}, ${labelsOf(type)}, ${literal(type.name)})`;
}

export const labelSupport = procedure(
  "label(value text, labels text[], type text) returns text",
  `begin
    if value <> all(labels) then ${invalid('invalid input value for enum %L: "%s"', "type", "value")} end if;
    return value;
  end`,
);
