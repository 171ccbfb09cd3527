// Relations inside relations: subqueries, unions and outer joins.
import { cast, deferred, join, Sql, sql, trusted } from "../../sql.js";
import { columnIn, freshAlias } from "./aliases.js";
import { combineValues, mapValue } from "./combine.js";
import { filtered, isPlain, isPresent, members, type Relation, type Rows, select, type Table } from "./relation.js";
import { type Cell, cell, lazyCell, type Value } from "./value.js";

/** Stops Postgres from moving expressions and conditions into or out of a subquery. */
export const FENCE = sql`offset 0`;

/** A select list that grows as cells are read from outside. */
export class Columns {
  private readonly items: Sql[] = [];
  private readonly names = new Map<Cell, string>();
  readonly list = deferred(() => join(this.items));

  /** The cell as it is seen from outside, under that alias. */
  through(alias: string, inner: Cell): Cell {
    return lazyCell(inner.type, () => columnIn(alias, this.nameOf(inner)), inner.required);
  }

  private nameOf(inner: Cell): string {
    const known = this.names.get(inner);
    if (known) return known;
    const value = inner.sql();
    const name = `c${this.items.length + 1}`;
    this.items.push(sql`${value} as ${trusted(name)}`);
    this.names.set(inner, name);
    return name;
  }
}

export interface Subquery extends Rows {
  readonly table: Table;
  expose(inner: Cell): Cell;
}

export interface Clauses {
  /** What goes before the select list, such as `distinct on (…)`. */
  readonly head?: Sql;
  readonly tail?: Sql;
}

export function subquery(rows: Rows, { head = sql``, tail }: Clauses = {}): Subquery {
  const [alias, columns] = [freshAlias(), new Columns()];
  // `distinct on` needs a select list, even if nothing is read.
  const list = deferred(() => trusted(columns.list.toString() || "1"));
  const table = lateral(select(sql`${head}${list}`, rows, tail), alias);
  return { from: [table], where: [], table, expose: (inner) => columns.through(alias, inner) };
}

export function lateral(query: Sql, alias: string): Table {
  return { sql: sql`lateral (${query}) ${trusted(alias)}`, alias };
}

export function inSubquery(relation: Relation, clauses?: Clauses): Relation {
  const { from, expose } = subquery(relation, clauses);
  return { from, where: [], value: mapValue(relation.value, expose), nullable: relation.nullable };
}

/** The set, and beside each element the `int8` that a window function gives. */
export function withWindow(source: Relation, window: Sql, tail?: Sql): { readonly set: Relation; readonly cell: Cell } {
  const { from, expose } = subquery(source, { tail });
  const set = { from, where: [], value: mapValue(source.value, expose), nullable: false };
  return { set, cell: expose(cell("int8", window)) };
}

/** The same set, with a value that is cheap to repeat and evaluated once. */
export function pinned(relation: Relation): Relation {
  return isCheap(relation.value) ? relation : inSubquery(relation, { tail: FENCE });
}

function isCheap(value: Value): boolean {
  return value.marker.sql().atomic && (value.kind !== "tuple" || value.elements.every(isCheap));
}

/** The same set, in which every row is a member. Unlike `members`, it evaluates the marker once. */
export function pinnedMembers(relation: Relation): Relation {
  return relation.nullable ? members(pinned(relation)) : relation;
}

/** The set's members, or one row with a null value if it has none. */
export function orNull(relation: Relation, multi: boolean): Relation {
  if (isPlain(relation) && relation.value.kind === "packed") return { ...relation, nullable: true };
  // The cells of an absent tuple or object need not be null until the join makes them so.
  const inner = multi || relation.value.kind !== "packed" ? pinnedMembers(relation) : relation;
  if (isPlain(inner)) return inner;
  const { table, expose } = subquery(inner);
  return { from: [{ ...table, outer: true }], where: [], value: mapValue(inner.value, expose), nullable: true };
}

/** Evaluates the relation only where the condition holds, so that it cannot fail where it is not wanted. */
export function onlyIf(condition: Sql, relation: Relation): Relation {
  return filtered(isPlain(relation) ? relation : inSubquery(relation, { tail: FENCE }), condition);
}

export function isAbsent(value: Value): Sql {
  return sql`not ${isPresent(value)}`;
}

export function nullOf(type: string): Sql {
  return cast(new Sql(["null"], true), trusted(storedAs(type)));
}

/** Postgres has no arrays of arrays, so a collected array is held as text. */
export function storedAs(type: string): string {
  return type.endsWith("[][]") ? "text[]" : type;
}

/** The values must have one structure. */
export function unionOf(first: Relation, ...others: readonly Relation[]): Relation {
  if (others.length === 0) return first;
  const branches = [first, ...others];
  const alias = freshAlias();
  const columns: Sql[][] = [];
  const value = combineValues(
    branches.map((branch) => branch.value),
    first.value,
    (cells, { type }) => {
      const build = () => {
        const column = cells.map((inner) => inner?.sql() ?? nullOf(type));
        return columnIn(alias, `column${columns.push(column)}`);
      };
      return lazyCell(
        type,
        build,
        cells.every((inner) => inner?.required),
      );
    },
  );
  const query = deferred(() => {
    const rowOf = (index: number) => columns.flatMap((column) => column[index] ?? []);
    if (columns.length > 0 && branches.every(isPlain)) {
      return sql`values ${join(branches.map((_, index) => sql`(${join(rowOf(index))})`))}`;
    }
    const named = (row: readonly Sql[]) => join(row.map((item, at) => sql`${item} as ${trusted(`column${at + 1}`)}`));
    const selects = branches.map((branch, index) => select(named(rowOf(index)), branch));
    return join(selects, " union all ");
  });
  return { from: [lateral(query, alias)], where: [], value, nullable: branches.some((branch) => branch.nullable) };
}
