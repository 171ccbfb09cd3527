// How a value is packed into one Postgres value: a scalar as its Postgres type, an object as its id, an array as an
// array, and a tuple as a jsonb array of its elements' JSON.
import type { ScalarType } from "../model/model.js";
import type { RangeType, TupleType, Type } from "../model/types.js";
import { cast, identifier, integer, join, literal, once, Sql, sql, trusted } from "../sql.js";
import { fill, nth, operand } from "./define.js";
import { formOf } from "./scalars.js";

export function postgresType(type: Type): Sql {
  return trusted(typeName(type));
}

/** For a column's definition. Text gets the collation that comparisons use, so that they can use its indexes. */
export function columnType(type: Type): Sql {
  return trusted(/^text\b/.test(typeName(type)) ? `${typeName(type)} collate "C"` : typeName(type));
}

function typeName(type: Type): string {
  switch (type.kind) {
    case "scalar":
      return formOf(type).postgres;
    case "objects":
      return "uuid";
    case "tuple":
      return "jsonb";
    case "array":
      return type.element.kind === "array" ? "jsonb[]" : `${typeName(type.element)}[]`;
    case "range":
    case "multirange":
      return nth(formOf(type.element).ranges ?? [], type.kind === "range" ? 0 : 1);
  }
}

/** `text` is what Postgres reads as that type; for bytes, hex digits. */
export function constant(text: string, type: Type): Sql {
  const isBytes = type.kind === "scalar" && type.base === "std::bytes";
  return cast(literal(isBytes ? `\\x${text}` : text), postgresType(type));
}

/** No element may be null. */
export function packTuple(elements: readonly Sql[], type: TupleType): Sql {
  const packed = elements.map((element, index) => toJsonb(element, nth(type.elements, index).type));
  return sql`to_jsonb(array[${join(packed)}]::jsonb[])`;
}

export function tupleElement(packed: Sql, type: TupleType, index: number): Sql {
  return fromJsonb(jsonbElement(packed, index), nth(type.elements, index).type);
}

export function jsonbElement(packed: Sql, index: number): Sql {
  return new Sql(["(", operand(packed), " -> ", integer(index), ")"], packed.atomic);
}

/** Postgres has no arrays of arrays, so an inner one is jsonb. */
export function toArrayElement(value: Sql, elementType: Type): Sql {
  return elementType.kind === "array" ? toJsonb(value, elementType) : value;
}

export function fromArrayElement(value: Sql, elementType: Type): Sql {
  return elementType.kind === "array" ? fromJsonb(value, elementType) : value;
}

/** The Postgres array of what `convert` makes of each element that `unpack` yields; null for null. */
export function mapElements(source: Sql, convert: (element: Sql) => Sql, unpack = "unnest"): Sql {
  // One name serves all depths, since `convert` refers to nothing but its own element.
  const element = convert(identifier("item", "value"));
  return once(
    source,
    (array) =>
      sql`(case when ${array} is not null then array(select ${element} from ${trusted(unpack)}(${array}) with ordinality item(value, place) order by item.place) end)`,
  );
}

/** The value as it is inside a tuple: its JSON, but with every tuple an array and every object an id. */
export function toJsonb(value: Sql, type: Type): Sql {
  switch (type.kind) {
    case "scalar": {
      const form = formOf(type);
      if (form.json === "any") return value;
      return sql`to_jsonb(${form.nativeJson ? value : fill(form.text, value)})`;
    }
    case "objects":
      return sql`to_jsonb(${value})`;
    case "tuple":
      return value;
    case "array":
      return sql`to_jsonb(${isJsonAlready(type.element) ? value : mapElements(value, (element) => toJsonb(element, type.element))})`;
    case "range":
      return once(value, (range) => {
        const bound = (side: string) => toJsonb(fill(`${side}($1)`, range), type.element);
        return sql`gelway_std.range_json(${range}, ${bound("lower")}, ${bound("upper")})`;
      });
    case "multirange":
      return sql`to_jsonb(${mapElements(value, (range) => toJsonb(range, rangeOf(type)))})`;
  }
}

/** Whether `to_json` makes of such an array element what `toJsonb` does. */
function isJsonAlready(element: Type): boolean {
  return element.kind === "scalar" ? formOf(element).nativeJson : !element.kind.endsWith("range");
}

export function rangeOf(type: RangeType): RangeType {
  return { kind: "range", element: type.element };
}

/** The reverse of `toJsonb`, which trusts its input. */
function fromJsonb(json: Sql, type: Type): Sql {
  switch (type.kind) {
    case "scalar": {
      const form = formOf(type);
      return form.json === "any" ? json : fill(form.read, fill("$1 #>> '{}'", json));
    }
    case "objects":
      return fill("($1 #>> '{}')::uuid", json);
    case "tuple":
      return json;
    case "array": {
      const read = (element: Sql) => (type.element.kind === "array" ? element : fromJsonb(element, type.element));
      return mapElements(json, read, "jsonb_array_elements");
    }
    case "range":
      return rangeFromJson(json, type, (bound) => fromJsonb(bound, type.element));
    case "multirange":
      return multirangeOf(
        mapElements(json, (range) => fromJsonb(range, rangeOf(type)), "jsonb_array_elements"),
        type,
      );
  }
}

export function rangeFromJson(json: Sql, type: RangeType, readBound: (bound: Sql) => Sql): Sql {
  return once(json, (object) => {
    const bound = (side: string) => readBound(fill(`nullif($1 -> '${side}', 'null')`, object));
    const range = sql`${postgresType(type)}(${bound("lower")}, ${bound("upper")}, gelway_std.brackets(${object} -> 'inc_lower' = 'true', ${object} -> 'inc_upper' = 'true'))`;
    return sql`(case when ${object} -> 'empty' = 'true' then 'empty' when ${object} is not null then ${range} end)`;
  });
}

export function multirangeOf(ranges: Sql, type: RangeType): Sql {
  return sql`${postgresType(type)}(variadic ${ranges})`;
}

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

/** Whether the type, or one inside it, passes the test. */
export function holds(type: Type, test: (type: Type) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "array") return holds(type.element, test);
  return type.kind === "tuple" && type.elements.some((element) => holds(element.type, test));
}

/** Whether a named tuple is in it, whose JSON differs from its packed form. */
export function hasNames(type: Type): boolean {
  return holds(type, (inner) => inner.kind === "tuple" && inner.elements.some(({ name }) => name !== undefined));
}

export function labelsOf(type: ScalarType): Sql {
  return sql`array[${join((type.labels ?? []).map(literal))}]::text[]`;
}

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
  return [/^text\b/.test(typeName(type)) ? sql`(${operand(value)} collate "C")` : value];
}

function needsKeys(element: Type): boolean {
  return element.kind === "tuple" || element.kind === "array" || (element.kind === "scalar" && !!element.labels);
}

/** What equality, `distinct`, `in` and `group` compare. */
export function identity(value: Sql, type: Type): Sql {
  // A month equals thirty days, although their JSON differs. All other equal values are packed alike.
  const isCalendar = (inner: Type) => inner.kind === "scalar" && /::(relative|date)_duration$/.test(inner.base);
  const isJsonb = typeName(type).startsWith("jsonb");
  if (!isJsonb || !holds(type, isCalendar)) return value;
  return once(
    value,
    (packed) => sql`(case when ${packed} is not null then array[row(${join(sortKeys(packed, type))})] end)`,
  );
}
