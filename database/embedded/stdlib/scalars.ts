// How each standard scalar is kept in Postgres, and how it is written as text.
import type { ScalarType } from "../model/model.js";

interface ScalarForm {
  readonly postgres: string;
  /** What the value is in JSON. */
  readonly json: "string" | "number" | "boolean" | "any";
  /** SQL for Gel's text of `$1`, whatever the session's settings. */
  readonly text: string;
  /** Whether `to_json` of the Postgres value is Gel's JSON already. */
  readonly nativeJson: boolean;
  /** SQL that reads back, from `$1`, a text that `text` wrote. */
  readonly read: string;
  /** Postgres's range and multirange types over it. */
  readonly ranges?: readonly [range: string, multirange: string];
}

function native(postgres: string, json: ScalarForm["json"], ranges?: ScalarForm["ranges"]): ScalarForm {
  return { postgres, json, text: "$1::text", nativeJson: true, read: `$1::${postgres}`, ranges };
}

function formatted(postgres: string, text: string, read: string, rest?: Partial<ScalarForm>): ScalarForm {
  return { postgres, json: "string", text, nativeJson: false, read, ...rest };
}

const DURATION = formatted("interval", "gelway_std.duration_text($1)", "gelway_std.read_interval($1)");

const FORMS: Readonly<Record<string, ScalarForm>> = {
  "std::str": native("text", "string"),
  // A label, so that it reads well in psql and no migration has a Postgres type to alter.
  "std::anyenum": native("text", "string"),
  "std::bool": native("bool", "boolean"),
  "std::uuid": native("uuid", "string"),
  "std::json": native("jsonb", "any"),
  "std::int16": native("int2", "number"),
  "std::int32": native("int4", "number", ["int4range", "int4multirange"]),
  "std::int64": native("int8", "number", ["int8range", "int8multirange"]),
  "std::float32": native("float4", "number", ["gelway_std.float4range", "gelway_std.float4multirange"]),
  "std::float64": native("float8", "number", ["gelway_std.float8range", "gelway_std.float8multirange"]),
  "std::bigint": native("numeric", "number"),
  "std::decimal": native("numeric", "number", ["numrange", "nummultirange"]),
  // With a line break after every 76 characters, as in Gel.
  "std::bytes": formatted("bytea", "encode($1, 'base64')", "decode($1, 'base64')"),
  "std::datetime": formatted(
    "timestamptz",
    "gelway_std.iso_text(timezone('UTC', $1)) || '+00:00'",
    "gelway_std.read_timestamptz($1)",
    { ranges: ["tstzrange", "tstzmultirange"] },
  ),
  "std::cal::local_datetime": formatted("timestamp", "gelway_std.iso_text($1)", "gelway_std.read_timestamp($1)", {
    nativeJson: true,
    ranges: ["tsrange", "tsmultirange"],
  }),
  "std::cal::local_date": formatted("date", "gelway_std.iso_text($1)", "gelway_std.read_timestamp($1)::date", {
    nativeJson: true,
    ranges: ["daterange", "datemultirange"],
  }),
  "std::cal::local_time": { ...native("time", "string"), read: "gelway_std.read_time($1)" },
  "std::duration": DURATION,
  "std::cal::relative_duration": DURATION,
  "std::cal::date_duration": { ...DURATION, text: `replace(${DURATION.text}, 'PT0S', 'P0D')` },
  "std::fts::document": native("tsvector", "string"),
};

export function formOf(type: ScalarType | string): ScalarForm {
  const base = typeof type === "string" ? type : type.base;
  const form = FORMS[base];
  if (!form) throw new RangeError(`the type ${base} has no values`);
  return form;
}
