// What one element of a set is in SQL: a structure of cells. Cells are made on demand, so a subquery selects only the
// columns that something outside it goes on to read.
import type { Binding, Typed, View } from "../../check/typed.js";
import type { Sql } from "../../sql.js";
import { mergeOverlays, type Overlay } from "./overlay.js";

export interface Cell {
  /** Its Postgres type. */
  readonly type: string;
  /** It is null only where the whole value is absent. */
  readonly required?: boolean;
  sql(): Sql;
}

/** Every value has a `marker`: the cell that is null exactly where the value is absent. */
export type Value = PackedValue | TupleValue | ObjectValue;

/** One Postgres value. An array of objects also keeps its `members`, collected, for the shapes that they carry. */
export interface PackedValue {
  readonly kind: "packed";
  readonly marker: Cell;
  readonly members?: Value;
}

export interface TupleValue {
  readonly kind: "tuple";
  readonly marker: Cell;
  readonly elements: readonly Value[];
}

/** Its marker is its id. */
export interface ObjectValue {
  readonly kind: "object";
  readonly marker: Cell;
  /** The statement's own writes that paths from this object see. */
  readonly overlays: readonly Overlay[];
  /** This statement inserts it, so no table has a row that names it. */
  readonly isNew?: boolean;
  read(slot: Slot): Cell | undefined;
  closureOf(view: View): Closure | undefined;
}

export type Slot =
  | { readonly kind: "typeName" }
  | ColumnSlot
  /** A property of the link that led here, and whether a shape names it: only then does an assignment copy it. */
  | { readonly kind: "linkProperty" | "showsLinkProperty"; readonly name: string };

/** A single pointer, or a property of a single link. Sibling types may give one name different types. */
export interface ColumnSlot {
  readonly kind: "column";
  readonly pointer: string;
  readonly property?: string;
  readonly type: string;
}

/** The surroundings in which an expression is evaluated. */
export interface Closure {
  readonly appliesPolicies: boolean;
  /** The statement's own writes that a type's name sees. Only a trigger has any. */
  readonly overlays: readonly Overlay[];
  lookUp(binding: Binding): Bound | undefined;
}

/** What a variable stands for. */
export type Bound =
  | { readonly kind: "one"; readonly value: Value; readonly nullable: boolean }
  /** Each cell is an array, with one entry for each member. */
  | { readonly kind: "collected"; readonly value: Value }
  /** The rows of a CTE. `valueIn` reads them under an alias. */
  | { readonly kind: "stored"; readonly name: Sql; valueIn(alias: string): Value }
  | { readonly kind: "inline"; readonly node: Typed; readonly closure: Closure };

export function cell(type: string, value: Sql, required = false): Cell {
  return { type, required, sql: () => value };
}

export function lazyCell(type: string, build: () => Sql, required = false): Cell {
  let built: Sql | undefined;
  return { type, required, sql: () => (built ??= build()) };
}

export function packed(type: string, value: Sql): PackedValue {
  return { kind: "packed", marker: cell(type, value) };
}

export function asObject(value: Value): ObjectValue {
  if (value.kind !== "object") throw new TypeError(`expected an object, got a ${value.kind} value`);
  return value;
}

export function overlaysOf(value: Value | undefined): readonly Overlay[] {
  if (!value) return [];
  if (value.kind === "object") return value.overlays;
  return value.kind === "packed" ? overlaysOf(value.members) : mergeOverlays(value.elements.map(overlaysOf));
}
