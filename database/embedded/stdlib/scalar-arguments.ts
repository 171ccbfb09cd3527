// The text of a scalar argument. Postgres would read more than Gel does, so the syntax is checked here.
import { inspect } from "node:util";
import * as gel from "gel";
import { JsonText } from "../../json-text.js";
import type { ScalarType } from "../model/model.js";
import { TIME_SYNTAX } from "./functions/parsing.js";

/** A JavaScript value of the wrong kind. */
export class Mismatch extends Error {
  constructor(expected: string, value: unknown) {
    super(
      `${expected} was expected, got ${inspect(value, { depth: 0, maxStringLength: 60, maxArrayLength: 5, breakLength: Infinity })}`,
    );
  }
}

export function scalarText(value: unknown, type: ScalarType): string {
  if (type.labels) {
    if (typeof value !== "string") throw new Mismatch("a string", value);
    if (type.labels.includes(value)) return value;
    throw new gel.InvalidValueError(`invalid input value for enum '${type.name}': ${JSON.stringify(value)}`);
  }
  const encode = ENCODERS[type.base];
  if (!encode) throw new gel.UnsupportedFeatureError(`a parameter of the type ${type.name} is not supported`);
  return encode(value);
}

type Encoder = (value: unknown) => string;

/** A value of the right kind that the type lacks gets the error that a cast would give. */
function malformed(type: string, text: string, hint = ""): gel.InvalidValueError {
  return new gel.InvalidValueError(`invalid input syntax for type ${type}: ${JSON.stringify(text)}${hint}`);
}

function numeric(type: string, syntax: RegExp): Encoder {
  return (value) => {
    if (!["number", "bigint", "string"].includes(typeof value)) throw new Mismatch("a number or its text", value);
    const isLarge = typeof value === "number" && Number.isInteger(value) && !Number.isSafeInteger(value);
    const text = isLarge ? BigInt(value).toString() : String(value);
    if (!syntax.test(text)) throw malformed(type, text);
    return text;
  };
}

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/.source;
const FLOAT = new RegExp(`^(${DECIMAL}|NaN|[+-]?Infinity)$`, "i");

function integer(bits: number): Encoder {
  const wholeText = numeric(`std::int${bits}`, WHOLE);
  return (value) => {
    const text = wholeText(value);
    if (text.length < 5 || BigInt.asIntN(bits, BigInt(text)) === BigInt(text)) return text;
    throw new gel.NumericOutOfRangeError(`value "${text}" is out of range for type std::int${bits}`);
  };
}

export function uuidText(value: unknown): string {
  if (typeof value !== "string") throw new Mismatch("a string", value);
  const digits = value.replaceAll("-", "");
  if (!/^[0-9a-f]{32}$/i.test(digits)) throw malformed("std::uuid", value);
  return digits;
}

type Class = abstract new (...args: never[]) => object;

function point(type: keyof typeof TIME_SYNTAX, kind: Class): Encoder {
  const { pattern, example } = TIME_SYNTAX[type];
  const syntax = new RegExp(`^\\s*${pattern}\\s*$`);
  return (value) => {
    if (!(value instanceof kind) && typeof value !== "string") throw new Mismatch(`a ${kind.name} or its text`, value);
    const text = value instanceof Date ? String(value.toJSON()) : String(value);
    const year = type === "std::datetime" ? new Date(text).getUTCFullYear() : 1;
    const isEndOfDay = type === "std::cal::local_time" && text.trim().startsWith("24");
    if (syntax.test(text) && !(year < 1 || year > 9999 || isEndOfDay)) return text;
    throw malformed(type, text, `. Use ISO 8601, as in ${example}.`);
  };
}

function span(kind: Class): Encoder {
  return (value) => {
    if (!(value instanceof kind) && typeof value !== "string") throw new Mismatch(`a ${kind.name} or its text`, value);
    // ISO 8601 puts one sign before a duration, and Postgres one before each part.
    const text = String(value);
    return text.startsWith("-P") ? text.slice(1).replace(/[\d.]+/g, "-$&") : text;
  };
}

const ENCODERS: Readonly<Record<string, Encoder>> = {
  "std::str": (value) => {
    if (typeof value === "string") return value;
    throw new Mismatch("a string", value);
  },
  "std::bool": (value) => {
    if (typeof value === "boolean" || typeof value === "number") return String(Boolean(value));
    throw new Mismatch("a boolean", value);
  },
  "std::json": (value) => {
    const text = value instanceof JsonText ? value.text : stringified(value);
    if (text !== undefined) return text;
    throw new Mismatch("a value that JSON can hold", value);
  },
  "std::uuid": uuidText,
  "std::int16": integer(16),
  "std::int32": integer(32),
  "std::int64": integer(64),
  "std::bigint": numeric("std::bigint", WHOLE),
  "std::decimal": numeric("std::decimal", new RegExp(`^${DECIMAL}$`, "i")),
  "std::float32": numeric("std::float32", FLOAT),
  "std::float64": numeric("std::float64", FLOAT),
  "std::datetime": point("std::datetime", Date),
  "std::cal::local_datetime": point("std::cal::local_datetime", gel.LocalDateTime),
  "std::cal::local_date": point("std::cal::local_date", gel.LocalDate),
  "std::cal::local_time": point("std::cal::local_time", gel.LocalTime),
  "std::duration": span(gel.Duration),
  "std::cal::relative_duration": span(gel.RelativeDuration),
  "std::cal::date_duration": span(gel.DateDuration),
};

function stringified(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}
