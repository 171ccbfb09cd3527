// Between structured values and the single Postgres values that columns and the standard library deal in.
import type { Typed } from "../check/typed.js";
import type { Type } from "../model/types.js";
import { Sql, sql } from "../sql.js";
import { nth } from "../stdlib/define.js";
import { packTuple, tupleElement } from "../stdlib/representation.js";
import { objectWithId } from "./objects/rows.js";
import type { Overlay } from "./relations/overlay.js";
import { expression, filtered, isPlain, type Relation, single } from "./relations/relation.js";
import { nullOf, pinned, pinnedMembers } from "./relations/subquery.js";
import { type Cell, cell, lazyCell, type TupleValue, type Value } from "./relations/value.js";
import { lower, type Scope } from "./scope.js";
import { typeText } from "./types.js";

/** The marker of a tuple or a free object, which has nothing of its own to show that it is there. */
export const PRESENT: Cell = cell("boolean", new Sql(["true"], true), true);

export function tupleOf(elements: readonly Value[]): TupleValue {
  return { kind: "tuple", marker: PRESENT, elements };
}

export function elementOf(tuple: Value, index: number): Value {
  if (tuple.kind !== "tuple") throw new TypeError(`expected a tuple, got a ${tuple.kind} value`);
  return nth(tuple.elements, index);
}

/** The same set, with a packed value. */
export function packAll(relation: Relation, type: Type): Relation {
  if (relation.value.kind !== "tuple") return relation;
  const source = pinnedMembers(relation);
  return { ...source, value: { kind: "packed", marker: cell("jsonb", pack(source.value, type)) } };
}

/** A tuple must be present. */
export function pack(value: Value, type: Type): Sql {
  if (value.kind !== "tuple" || type.kind !== "tuple") return value.marker.sql();
  return packTuple(
    type.elements.map((element, index) => pack(elementOf(value, index), element.type)),
    type,
  );
}

/** Gives a packed value the structure of its type. */
export function unpack(source: Cell, type: Type, scope: Scope, overlays = scope.overlays): Value {
  if (type.kind === "objects") return { ...objectWithId(source.sql(), type.concrete, overlays, scope), marker: source };
  if (type.kind !== "tuple") return { kind: "packed", marker: source };
  const elements = type.elements.map((element, index) => {
    const part = lazyCell(typeText(element.type), () => tupleElement(source.sql(), type, index));
    return unpack(part, element.type, scope, overlays);
  });
  return { kind: "tuple", marker: lazyCell("boolean", () => presenceOf(source.sql())), elements };
}

function presenceOf(value: Sql): Sql {
  return new Sql(["nullif(", value, " is not null, false)"], value.atomic);
}

/** `unpack` for a set, whose value may be costly to repeat. */
export function unpackAll(relation: Relation, type: Type, scope: Scope, overlays?: readonly Overlay[]): Relation {
  const source = type.kind === "tuple" || type.kind === "objects" ? pinned(relation) : relation;
  return { ...source, value: unpack(source.value.marker, type, scope, overlays) };
}

export function emptySet(type: Type, scope: Scope): Relation {
  const value = unpack(cell(typeText(type), nullOf(typeText(type))), type, scope);
  return value.kind === "packed" ? single(value, true) : filtered(single(value), sql`false`);
}

/** A set of at most one element, as a packed value that is null if it is empty. */
export function scalarOf(relation: Relation, type: Type): Cell {
  const source = packAll(relation, type);
  return cell(typeText(type), expression(source.value.marker.sql(), source), isPlain(source) && !source.nullable);
}

export function lowerScalar(node: Typed, scope: Scope): Cell {
  return scalarOf(lower(node, scope), node.type);
}
