// The tables of a model, and the place of each stored pointer in them.
import type { Model, ObjectType, Pointer, StoredPointer } from "../model/model.js";
import type { Sql } from "../sql.js";
import { columnType } from "../stdlib/representation.js";
import { columnOf, linkPropertyColumn, qualified, type RelationName, relationName } from "./layout.js";

export interface Table extends RelationName {
  readonly sql: Sql;
  readonly owner: ObjectType;
  /** The column that holds the id of the object to which a row belongs. */
  readonly source: "id" | "source";
  /** SQL types, by name. */
  readonly columns: Map<string, string>;
}

/** Where a concrete type keeps a pointer, or a link keeps a property. */
export interface Place {
  readonly pointer: StoredPointer;
  readonly table: Table;
  readonly column: string;
  /** For a link property. */
  readonly link?: Place;
  readonly properties: readonly Place[];
}

/** The table of a concrete type, and the places of its pointers. */
export interface TypeStorage {
  readonly type: ObjectType;
  readonly table: Table;
  /** `id` has none. */
  readonly places: readonly Place[];
}

export function storageOfTypes(model: Model): TypeStorage[] {
  return [...model.objectTypes.values()].filter((type) => !type.abstract).map(storageOf);
}

export function tablesOf({ table, places }: TypeStorage): Table[] {
  return [table, ...places.filter(({ pointer }) => pointer.multi).map((place) => place.table)];
}

export function withProperties(places: readonly Place[]): Place[] {
  return places.flatMap((place) => [place, ...place.properties]);
}

/** Such as `default::Movie.cast@role`, under the owner or one of its ancestors. */
export function pathOf(place: Place, type: ObjectType = place.table.owner): string {
  return place.link ? `${pathOf(place.link, type)}@${place.pointer.name}` : `${type.name}.${place.pointer.name}`;
}

/** What an error names as the place's field. */
export function fieldOf(place: Place): string {
  return (place.link ?? place).pointer.name;
}

export function targetsOf({ pointer }: Place): readonly ObjectType[] {
  return pointer.target.kind === "objects" ? pointer.target.concrete : [];
}

export function isLink({ pointer }: Place): boolean {
  return pointer.target.kind === "objects";
}

export function isInMultiTable(place: Place): boolean {
  return (place.link ?? place).pointer.multi;
}

function storageOf(type: ObjectType): TypeStorage {
  const table = newTable(type, relationName(type.name), "id");
  const places = stored(type.pointers)
    .filter(({ name }) => name !== "id")
    .map((pointer) =>
      pointer.multi
        ? addPlace(pointer, newTable(type, relationName(type.name, pointer.name), "source"), "target")
        : addPlace(pointer, table, columnOf(pointer)),
    );
  return { type, table, places };
}

function newTable(owner: ObjectType, name: RelationName, source: Table["source"]): Table {
  return { ...name, sql: qualified(name), owner, source, columns: new Map([[source, "uuid"]]) };
}

function addPlace(pointer: StoredPointer, table: Table, column: string, link?: Place): Place {
  table.columns.set(column, columnType(pointer.target).toString());
  const properties: Place[] = [];
  const place = { pointer, table, column, link, properties };
  for (const property of stored(pointer.properties)) {
    properties.push(addPlace(property, table, linkPropertyColumn(pointer, property.name), place));
  }
  return place;
}

function stored(pointers: ReadonlyMap<string, Pointer>): StoredPointer[] {
  return [...pointers.values()].filter((pointer) => pointer.kind === "stored");
}
