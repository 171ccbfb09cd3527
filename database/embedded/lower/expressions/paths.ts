// Steps along pointers, forwards and backwards, and what an object knows of its type.
import { unsupported } from "../../../../edgeql/errors.js";
import type { Typed } from "../../check/typed.js";
import type { ObjectType, StoredPointer } from "../../model/model.js";
import type { Type } from "../../model/types.js";
import { identifier, join, literal, type Sql, sql } from "../../sql.js";
import { linkPropertyColumn } from "../../storage/layout.js";
import { linkedRows, objectRows } from "../objects/rows.js";
import { multiVersionsOf } from "../objects/versions.js";
import { emptySet, unpack } from "../packing.js";
import { columnIn } from "../relations/aliases.js";
import { filtered, members, type Relation, single, within } from "../relations/relation.js";
import { unionOf } from "../relations/subquery.js";
import { asObject, type Cell, cell, type ObjectValue, packed, type Slot } from "../relations/value.js";
import { lower, type Scope } from "../scope.js";
import { concreteTypes, storedPointer, typeText } from "../types.js";

type Path<Kind> = Extract<Typed, { kind: Kind }>;

export function lowerStep(node: Path<"step">, scope: Scope): Relation {
  const source = lower(node.source, scope);
  const object = asObject(source.value);
  if (node.name === "id") return { ...source, value: { kind: "packed", marker: object.marker } };
  const pointers = pointersNamed(node.name, node.source.type);
  const targets = step(object, pointers, node.type, scope);
  // The columns of an absent object are null, and no row has a null for its source.
  return { ...within(source, targets), nullable: targets.nullable || source.nullable };
}

/** What one object has in a pointer, given that pointer of each type that the object may have. */
export function step(object: ObjectValue, pointers: readonly StoredPointer[], type: Type, scope: Scope): Relation {
  const { overlays } = object;
  const target = (held: Cell, property: PropertyReader): Relation => {
    if (type.kind !== "objects") return single(unpack(held, type, scope), !held.required);
    return withLinkProperties(linkedRows(held, type.concrete, scope, overlays), property);
  };
  const singles = pointers.filter((pointer) => !pointer.multi);
  const column = singles[0] && object.read({ kind: "column", pointer: singles[0].name, type: typeText(type) });
  const inTables = pointers
    .filter((pointer) => pointer.multi)
    .flatMap((pointer) =>
      multiVersionsOf(pointer, { object, types: [pointer.owner] }).map(({ alias, rows }) =>
        within(
          filtered(rows, sql`${columnIn(alias, "source")} = ${object.marker.sql()}`),
          target(cell(typeText(type), columnIn(alias, "target"), true), propertyInTable(pointer, alias)),
        ),
      ),
    );
  const [first, ...others] = [...(column ? [target(column, propertyInRow(object, singles))] : []), ...inTables];
  return first ? unionOf(first, ...others) : emptySet(type, scope);
}

export function lowerBacklink(node: Path<"backlink">, scope: Scope): Relation {
  const source = lower(node.source, scope);
  const id = source.value.marker.sql();
  const origin = { object: asObject(source.value), types: concreteTypes(node.source.type) };
  const { overlays } = origin.object;
  const links = pointersNamed(node.name, node.type).filter((pointer) => pointer.target.kind === "objects");
  const [first, ...others] = links.flatMap((link) => {
    if (!link.multi) {
      const slot: Slot = { kind: "column", pointer: link.name, type: "uuid" };
      const match = (object: ObjectValue) => sql`${object.read(slot)?.sql() ?? sql`null`} = ${id}`;
      const owners = objectRows([link.owner], scope, { overlays, match, origin });
      return [withLinkProperties(owners, propertyInRow(asObject(owners.value), [link]))];
    }
    return multiVersionsOf(link, origin).map(({ alias, rows }) => {
      const owners = linkedRows(cell("uuid", columnIn(alias, "source"), true), [link.owner], scope, overlays);
      const linked = filtered(rows, sql`${columnIn(alias, "target")} = ${id}`);
      return within(linked, withLinkProperties(owners, propertyInTable(link, alias)));
    });
  });
  return within(source, first ? unionOf(first, ...others) : emptySet(node.type, scope));
}

function pointersNamed(name: string, type: Type): StoredPointer[] {
  return concreteTypes(type).flatMap((owner) => storedPointer(owner, name) ?? []);
}

type PropertyReader = (name: string) => Cell | undefined;

function propertyInRow(object: ObjectValue, links: readonly StoredPointer[]): PropertyReader {
  return (name) => {
    for (const link of links) {
      const property = link.properties.get(name);
      if (property?.kind !== "stored") continue;
      return object.read({ kind: "column", pointer: link.name, property: name, type: typeText(property.target) });
    }
    return undefined;
  };
}

function propertyInTable(link: StoredPointer, alias: string): PropertyReader {
  return (name) => {
    const property = link.properties.get(name);
    if (property?.kind !== "stored") return undefined;
    return cell(typeText(property.target), columnIn(alias, identifier(linkPropertyColumn(link, name))));
  };
}

function withLinkProperties(relation: Relation, property: PropertyReader): Relation {
  const object = asObject(relation.value);
  const read = (slot: Slot) => (slot.kind === "linkProperty" ? property(slot.name) : object.read(slot));
  return { ...relation, value: { ...object, read } };
}

export function lowerLinkProperty(node: Path<"linkProperty">, scope: Scope): Relation {
  if (concreteTypes(node.source.type).length === 0) return emptySet(node.type, scope);
  const source = members(lower(node.source, scope));
  const property = asObject(source.value).read({ kind: "linkProperty", name: node.name });
  if (!property) throw unsupported(`reading @${node.name} of objects that have been parted from their link`, node);
  return { ...source, value: unpack(property, node.type, scope), nullable: true };
}

export function lowerNarrow(node: Path<"narrow">, scope: Scope): Relation {
  // These read only the tables of their own type.
  if (node.source.kind === "extent" || node.source.kind === "backlink") {
    return lower({ ...node.source, type: node.type }, scope);
  }
  return narrowed(lower(node.source, scope), node.source.type, concreteTypes(node.type));
}

export function narrowed(source: Relation, type: Type, wanted: readonly ObjectType[]): Relation {
  if (concreteTypes(type).every((concrete) => wanted.includes(concrete))) return source;
  return filtered(source, hasType(asObject(source.value), type, wanted));
}

export function lowerTypeTest(node: Path<"typeTest">, scope: Scope): Relation {
  const source = members(lower(node.source, scope));
  return { ...source, value: packed("boolean", hasType(asObject(source.value), node.source.type, node.concrete)) };
}

function hasType(object: ObjectValue, type: Type, wanted: readonly ObjectType[]): Sql {
  const possible = concreteTypes(type).filter((concrete) => wanted.includes(concrete));
  if (possible.length === 0) return sql`false`;
  if (possible.length === concreteTypes(type).length) return sql`true`;
  return sql`(${typeNameOf(object).sql()} in (${join(possible.map(({ name }) => literal(name)))}))`;
}

export function lowerTypeName(node: Path<"typeName">, scope: Scope): Relation {
  const source = members(lower(node.source, scope));
  return { ...source, value: { kind: "packed", marker: typeNameOf(asObject(source.value)) } };
}

/** Only an empty set has no type name. */
function typeNameOf(object: ObjectValue): Cell {
  return object.read({ kind: "typeName" }) ?? cell("text", sql`null::text`);
}
