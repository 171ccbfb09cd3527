// How a value is packed into one Postgres value: a scalar as its Postgres type, an object as its id, an array as an
// array, and a tuple as a jsonb array of its elements' JSON.
import type { ScalarType } from "../model/model.js";
import type { RangeType, TupleType, Type } from "../model/types.js";
import { cast, identifier, integer, join, literal, once, Sql, sql, trusted } from "../sql.js";
import { fill, nth, operand } from "./define.js";
import { formOf } from "./scalars.js";

export function postgresType(type: Type): Sql {
  return trusted(postgresTypeName(type));
}

/** For a column's definition. Text gets the collation that comparisons use, so that they can use its indexes. */
export function columnType(type: Type): Sql {
  return isText(type) ? sql`${postgresType(type)} collate "C"` : postgresType(type);
}

/** Whether Postgres holds it as text, or as an array of text. */
export function isText(type: Type): boolean {
  return /^text\b/.test(postgresTypeName(type));
}

function postgresTypeName(type: Type): string {
  switch (type.kind) {
    case "scalar":
      return formOf(type).postgres;
    case "objects":
      return "uuid";
    case "tuple":
      return "jsonb";
    case "array":
      return type.element.kind === "array" ? "jsonb[]" : `${postgresTypeName(type.element)}[]`;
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
  return once(source, (array) => {
    const items = sql`${trusted(unpack)}(${array}) with ordinality item(value, place)`;
    return sql`(case when ${array} is not null then array(select ${element} from ${items} order by item.place) end)`;
  });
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
      if (isJsonAlready(type.element)) return sql`to_jsonb(${value})`;
      return sql`to_jsonb(${mapElements(value, (element) => toJsonb(element, type.element))})`;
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
export function isJsonAlready(element: Type): boolean {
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
    const brackets = sql`gelway_std.brackets(${object} -> 'inc_lower' = 'true', ${object} -> 'inc_upper' = 'true')`;
    const range = sql`${postgresType(type)}(${bound("lower")}, ${bound("upper")}, ${brackets})`;
    return sql`(case when ${object} -> 'empty' = 'true' then 'empty' when ${object} is not null then ${range} end)`;
  });
}

export function multirangeOf(ranges: Sql, type: RangeType): Sql {
  return sql`${postgresType(type)}(variadic ${ranges})`;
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
