// Output. JSON is put together as text, which keeps the order of keys and has no limit on their number or length.
import type { ViewElement } from "../../check/typed.js";
import { std } from "../../model/standard.js";
import type { ObjectsType, TupleType, Type } from "../../model/types.js";
import { join, literal, type Sql, sql } from "../../sql.js";
import { jsonText } from "../../stdlib/json-output.js";
import { formOf } from "../../stdlib/scalars.js";
import { elementOf } from "../packing.js";
import { arrayOf, expression, isPlain, type Relation, select } from "../relations/relation.js";
import { pinnedMembers } from "../relations/subquery.js";
import type { ObjectValue, Value } from "../relations/value.js";
import { asObject } from "../relations/value.js";
import { lower, type Scope } from "../scope.js";
import { holdsObjects } from "../types.js";
import { arrayElements } from "./arrays.js";
import { viewScope } from "./shapes.js";

/** JSON text that is known already, or SQL whose value prints as some and is never null. */
type Piece = string | Sql;

const MAX_ARGUMENTS = 100;

export function jsonList(set: Relation, type: Type, scope: Scope): Sql {
  // Gel puts a space between the elements of a result, and clients that compare text see it.
  return concatenate(listPieces(set, type, scope, ", "));
}

/** The set with each element as JSON text. */
export function jsonOfEach(set: Relation, type: Type, scope: Scope): { readonly rows: Relation; readonly text: Sql } {
  if (set.value.kind === "packed" && !holdsObjects(type)) {
    return { rows: set, text: jsonText(set.value.marker.sql(), type) };
  }
  const rows = pinnedMembers(set);
  return { rows, text: concatenate(valuePieces(rows.value, type, scope)) };
}

/** Evaluates all of a result that nobody reads, since an assertion may stand in a shape or a tuple. */
export function discard(set: Relation, type: Type, scope: Scope): void {
  const { rows, text } = jsonOfEach(set, type, scope);
  scope.context.builder.check(select(text, rows));
}

function listPieces(set: Relation, type: Type, scope: Scope, separator = ","): Piece[] {
  if (isPlain(set) && !set.nullable) return ["[", ...valuePieces(set.value, type, scope), "]"];
  const { rows, text } = jsonOfEach(set, type, scope);
  // This skips nulls, and unlike an aggregate it keeps the subquery's order.
  return ["[", sql`array_to_string(${arrayOf(text, rows)}, ${literal(separator)})`, "]"];
}

function valuePieces(value: Value, type: Type, scope: Scope): Piece[] {
  if (type.kind === "objects") return objectPieces(asObject(value), type, scope);
  if (type.kind === "tuple") return tuplePieces(value, type, scope);
  if (type.kind === "array" && holdsObjects(type))
    return listPieces(arrayElements(value, type, scope), type.element, scope);
  return packedPieces(value.marker.sql(), type);
}

/** `concat` prints any value, and every cast that the commonest types do without is time saved on each row. */
function packedPieces(value: Sql, type: Type): Piece[] {
  switch (type.kind === "scalar" ? formOf(type).postgres : undefined) {
    case "uuid":
      return ['"', value, '"'];
    case "text":
      return [sql`to_json(${value})`];
    case "int2":
    case "int4":
    case "int8":
      return [value];
    default:
      return [jsonText(value, type)];
  }
}

function tuplePieces(tuple: Value, type: TupleType, scope: Scope): Piece[] {
  const entries = type.elements.map(({ name, type: element }, index) => [
    ...(name === undefined ? [] : [key(name)]),
    ...valuePieces(elementOf(tuple, index), element, scope),
  ]);
  return type.elements.some(({ name }) => name !== undefined) ? enclose("{", entries, "}") : enclose("[", entries, "]");
}

function objectPieces(object: ObjectValue, { view }: ObjectsType, scope: Scope): Piece[] {
  if (!view) return ["{", key("id"), ...packedPieces(object.marker.sql(), std.uuid), "}"];
  const inner = viewScope(object, view, scope);
  const entries = view.elements.map((element) => [key(element.name), ...elementPieces(element, inner)]);
  return enclose("{", entries, "}");
}

function elementPieces({ value, multi }: ViewElement, scope: Scope): Piece[] {
  const set = lower(value, scope);
  if (multi) return listPieces(set, value.type, scope);
  if (isPlain(set) && !set.nullable) return valuePieces(set.value, value.type, scope);
  const { rows, text } = jsonOfEach(set, value.type, scope);
  return [sql`coalesce(${expression(text, rows)}, 'null')`];
}

function key(name: string): string {
  return `${JSON.stringify(name)}:`;
}

function enclose(open: string, entries: readonly Piece[][], close: string): Piece[] {
  return [open, ...entries.flatMap((entry, index) => (index === 0 ? entry : [",", ...entry])), close];
}

function concatenate(pieces: readonly Piece[]): Sql {
  const merged: Piece[] = [];
  for (const piece of pieces) {
    const last = merged.at(-1);
    if (typeof piece === "string" && typeof last === "string") merged[merged.length - 1] = last + piece;
    else merged.push(piece);
  }
  const parts = merged.map((piece) => (typeof piece === "string" ? literal(piece) : piece));
  return concatenateAll(parts);
}

function concatenateAll(parts: readonly Sql[]): Sql {
  if (parts.length <= MAX_ARGUMENTS) return sql`concat(${join(parts)})`;
  const groups: Sql[] = [];
  for (let start = 0; start < parts.length; start += MAX_ARGUMENTS) {
    groups.push(concatenateAll(parts.slice(start, start + MAX_ARGUMENTS)));
  }
  return concatenateAll(groups);
}
