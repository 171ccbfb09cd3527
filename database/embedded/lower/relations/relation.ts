// A set is a relation: rows, and a value in each. With no tables it is a plain expression, where null is the empty set.
// This file prints relations, and is the one place that turns a relation into an expression.

import { deferred, join, type Sql, sql, trusted } from "../../sql.js";
import { operand } from "../../stdlib/define.js";
import { mentions } from "./aliases.js";
import type { Value } from "./value.js";

/** An item of a `from` list. It may refer to the items before it. */
export interface Table {
  readonly sql: Sql;
  readonly alias: string;
  /** It keeps the row, with nulls, where it has none to add. */
  readonly outer?: boolean;
  /** A look-up by id that finds exactly one row, and so is left out unless its alias is used. */
  readonly lookUp?: { readonly conditions: readonly Sql[] };
}

export interface Rows {
  readonly from: readonly Table[];
  readonly where: readonly Sql[];
}

export interface Relation<Element extends Value = Value> extends Rows {
  readonly value: Element;
  /** Rows may have a null marker, and those are no members. */
  readonly nullable: boolean;
}

export const ONE_ROW: Rows = { from: [], where: [] };

export function single<Element extends Value>(value: Element, nullable = false): Relation<Element> {
  return { from: [], where: [], value, nullable };
}

export function isPlain(rows: Rows): boolean {
  return rows.from.length === 0 && rows.where.length === 0;
}

export function product(parts: readonly Rows[]): Rows {
  return { from: parts.flatMap((part) => part.from), where: parts.flatMap((part) => part.where) };
}

/** `inner`, for each of the outer rows. */
export function within<Element extends Value>(outer: Rows, inner: Relation<Element>): Relation<Element> {
  return { ...inner, ...product([outer, inner]) };
}

export function filtered<Filtered extends Rows>(rows: Filtered, ...conditions: readonly Sql[]): Filtered {
  return { ...rows, where: [...rows.where, ...conditions] };
}

export function isPresent(value: Value): Sql {
  return sql`${operand(value.marker.sql())} is not null`;
}

/** Drops the rows that are no members, at the price of repeating the marker. */
export function members<Element extends Value>(relation: Relation<Element>): Relation<Element> {
  return relation.nullable ? { ...filtered(relation, isPresent(relation.value)), nullable: false } : relation;
}

export function allOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`true` : join(conditions, " and ");
}

export function anyOf(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`false` : sql`(${join(conditions, " or ")})`;
}

export function select(columns: Sql, rows: Rows, tail: Sql = sql``): Sql {
  return deferred(() => trusted(printSelect(settle(rows, columns, tail))));
}

/** The value in the one row, or null if there is none. */
export function expression(value: Sql, rows: Rows): Sql {
  if (isPlain(rows)) return value;
  return deferred(() => {
    const query = settle(rows, value, sql``);
    if (query.from.length > 0) return trusted(`(${printSelect(query)})`);
    if (query.where.length === 0) return trusted(`(${query.columns})`);
    return trusted(`(case when ${query.where.join(" and ")} then ${query.columns} end)`);
  });
}

/** True if there are rows; otherwise false or null. */
export function hasRows(rows: Rows): Sql {
  return deferred(() => {
    const query = settle(rows, sql``, sql``);
    if (query.from.length > 0) return trusted(`exists (${printSelect(query)})`);
    return trusted(`(${query.where.join(" and ") || "true"})`);
  });
}

/** True or false, and bare where it can be: Postgres turns only those forms into index conditions and anti-joins. */
export function isNonEmpty(set: Relation): Sql {
  const mayBeNull = set.where.length > 0 && set.from.every((table) => table.lookUp);
  return mayBeNull ? sql`(${hasRows(members(set))} is true)` : hasRows(members(set));
}

export function arrayOf(value: Sql, rows: Rows): Sql {
  return sql`array(${select(value, rows)})`;
}

interface Query {
  readonly columns: string;
  readonly from: readonly { readonly text: string; readonly outer?: boolean }[];
  readonly where: readonly string[];
  readonly tail: string;
}

/** Prints the parts, from the last table to the first, since a table is needed only by what follows it. */
function settle(rows: Rows, columns: Sql, tail: Sql): Query {
  const query = { columns: columns.toString(), where: rows.where.map(String), tail: tail.toString() };
  const printed = [query.columns, query.tail, ...query.where];
  const from = [];
  for (const { sql: table, alias, outer, lookUp } of rows.from.toReversed()) {
    if (lookUp && !printed.some((text) => mentions(text, alias))) continue;
    const text = table.toString();
    const conditions = lookUp?.conditions.map(String) ?? [];
    from.unshift({ text, outer });
    query.where.unshift(...conditions);
    printed.push(text, ...conditions);
  }
  return { ...query, from };
}

function printSelect({ columns, from, where, tail }: Query): string {
  const tables = from.map(({ text, outer }, index) => {
    if (outer) return `${index === 0 ? "(select) as unit " : ""}left join ${text} on true`;
    return index === 0 ? text : `cross join ${text}`;
  });
  const clauses = [
    columns,
    tables.length > 0 ? `from ${tables.join(" ")}` : "",
    where.length > 0 ? `where ${where.join(" and ")}` : "",
    tail,
  ];
  return ["select", ...clauses.filter((clause) => clause !== "")].join(" ");
}
