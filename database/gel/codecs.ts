// Lets arguments and globals be given as text. On its own the `gel` client takes a `number` for int64 and a `Date`
// for datetime, which lose digits, and wraps integers that are out of range.
import {
  type Codecs,
  DateDuration,
  Duration,
  InvalidArgumentError,
  InvalidValueError,
  LocalDate,
  LocalDateTime,
  LocalTime,
  NumericOutOfRangeError,
  RelativeDuration,
} from "gel";
import { JsonText } from "../json-text.js";
import * as times from "./times.js";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const NOT_FINITE = /^([+-]?)(?:(nan)|inf(?:inity)?)$/i;
/** What Postgres's `numeric` holds before and after the point. */
const MAX_WHOLE_DIGITS = 131_072;
const MAX_FRACTION_DIGITS = 16_383;

function invalid(type: string, text: string): never {
  throw new InvalidValueError(`invalid input syntax for type ${type}: "${text}"`);
}

function outOfRange(type: string): never {
  throw new NumericOutOfRangeError(`${type} out of range`);
}

function numberText(type: string, value: unknown): string {
  if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") return String(value).trim();
  throw new InvalidArgumentError(`expected a number or its text for ${type}`);
}

function integer(type: string, value: unknown, bits?: number): bigint {
  const text = Number.isInteger(value) ? BigInt(Number(value)).toString() : numberText(type, value);
  if (!INTEGER.test(text)) invalid(type, text);
  if (text.length > MAX_WHOLE_DIGITS) outOfRange(type);
  const result = BigInt(text);
  return bits === undefined || BigInt.asIntN(bits, result) === result ? result : outOfRange(type);
}

function float(type: string, value: unknown, round: (value: number) => number): number {
  const text = numberText(type, value);
  const special = NOT_FINITE.exec(text);
  if (special) return special[2] ? Number.NaN : Number(`${special[1]}Infinity`);
  if (!DECIMAL.test(text)) invalid(type, text);
  const result = round(Number(text));
  return Number.isFinite(result) ? result : outOfRange(type);
}

/** Writes the exponent out, since the client misplaces the point for one that is no multiple of four. */
function decimal(value: unknown): string {
  const text = numberText("std::decimal", value);
  const [, sign, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? invalid("std::decimal", text);
  const digits = whole + fraction;
  const point = whole.length + Number(exponent);
  if (point > MAX_WHOLE_DIGITS || digits.length - point > MAX_FRACTION_DIGITS) outOfRange("std::decimal");
  const before = point > 0 ? digits.slice(0, point).padEnd(point, "0") : "0";
  const after = point > 0 ? digits.slice(point) : "0".repeat(-point) + digits;
  return `${sign === "-" ? "-" : ""}${before}${after && `.${after}`}`;
}

function uuid(value: unknown): Uint8Array {
  if (typeof value !== "string") throw new InvalidArgumentError("expected the text of a UUID");
  const digits = value.replaceAll("-", "");
  return /^[\da-f]{32}$/i.test(digits) ? Buffer.from(digits, "hex") : invalid("std::uuid", value);
}

function json(value: unknown): string {
  try {
    return value instanceof JsonText ? value.text : JSON.stringify(value);
  } catch {
    throw new InvalidArgumentError("expected a value that JSON can hold");
  }
}

const TIME_CLASSES = [LocalDate, LocalTime, LocalDateTime, Duration, RelativeDuration, DateDuration];

function timeText(value: unknown): string {
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  if (typeof value === "string" || TIME_CLASSES.some((type) => value instanceof type)) return String(value);
  throw new InvalidArgumentError("expected a date, a time or a duration, or its text");
}

/** Results arrive as JSON, so nothing is decoded. */
function encoder<Wire>(toDatabase: (value: unknown) => Wire): Codecs.Codec<Wire> {
  return { toDatabase, fromDatabase: (value) => value };
}

export const exactCodecs: Codecs.CodecSpec = {
  "std::int16": encoder((value) => Number(integer("std::int16", value, 16))),
  "std::int32": encoder((value) => Number(integer("std::int32", value, 32))),
  "std::int64": encoder((value) => integer("std::int64", value, 64)),
  "std::bigint": encoder((value) => integer("std::bigint", value)),
  "std::float32": encoder((value) => float("std::float32", value, Math.fround)),
  "std::float64": encoder((value) => float("std::float64", value, Number)),
  "std::uuid": encoder(uuid),
  "std::json": encoder(json),
  "std::decimal": encoder(decimal),
  "std::datetime": encoder((value) => times.dateTime(timeText(value))),
  "std::duration": encoder((value) => times.duration(timeText(value))),
  "cal::local_date": encoder((value) => times.localDate(timeText(value))),
  "cal::local_time": encoder((value) => times.localTime(timeText(value))),
  "cal::local_datetime": encoder((value) => times.localDateTime(timeText(value))),
  "cal::relative_duration": encoder((value) => times.relativeDuration(timeText(value))),
  "cal::date_duration": encoder((value) => times.dateDuration(timeText(value))),
};
