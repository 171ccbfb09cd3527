// A whole set held in one row, as an array for each cell, and the way back from any variable to a relation.
import { cast, deferred, join, type Sql, sql, trusted } from "../../sql.js";
import { aliased, columnIn, freshAlias } from "./aliases.js";
import { mapValue } from "./combine.js";
import { type Relation, type Rows, single } from "./relation.js";
import { pinnedMembers, storedAs, subquery } from "./subquery.js";
import { type Bound, type Cell, lazyCell, type Value } from "./value.js";

/** The cell as an entry of a collected array. */
export function asEntry(inner: Cell): Sql {
  return inner.type.endsWith("[]") ? cast(inner.sql(), sql`text`) : inner.sql();
}

export function fromEntry(type: string, entry: () => Sql, required?: boolean): Cell {
  return lazyCell(type, () => (type.endsWith("[]") ? cast(entry(), trusted(storedAs(type))) : entry()), required);
}

export function aggregated(inner: Cell): Cell {
  return lazyCell(`${inner.type}[]`, () => sql`array_agg(${asEntry(inner)})`);
}

/** One row, whose value is the collected set. */
export function collect(relation: Relation): Relation {
  const source = pinnedMembers(relation);
  // An aggregate belongs to the query whose columns it reads, so it reads none from further out.
  const inner = subquery(source);
  const outer = subquery(inner, { tail: sql`group by ()` });
  const value = mapValue(source.value, (cell) => outer.expose(aggregated(inner.expose(cell))));
  return { from: outer.from, where: [], value, nullable: false };
}

export function uncollect(collected: Value): Relation {
  const alias = freshAlias();
  const arrays: Sql[] = [];
  const value = mapValue(collected, (array) =>
    fromEntry(array.type.slice(0, -"[]".length), () => columnIn(alias, `c${arrays.push(array.sql())}`)),
  );
  // The marker gives the number of rows, even if nothing is read.
  value.marker.sql();
  const names = deferred(() => trusted(arrays.map((_, index) => `c${index + 1}`).join(", ")));
  const table = sql`unnest(${deferred(() => join(arrays))}) ${trusted(alias)}(${names})`;
  return { from: [{ sql: table, alias }], where: [], value, nullable: false };
}

export type Evaluated = Exclude<Bound, { kind: "inline" }>;

export function open(bound: Evaluated): Relation {
  switch (bound.kind) {
    case "one":
      return single(bound.value, bound.nullable);
    case "collected":
      return uncollect(bound.value);
    case "stored": {
      const alias = freshAlias();
      return { ...scan(bound.name, alias), value: bound.valueIn(alias), nullable: false };
    }
  }
}

export function scan(table: Sql, alias: string): Rows {
  return { from: [{ sql: aliased(table, alias), alias }], where: [] };
}
