// Values in a dump are Gel's JSON, except that each number and each `json` value is a string. So any JSON parser
// reads them exactly, and one value has one spelling whichever back end gave it.
import { MultiRange, Range, UnsupportedFeatureError } from "gel";
import { z } from "zod";
import type { ResultType } from "../../edgeql/catalog.js";
import { JsonText } from "../json-text.js";

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const STRINGS = new RegExp(STRING, "g");
const STRINGS_AND_NUMBERS = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, "g");
/** Marks a string that stands for a number. Postgres holds this character in no text. */
const MARK = "\0";
const OPENING_OF_MARKED = '"\\u0000';

const KNOWN_SCALAR = /^std::(?!pg::)/;

export const text = z.string();
export const list = z.array(z.unknown());
const bound = z.unknown().optional();
const range = z.object({
  lower: bound,
  upper: bound,
  inc_lower: z.boolean().optional(),
  inc_upper: z.boolean().optional(),
  empty: z.boolean().optional(),
});

export function fieldsOf(value: unknown): Map<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw new TypeError("expected an object");
  return new Map(Object.entries(value));
}

/** Parses a database's reply for `toDumped`, with no number rounded. */
export function parseReply(reply: string): unknown[] {
  const marked = reply.replace(STRINGS_AND_NUMBERS, (token) =>
    token.startsWith('"') ? token : `${OPENING_OF_MARKED}${token}"`,
  );
  return list.parse(JSON.parse(marked));
}

export function toDumped(value: unknown, type: ResultType): unknown {
  if (type.kind === "scalar") return dumpedScalar(value, type.labels ? "std::str" : type.name);
  if (type.kind !== "range") return mapParts(value, type, toDumped);
  const { lower, upper, inc_lower, inc_upper, empty } = range.parse(value);
  const dumped = (bound: unknown) => (bound == null ? null : toDumped(bound, type.element));
  return empty ? { empty } : { lower: dumped(lower), inc_lower, upper: dumped(upper), inc_upper };
}

function dumpedScalar(value: unknown, name: string): unknown {
  if (!KNOWN_SCALAR.test(name)) throw new UnsupportedFeatureError(`a dump cannot hold values of the type ${name}`);
  if (name === "std::json") {
    return JSON.stringify(value).replace(STRINGS, (token) =>
      token.startsWith(OPENING_OF_MARKED) ? token.slice(OPENING_OF_MARKED.length, -1) : token,
    );
  }
  if (typeof value !== "string") return value;
  const plain = value.startsWith(MARK) ? value.slice(MARK.length) : value;
  if (name === "std::bytes") return Buffer.from(plain, "base64").toString("base64");
  if (name !== "std::float32" && name !== "std::float64") return plain;
  return Object.is(Number(plain), -0) ? "-0" : String(Number(plain));
}

/** The form that a query's argument has. */
export function fromDumped(value: unknown, type: ResultType): unknown {
  switch (type.kind) {
    case "scalar":
      if (type.name === "std::bool") return z.boolean().parse(value);
      if (type.name === "std::json") return new JsonText(text.parse(value));
      return type.name === "std::bytes" ? Buffer.from(text.parse(value), "base64") : text.parse(value);
    case "range":
      return rangeFrom(value, type.element);
    case "multirange":
      return new MultiRange(list.parse(value).map((item) => rangeFrom(item, type.element)));
    default:
      return mapParts(value, type, fromDumped);
  }
}

function rangeFrom(value: unknown, element: ResultType) {
  const { lower, upper, inc_lower, inc_upper, empty } = range.parse(value);
  const [from, to] = [lower, upper].map((bound) => (bound == null ? null : fromDumped(bound, element)));
  // The class takes any bounds, though its type names only the client's own.
  return empty ? Range.empty() : Reflect.construct(Range, [from, to, inc_lower, inc_upper]);
}

function mapParts(value: unknown, type: ResultType, convert: (part: unknown, type: ResultType) => unknown): unknown {
  if (type.kind === "array") return list.parse(value).map((item) => convert(item, type.element));
  if (type.kind === "multirange") return list.parse(value).map((item) => convert(item, { ...type, kind: "range" }));
  if (type.kind !== "tuple") throw new TypeError(`a ${type.kind} has no parts`);
  if (type.elements[0]?.name === undefined) {
    const items = list.parse(value);
    return type.elements.map((element, index) => convert(items[index], element.type));
  }
  const fields = fieldsOf(value);
  return Object.fromEntries(type.elements.map(({ name = "", type }) => [name, convert(fields.get(name), type)]));
}
