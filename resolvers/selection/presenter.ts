import { isJsonList, type Json } from "../../schema/json.js";
import type { BigNumbers } from "../../schema/scalars.js";
import { carrierOf, type ValueType } from "../../schema/values.js";

/** How the database's JSON for a value, or for a list of them, becomes GraphQL's. Mostly it is that already. */
export function presenter(type: ValueType, bigNumbers: BigNumbers): ((value: Json) => Json) | undefined {
  if (type.kind === "array") return presenter(type.element, bigNumbers);
  if (type.kind === "enum" && [...type.labels].some(([name, label]) => name !== label)) {
    const names = new Map<Json, string>([...type.labels].map(([name, label]) => [label, name]));
    return throughLists((label) => names.get(label) ?? label);
  }
  const carrier = carrierOf(type);
  // Gel breaks base64 into lines.
  if (carrier === "Bytes") return throughLists((text) => String(text).replaceAll("\n", ""));
  const isBig = carrier === "Int64" || carrier === "Bigint" || carrier === "Decimal";
  return isBig && bigNumbers === "string" ? throughLists(String) : undefined;
}

function throughLists(convert: (value: Json) => Json): (value: Json) => Json {
  return function each(value): Json {
    if (isJsonList(value)) return value.map(each);
    return value === null ? null : convert(value);
  };
}
