// Runs the query of an `.edgeql` file. It is trusted code: the role's rules do not apply inside it.
import { MultiRange, Range } from "gel";
import { JsonText } from "../database/json-text.js";
import { getKey, isJsonList, isJsonObject, type Json, parseJson, stringifyJson, toJson } from "../schema/json.js";
import type { QueryResolvers } from "../schema/query-files.js";
import type { Types } from "../schema/types.js";
import { carrierOf, type RangeType, type ValueType } from "../schema/values.js";
import { toGraphQLError } from "./errors.js";
import { checkValue } from "./input/values.js";
import { presenter } from "./selection/presenter.js";
import { executorOf } from "./standard/context.js";

export const queryResolvers: QueryResolvers = {
  root({ text, cardinality }, parameters, leaf, types) {
    const present = presenterOf(leaf, types);
    const isPositional = parameters.every(({ parameter }) => /^\d+$/.test(parameter));
    const ordered = isPositional
      ? parameters.toSorted((a, b) => Number(a.parameter) - Number(b.parameter))
      : parameters;
    return async (_source, given, context) => {
      const values = ordered.map(({ name, parameter, type }) => {
        const value = toJson(given[name]);
        return [parameter, value === null ? null : argumentOf(type, checkValue(type, value, name))] as const;
      });
      const args = isPositional ? values.map(([, value]) => value) : Object.fromEntries(values);
      try {
        const rows = parseJson(await executorOf(context).queryJSON(text, values.length > 0 ? args : undefined));
        return present(cardinality.multi || !isJsonList(rows) ? rows : (rows[0] ?? null));
      } catch (error) {
        throw toGraphQLError(error, types.role);
      }
    };
  },

  element(key, leaf, types) {
    const present = presenterOf(leaf, types);
    return (source) => present((isJsonObject(source) ? getKey(source, key) : undefined) ?? null);
  },
};

function presenterOf(leaf: ValueType | undefined, { bigNumbers }: Types): (value: Json) => Json {
  return (leaf && presenter(leaf, bigNumbers)) ?? ((value) => value);
}

/** A checked value as the database takes it. Numbers go as text, which keeps each digit. */
function argumentOf(type: ValueType, value: Json): unknown {
  const items = isJsonList(value) ? value : [];
  switch (type.kind) {
    case "array":
      return items.map((item) => argumentOf(type.element, item));
    case "tuple": {
      const parts = type.elements.map(({ name, type }, index) => {
        return [name, argumentOf(type, (name === undefined ? items[index] : getKey(value, name)) ?? null)] as const;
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
    .map((bound) => (bound === null ? null : argumentOf(element, bound)));
  return Reflect.construct(Range, [...bounds, getKey(value, "inc_lower"), getKey(value, "inc_upper")]);
}
