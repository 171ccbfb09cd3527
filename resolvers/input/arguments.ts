// JSON values as the arguments and globals of EdgeQL that someone else wrote, whose casts cannot be chosen.
import { MultiRange, Range } from "gel";
import { JsonText } from "../../database/json-text.js";
import { getKey, isJsonList, type Json, stringifyJson } from "../../schema/json.js";
import { carrierOf, type RangeType, type ValueType } from "../../schema/values.js";
import { checkValue } from "./values.js";

/** Null is the empty set, and numbers go as text, which keeps each digit. It throws as `checkValue` does. */
export function databaseArgument(type: ValueType, value: Json, path: string): unknown {
  return value === null ? null : convert(type, checkValue(type, value, path));
}

function convert(type: ValueType, value: Json): unknown {
  const items = isJsonList(value) ? value : [];
  switch (type.kind) {
    case "array":
      return items.map((item) => convert(type.element, item));
    case "tuple": {
      const parts = type.elements.map(({ name, type }, index) => {
        return [name, convert(type, (name === undefined ? items[index] : getKey(value, name)) ?? null)] as const;
      });
      return isJsonList(value) ? parts.map(([, part]) => part) : Object.fromEntries(parts);
    }
    case "range":
      return rangeOf(type, value);
    case "multirange":
      return new MultiRange(items.map((item) => rangeOf(type, item)));
    default:
      if (carrierOf(type) === "JSON") return new JsonText(stringifyJson(value));
      if (carrierOf(type) === "Bytes") return Buffer.from(String(value), "base64");
      return typeof value === "boolean" ? value : String(value);
  }
}

/** The class is declared for numbers and dates alone, but it only holds its bounds. */
function rangeOf({ element }: RangeType, value: Json): ReturnType<typeof Range.empty> {
  if (getKey(value, "empty")) return Range.empty();
  const bounds = ["lower", "upper"]
    .map((name) => getKey(value, name) ?? null)
    .map((bound) => (bound === null ? null : convert(element, bound)));
  return Reflect.construct(Range, [...bounds, getKey(value, "inc_lower"), getKey(value, "inc_upper")]);
}
