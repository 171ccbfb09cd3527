import type { ObjectType, StoredPointer } from "../../model/model.js";
import { cast, identifier, literal, type Sql, sql } from "../../sql.js";
import { columnOf, linkPropertyColumn } from "../../storage/layout.js";
import { columnIn } from "../relations/aliases.js";
import type { Overlay } from "../relations/overlay.js";
import { expression, filtered, type Relation, single } from "../relations/relation.js";
import { FENCE, inSubquery, nullOf, unionOf } from "../relations/subquery.js";
import {
  asObject,
  type Cell,
  type ColumnSlot,
  cell,
  lazyCell,
  type ObjectValue,
  type Slot,
} from "../relations/value.js";
import type { Scope } from "../scope.js";
import { storedPointer, typeText } from "../types.js";
import { permits } from "./policies.js";
import { type Origin, versionsOf } from "./versions.js";

export interface Reading {
  readonly overlays?: readonly Overlay[];
  /** It goes inside each table's branch of the union, where an index can serve it. */
  readonly match?: (object: ObjectValue) => Sql;
  /** The object that `match` compares a link with. */
  readonly origin?: Origin;
}

export function objectRows(types: readonly ObjectType[], scope: Scope, reading: Reading = {}): Relation {
  const overlays = reading.overlays ?? scope.overlays;
  const settled = overlays.filter((overlay) => overlay.settled);
  const judging = { ...scope, overlays: settled };
  const [first, ...others] = types.flatMap((type) =>
    versionsOf(type, overlays, reading.origin).map(({ alias, rows, overlay }) => {
      const value = rowValue(type, alias, overlays);
      const isJudged = !overlay || overlay.settled;
      const permitted = isJudged ? permits(type, "select", rowValue(type, alias, settled), judging) : [];
      const matched = reading.match ? filtered(rows, reading.match(value)) : rows;
      const set = { ...filtered(matched, ...permitted), value, nullable: false };
      return scope.fencesPolicies && permitted.length > 0 ? inSubquery(set, { tail: FENCE }) : set;
    }),
  );
  return first ? unionOf(first, ...others) : filtered(single(objectWithId(nullOf("uuid"), [], [], scope)), sql`false`);
}

/** The object that a link points to. Its table is joined only if a column is read, or a policy may hide it. */
export function linkedRows(
  id: Cell,
  types: readonly ObjectType[],
  scope: Scope,
  overlays: readonly Overlay[],
): Relation {
  const match = (object: ObjectValue) => sql`${object.marker.sql()} = ${id.sql()}`;
  const found = objectRows(types, scope, { overlays, match });
  const [table] = found.from;
  const mayBeHidden = scope.appliesPolicies && types.some((type) => type.policies.length > 0);
  const mayBeDeleted = overlays.some((overlay) => overlay.kind === "delete");
  if (!table || mayBeHidden || mayBeDeleted) return found;
  const from = [{ ...table, lookUp: { conditions: found.where } }];
  return { from, where: [], value: { ...asObject(found.value), marker: id }, nullable: !id.required };
}

/** An object of which only the id is at hand. Each column is a look-up of its own. */
export function objectWithId(
  id: Sql,
  types: readonly ObjectType[],
  overlays: readonly Overlay[],
  scope: Scope,
): ObjectValue {
  const read = (slot: Slot): Cell | undefined => {
    const match = (object: ObjectValue) => sql`${object.marker.sql()} = ${id}`;
    if (types.length === 0) return undefined;
    const found = objectRows(types, { ...scope, appliesPolicies: false }, { overlays, match });
    const inner = asObject(found.value).read(slot);
    return inner && lazyCell(inner.type, () => expression(inner.sql(), found), inner.required);
  };
  return { kind: "object", marker: cell("uuid", id), overlays, read, closureOf: () => scope };
}

/** An object whose columns are those of its table. */
export function tableValue(type: ObjectType, column: (name: string) => Sql, overlays: readonly Overlay[]): ObjectValue {
  const read = (slot: Slot): Cell | undefined => {
    if (slot.kind === "typeName") return cell("text", cast(literal(type.name), sql`text`), true);
    if (slot.kind !== "column") return undefined;
    const stored = storedIn(type, slot);
    return stored && cell(slot.type, column(stored.column), slot.property === undefined && stored.pointer.required);
  };
  const marker = lazyCell("uuid", () => column("id"), true);
  return { kind: "object", marker, overlays, read, closureOf: () => undefined };
}

/** The pointer or link property that the slot names, and its column, if this type's table has it. */
export function storedIn(type: ObjectType, slot: ColumnSlot): { pointer: StoredPointer; column: string } | undefined {
  const owner = storedPointer(type, slot.pointer);
  if (!owner || owner.multi) return undefined;
  const pointer = slot.property === undefined ? owner : owner.properties.get(slot.property);
  if (pointer?.kind !== "stored" || typeText(pointer.target) !== slot.type) return undefined;
  return { pointer, column: pointer === owner ? columnOf(owner) : linkPropertyColumn(owner, pointer.name) };
}

function rowValue(type: ObjectType, alias: string, overlays: readonly Overlay[]): ObjectValue {
  return tableValue(type, (name) => columnIn(alias, identifier(name)), overlays);
}
