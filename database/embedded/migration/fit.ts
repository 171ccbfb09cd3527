// Whether every value of one type is also a value of another.
import type { Type } from "../model/types.js";

/** Exact conversions only: not every `int64` is a `float64`. */
const WIDER: Readonly<Record<string, readonly string[]>> = {
  int16: ["int32", "int64", "bigint", "decimal", "float32", "float64"],
  int32: ["int64", "bigint", "decimal", "float64"],
  int64: ["bigint", "decimal"],
  bigint: ["decimal"],
  float32: ["float64"],
  str: ["anyenum"],
  anyenum: ["str"],
  "cal::local_date": ["cal::local_datetime"],
  "cal::date_duration": ["cal::relative_duration"],
  duration: ["cal::relative_duration"],
};

/** Constraints, enum labels and link targets are not compared here: the rules of the new schema test the data. */
export function fits(from: Type, to: Type, widen = true): boolean {
  switch (from.kind) {
    case "scalar": {
      if (to.kind !== "scalar") return false;
      const wider = WIDER[from.base.slice("std::".length)] ?? [];
      return from.base === to.base || (widen && wider.includes(to.base.slice("std::".length)));
    }
    case "objects":
      return to.kind === "objects";
    case "array":
      return to.kind === "array" && fits(from.element, to.element, widen);
    case "tuple":
      return (
        to.kind === "tuple" &&
        from.elements.length === to.elements.length &&
        from.elements.every(({ name, type }, index) => {
          const other = to.elements[index];
          // A name that moves would silently get another element's value.
          const moved = name !== other?.name && name !== undefined && to.elements.some((each) => each.name === name);
          return other !== undefined && !moved && fits(type, other.type, widen && keepsForm(type));
        })
      );
    default:
      return to.kind === from.kind && fits(from.element, to.element, false);
  }
}

/** The enum labels that a value of one type may hold, at any depth, and that the type which it fits lacks. */
export function lostLabels(from: Type, to: Type): string[] {
  if (from.kind === "array" && to.kind === "array") return lostLabels(from.element, to.element);
  if (from.kind === "tuple" && to.kind === "tuple") {
    return [...new Set(from.elements.flatMap(({ type }, index) => lostLabels(type, to.elements[index]?.type ?? type)))];
  }
  if (from.kind !== "scalar" || to.kind !== "scalar") return [];
  const { labels: kept } = to;
  return kept ? (from.labels ?? []).filter((label) => !kept.includes(label)) : [];
}

/** A tuple holds its elements as JSON, in which only whole numbers, text and labels keep their form when they widen. */
function keepsForm(type: Type): boolean {
  return type.kind === "scalar" && /::(int\d+|bigint|str|anyenum)$/.test(type.base);
}
