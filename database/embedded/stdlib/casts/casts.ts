// Casts between types. Those of arrays, tuples and ranges are built from the casts of their elements.
import type { ScalarType } from "../../model/model.js";
import type { ArrayType, RangeType, TupleType, Type } from "../../model/types.js";
import { once, type Sql, sql } from "../../sql.js";
import { fill, nth, scalarImplementation } from "../define.js";
import {
  fromArrayElement,
  holds,
  mapElements,
  multirangeOf,
  packTuple,
  postgresType,
  rangeOf,
  toArrayElement,
  tupleElement,
} from "../representation.js";
import type { Cast } from "../signature.js";
import { type Convert, fromJson, toJson } from "./json.js";
import { checkedLabel, findScalarCast } from "./scalars.js";

/** A cast, with no `convert` if the values stay as they are. */
interface Conversion extends Pick<Cast, "context" | "distance"> {
  readonly convert?: Convert;
}

const UNCHANGED: Conversion = { context: "implicit", distance: 0 };

/** A custom scalar casts as its base does: its constraints are the caller's to check. Objects pass unchanged. */
export function findCast(from: Type, to: Type): Cast | undefined {
  const found = conversion(from, to);
  if (!found) return undefined;
  const { context, distance, convert } = found;
  return {
    context,
    distance,
    returns: isJson(from) && !isJson(to) ? "optional" : "single",
    ...(convert && { implementation: scalarImplementation((args) => convert(nth(args, 0))) }),
  };
}

function isJson(type: Type): boolean {
  return type.kind === "scalar" && type.base === "std::json";
}

function conversion(from: Type, to: Type): Conversion | undefined {
  if (isJson(from) !== isJson(to)) {
    if ([from, to].some((side) => holds(side, ({ kind }) => kind === "objects"))) return undefined;
    const convert = isJson(to) ? (value: Sql) => toJson(value, from) : (value: Sql) => fromJson(value, to);
    return { context: "explicit", distance: 0, convert };
  }
  if (from.kind === "scalar" && to.kind === "scalar") return betweenScalars(from, to);
  if (from.kind === "array" && to.kind === "array") return betweenArrays(from, to);
  if (from.kind === "tuple" && to.kind === "tuple") return betweenTuples(from, to);
  if (from.kind === "range" && to.kind === "range") return betweenRanges(from, to);
  if ((from.kind === "range" || from.kind === "multirange") && to.kind === "multirange") return toMultirange(from, to);
  return from.kind === "objects" && to.kind === "objects" ? UNCHANGED : undefined;
}

function betweenScalars(from: ScalarType, to: ScalarType): Conversion | undefined {
  if (from.labels && to.labels) return rootEnum(from) === rootEnum(to) ? UNCHANGED : undefined;
  if (from.labels) return to.base === "std::str" ? { context: "explicit", distance: 0 } : undefined;
  if (to.labels) {
    if (from.base !== "std::str") return undefined;
    return { context: "assignment", distance: 0, convert: (value) => checkedLabel(value, to) };
  }
  const found = findScalarCast(from.base, to.base);
  if (!found) return undefined;
  const { context, distance, text } = found;
  return { context, distance, convert: text === undefined ? undefined : (value) => fill(text, value) };
}

function rootEnum(type: ScalarType): string {
  return (type.ancestors.findLast((ancestor) => ancestor.labels) ?? type).name;
}

/** An element cannot be empty, as a cast from a JSON null would leave it. */
function elementConversion(from: Type, to: Type): Conversion | undefined {
  const found = conversion(from, to);
  const convert = found?.convert;
  if (!found || !convert || !isJson(from)) return found;
  return { ...found, convert: (value) => convert(sql`gelway_std.not_json_null(${value})`) };
}

function betweenArrays(from: ArrayType, to: ArrayType): Conversion | undefined {
  const found = elementConversion(from.element, to.element);
  const convert = found?.convert;
  if (!found || !convert) return found;
  const convertElement = (element: Sql) => toArrayElement(convert(fromArrayElement(element, from.element)), to.element);
  return { ...found, convert: (array) => mapElements(array, convertElement) };
}

function betweenTuples(from: TupleType, to: TupleType): Conversion | undefined {
  if (from.elements.length !== to.elements.length) return undefined;
  const found = from.elements.flatMap(({ type }, index) => elementConversion(type, nth(to.elements, index).type) ?? []);
  if (found.length < from.elements.length) return undefined;
  const renames = from.elements.some(({ name }, index) => {
    const target = nth(to.elements, index).name;
    return name !== undefined && target !== undefined && name !== target;
  });
  const repack = (tuple: Sql) => {
    const elements = found.map(({ convert = (value) => value }, index) => convert(tupleElement(tuple, from, index)));
    return sql`(case when ${tuple} is not null then ${packTuple(elements, to)} end)`;
  };
  return {
    context: renames ? "explicit" : strictestContext(found),
    distance: found.reduce((total, { distance }) => total + distance, 0),
    convert: found.some(({ convert }) => convert) ? (value) => once(value, repack) : undefined,
  };
}

function strictestContext(conversions: readonly Conversion[]): Cast["context"] {
  const contexts = new Set(conversions.map(({ context }) => context));
  if (contexts.has("explicit")) return "explicit";
  return contexts.has("assignment") ? "assignment" : "implicit";
}

function betweenRanges(from: RangeType, to: RangeType): Conversion | undefined {
  const found = conversion(from.element, to.element);
  const convert = found?.convert;
  if (!found || !convert) return found;
  const rebuild = (range: Sql) => {
    const bounds = sql`${convert(sql`lower(${range})`)}, ${convert(sql`upper(${range})`)}`;
    const filled = sql`${postgresType(to)}(${bounds}, gelway_std.brackets(lower_inc(${range}), upper_inc(${range})))`;
    return sql`(case isempty(${range}) when true then 'empty' when false then ${filled} end)`;
  };
  return { ...found, convert: (value) => once(value, rebuild) };
}

function toMultirange(from: RangeType, to: RangeType): Conversion | undefined {
  const found = betweenRanges(rangeOf(from), rangeOf(to));
  if (!found) return undefined;
  const { convert } = found;
  if (from.kind === "range") {
    const wrap = (range: Sql) => sql`${postgresType(to)}(${convert?.(range) ?? range})`;
    return { ...found, distance: found.distance + 1, convert: wrap };
  }
  return convert ? { ...found, convert: (value) => multirangeOf(mapElements(value, convert), to) } : found;
}
