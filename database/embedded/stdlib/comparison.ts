// What Postgres must compare, to order and to equate packed values as Gel does.
import type { Type } from "../model/types.js";
import { join, once, type Sql, sql } from "../sql.js";
import { operand } from "./define.js";
import {
  fromArrayElement,
  holds,
  isText,
  labelsOf,
  mapElements,
  postgresType,
  tupleElement,
} from "./representation.js";

/** Values that Postgres orders as Gel orders this one: strings by code point, enums by label order. Null for null. */
export function sortKeys(value: Sql, type: Type): Sql[] {
  if (type.kind === "tuple" && type.elements.length > 0) {
    return type.elements.flatMap((element, index) => sortKeys(tupleElement(value, type, index), element.type));
  }
  if (type.kind === "scalar" && type.labels) return [sql`array_position(${labelsOf(type)}, ${value})`];
  if (type.kind === "array" && needsKeys(type.element)) {
    const keysOf = (element: Sql) => sortKeys(fromArrayElement(element, type.element), type.element);
    return [mapElements(value, (element) => sql`row(${join(keysOf(element))})`)];
  }
  return [isText(type) ? sql`(${operand(value)} collate "C")` : value];
}

function needsKeys(element: Type): boolean {
  return element.kind === "tuple" || element.kind === "array" || (element.kind === "scalar" && !!element.labels);
}

/** What equality, `distinct`, `in` and `group` compare. */
export function identity(value: Sql, type: Type): Sql {
  // A month equals thirty days, although their JSON differs. All other equal values are packed alike.
  const isCalendar = (inner: Type) => inner.kind === "scalar" && /::(relative|date)_duration$/.test(inner.base);
  const isJsonb = String(postgresType(type)).startsWith("jsonb");
  if (!isJsonb || !holds(type, isCalendar)) return value;
  return once(
    value,
    (packed) => sql`(case when ${packed} is not null then array[row(${join(sortKeys(packed, type))})] end)`,
  );
}
