// A packed value as the JSON text of a result.
import type { ScalarType } from "../model/model.js";
import type { TupleType, Type } from "../model/types.js";
import { cast, join, literal, once, type Sql, sql, trusted } from "../sql.js";
import { fill } from "./define.js";
import {
  fromArrayElement,
  hasNames,
  isJsonAlready,
  jsonbElement,
  mapElements,
  toJsonb,
  tupleElement,
} from "./representation.js";
import { formOf } from "./scalars.js";

/** SQL `text` that holds Gel's JSON for a value without objects; null for null. */
export function jsonText(value: Sql, type: Type): Sql {
  switch (type.kind) {
    case "scalar":
      return scalarJsonText(value, type);
    case "objects":
      return fill(`'{"id": "' || $1::text || '"}'`, value);
    case "tuple":
      return hasNames(type) ? once(value, (tuple) => tupleJsonText(tuple, type)) : fill("$1::text", value);
    case "array": {
      if (isJsonAlready(type.element) && !hasNames(type.element)) return sql`to_json(${value})::text`;
      const texts = mapElements(value, (element) => jsonText(fromArrayElement(element, type.element), type.element));
      return sql`('[' || array_to_string(${texts}, ', ') || ']')`;
    }
    case "range":
    case "multirange":
      return cast(toJsonb(value, type), trusted("text"));
  }
}

function scalarJsonText(value: Sql, type: ScalarType): Sql {
  const form = formOf(type);
  // Output is hot, so it does without the call that makes the text immutable.
  if (form.postgres === "timestamptz") return fill(`left(to_json(timezone('UTC', $1))::text, -1) || '+00:00"'`, value);
  if (form.postgres === "bytea") return fill(`to_json(${form.text})::text`, value);
  if (form.postgres === "uuid" || !form.nativeJson) return fill(`'"' || (${form.text}) || '"'`, value);
  // A float may be NaN or infinite, which JSON has only as a string.
  const isBare = form.json !== "string" && !form.postgres.startsWith("float");
  return fill(isBare ? "$1::text" : "to_json($1)::text", value);
}

function tupleJsonText(tuple: Sql, type: TupleType): Sql {
  const isNamed = type.elements.some(({ name }) => name !== undefined);
  const parts = type.elements.flatMap(({ name, type: element }, index) => [
    literal((index === 0 ? "" : ", ") + (isNamed ? `${JSON.stringify(name)}: ` : "")),
    hasNames(element)
      ? jsonText(tupleElement(tuple, type, index), element)
      : cast(jsonbElement(tuple, index), trusted("text")),
  ]);
  return sql`(${join([literal(isNamed ? "{" : "["), ...parts, literal(isNamed ? "}" : "]")], " || ")})`;
}
