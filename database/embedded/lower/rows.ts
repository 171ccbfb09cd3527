// The one place that reads objects from their tables, with the statement's own writes and the access policies applied.
import type { AccessRule } from "../check/typed.js";
import type { Access, ObjectType, StoredPointer } from "../model/model.js";
import type { Type } from "../model/types.js";
import { cast, identifier, literal, type Sql, sql } from "../sql.js";
import { postgresType } from "../stdlib/representation.js";
import { columnOf, linkPropertyColumn } from "../storage/layout.js";
import { columnIn } from "./aliases.js";
import type { Overlay } from "./overlay.js";
import { anyOf, expression, filtered, type Relation, single } from "./relation.js";
import { condition, loopOver, type Scope } from "./scope.js";
import { FENCE, nullOf, unionOf, wrapped } from "./subquery.js";
import { type Cell, cell, lazyCell, type ObjectValue, type Slot, type Value } from "./value.js";
import { type Origin, versionsOf } from "./versions.js";

export function typeText(type: Type): string {
  return postgresType(type).toString();
}

export function storedPointer(type: ObjectType, name: string): StoredPointer | undefined {
  const pointer = type.pointers.get(name);
  return pointer?.kind === "stored" ? pointer : undefined;
}

export function storedProperties(link: StoredPointer): StoredPointer[] {
  return [...link.properties.values()].filter((property) => property.kind === "stored");
}

export function asObject(value: Value): ObjectValue {
  if (value.kind !== "object") throw new TypeError(`expected an object, got a ${value.kind} value`);
  return value;
}

export interface Reading {
  readonly overlays?: readonly Overlay[];
  /** It goes inside each table's branch of the union, where an index can serve it. */
  readonly match?: (object: ObjectValue) => Sql;
  /** The object that `match` compares a link with. */
  readonly origin?: Origin;
}

export function objectRows(types: readonly ObjectType[], scope: Scope, reading: Reading = {}): Relation {
  const overlays = reading.overlays ?? scope.overlays;
  const [first, ...others] = types.flatMap((type) =>
    versionsOf(type, overlays, reading.origin).map(({ alias, rows }) => {
      const value = rowValue(type, alias, overlays);
      const permitted = permits(type, "select", value, scope);
      const set = {
        ...filtered(rows, ...(reading.match ? [reading.match(value)] : []), ...permitted),
        value,
        nullable: false,
      };
      return scope.fencesPolicies && permitted.length > 0 ? wrapped(set, { tail: FENCE }) : set;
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
    const pointer = storedPointer(type, slot.pointer);
    if (!pointer || pointer.multi) return undefined;
    const stored = slot.property === undefined ? pointer : pointer.properties.get(slot.property);
    if (stored?.kind !== "stored" || typeText(stored.target) !== slot.type) return undefined;
    const name = stored === pointer ? columnOf(pointer) : linkPropertyColumn(pointer, stored.name);
    return cell(slot.type, column(name), stored === pointer && pointer.required);
  };
  const marker = lazyCell("uuid", () => column("id"), true);
  return { kind: "object", marker, overlays, read, closureOf: () => undefined };
}

export function rowValue(type: ObjectType, alias: string, overlays: readonly Overlay[]): ObjectValue {
  return tableValue(type, (name) => columnIn(alias, identifier(name)), overlays);
}

/** The conditions under which the type's policies grant that access. */
export function permits(type: ObjectType, access: Access, object: Value, scope: Scope): Sql[] {
  const rule = ruleFor(type, access, scope);
  if (!rule) return [];
  const inner = loopOver(scope, rule.subject, object);
  const denied = rule.deny.map((policy) => sql`${condition(policy.condition, inner)} is not true`);
  return [anyOf(rule.allow.map((policy) => condition(policy.condition, inner))), ...denied];
}

export function ruleFor(type: ObjectType, access: Access, scope: Scope): AccessRule | undefined {
  return scope.appliesPolicies ? scope.context.rules.policy(type, access) : undefined;
}
