// A query's arguments, from JavaScript's values to the text that Postgres reads.
import { types } from "node:util";
import * as gel from "gel";
import type { RangeType, TupleType, Type } from "../model/types.js";
import { once, type Sql, sql } from "../sql.js";
import { fill, nth } from "./define.js";
import { fromArrayElement, mapElements, packTuple, rangeOf, toArrayElement, tupleElement } from "./representation.js";
import { Mismatch, scalarText, uuidText } from "./scalar-arguments.js";

/**
 * The text for a placeholder of the type's `postgresType`. The value is what the `gel` client takes, or the text of a
 * number, date, time or duration. The placeholder must be read through `checkedArgument`.
 */
export function encodeArgument(value: unknown, type: Type, name: string): string {
  try {
    return postgresText(value, type);
  } catch (error) {
    if (!(error instanceof Mismatch)) throw error;
    throw new gel.InvalidArgumentError(`invalid value for ${name}: ${error.message}`);
  }
}

const SPAN_CHECKS: Readonly<Record<string, string>> = {
  "std::duration": "gelway_std.clock_span($1)",
  "std::cal::relative_duration": "gelway_std.finite_span($1)",
  "std::cal::date_duration": "gelway_std.day_span($1)",
};

/** Does what takes Postgres's own parsing: it checks a duration's units, and packs equal tuples alike. */
export function checkedArgument(placeholder: Sql, type: Type): Sql {
  if (type.kind === "scalar") {
    const check = SPAN_CHECKS[type.base];
    return check ? fill(check, placeholder) : placeholder;
  }
  if (type.kind === "tuple") {
    return once(placeholder, (tuple) => {
      const elements = type.elements.map((element, index) =>
        checkedArgument(tupleElement(tuple, type, index), element.type),
      );
      return sql`(case when ${tuple} is not null then ${packTuple(elements, type)} end)`;
    });
  }
  if (type.kind !== "array") return placeholder;
  const { element } = type;
  if (element.kind !== "array" && checkedArgument(placeholder, element) === placeholder) return placeholder;
  return mapElements(placeholder, (item) =>
    toArrayElement(checkedArgument(fromArrayElement(item, element), element), element),
  );
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function postgresText(value: unknown, type: Type): string {
  switch (type.kind) {
    case "scalar":
      return type.base === "std::bytes" ? `\\x${bytesOf(value).toString("hex")}` : scalarText(value, type);
    case "objects":
      return uuidText(value);
    case "tuple":
      return packedJson(value, type);
    case "array": {
      const encode = type.element.kind === "array" ? packedJson : postgresText;
      return `{${itemsOf(value).map((item) => quoted(encode(item, type.element)))}}`;
    }
    case "range": {
      const { lower, upper, incLower, incUpper, isEmpty } = rangeValue(value);
      const bounds = [lower, upper].map((bound) => (bound === null ? "" : quoted(scalarText(bound, type.element))));
      return isEmpty ? "empty" : `${incLower ? "[" : "("}${bounds}${incUpper ? "]" : ")"}`;
    }
    case "multirange":
      return `{${rangesOf(value).map((range) => postgresText(range, rangeOf(type)))}}`;
  }
}

/** As inside a tuple, except that numbers are strings too. */
function packedJson(value: unknown, type: Type): string {
  switch (type.kind) {
    case "scalar":
      if (type.base === "std::json") return scalarText(value, type);
      return JSON.stringify(type.base === "std::bytes" ? bytesOf(value).toString("base64") : scalarText(value, type));
    case "objects":
      return JSON.stringify(uuidText(value));
    case "tuple":
      return `[${elementsOf(value, type).map((element, index) => packedJson(element, nth(type.elements, index).type))}]`;
    case "array":
      return `[${itemsOf(value).map((item) => packedJson(item, type.element))}]`;
    case "range":
      return rangeJson(value, type);
    case "multirange":
      return `[${rangesOf(value).map((range) => rangeJson(range, type))}]`;
  }
}

function rangeJson(value: unknown, type: RangeType): string {
  const range = rangeValue(value);
  const [lower, upper] = [range.lower, range.upper].map((bound) =>
    bound === null ? null : scalarText(bound, type.element),
  );
  return JSON.stringify({ lower, upper, inc_lower: range.incLower, inc_upper: range.incUpper, empty: range.isEmpty });
}

function itemsOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return Array.from(value);
  if (types.isTypedArray(value)) return Array.from<unknown>(value);
  throw new Mismatch("an array", value);
}

function elementsOf(value: unknown, type: TupleType): readonly unknown[] {
  if (Array.isArray(value) && value.length === type.elements.length) return value;
  const names = type.elements.flatMap(({ name }) => name ?? []);
  if (names.length === 0) throw new Mismatch(`an array of ${type.elements.length} elements`, value);
  const fields = new Map<string, unknown>(typeof value === "object" && value !== null ? Object.entries(value) : []);
  if (fields.size === names.length && names.every((name) => fields.has(name)))
    return names.map((name) => fields.get(name));
  throw new Mismatch(`an object with the keys ${names.join(", ")}`, value);
}

function rangeValue(value: unknown): gel.Range<number> {
  if (value instanceof gel.Range) return value;
  throw new Mismatch("a Range", value);
}

function rangesOf(value: unknown): unknown[] {
  if (value instanceof gel.MultiRange) return [...value];
  throw new Mismatch("a MultiRange", value);
}

function bytesOf(value: unknown): Buffer {
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  throw new Mismatch("a Uint8Array", value);
}
