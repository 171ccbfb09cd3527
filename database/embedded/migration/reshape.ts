// The SQL that turns one schema's tables, columns and sequences into another's.
import { identifier, join, literal, type Sql, sql, trusted } from "../sql.js";
import { qualified, relationName } from "../storage/layout.js";
import type { Table } from "../storage/places.js";
import type { Structure } from "../storage/structure.js";
import type { Difference } from "./difference.js";

interface Reshaping {
  readonly statements: readonly Sql[];
  /** The tables on which a name comes to mean something else, so that their rules must be made again. */
  readonly disturbed: ReadonlySet<string>;
  /** The tables that are new, and so hold nothing that a rule could reject. */
  readonly empty: ReadonlySet<string>;
}

interface Kept {
  readonly to: Table;
  /** New names, by old name. */
  readonly columns: Map<string, string>;
}

export function reshape(from: Structure | undefined, to: Structure, difference: Difference): Reshaping {
  const kept = keptTables(difference);
  const dropped = (from?.tables ?? []).filter((table) => !kept.has(table));
  const reached = new Set([...kept.values()].map((entry) => entry.to));
  const moved = [...kept].filter(([old, entry]) => String(old.sql) !== String(entry.to.sql));
  const [oldSequences, newSequences] = [sequencesOf(from), sequencesOf(to)];
  const [oldSchemas, newSchemas] = [schemasOf(from), schemasOf(to)];
  const statements = [
    ...without(newSchemas, oldSchemas).map((name) => sql`create schema if not exists ${identifier(name)}`),
    ...without(oldSequences, newSequences).map((name) => sql`drop sequence ${trusted(name)}`),
    ...dropped.map((table) => sql`drop table ${table.sql}`),
    ...moveTables(moved.map(([old, entry]) => [old, entry.to])),
    ...[...kept].flatMap(([old, entry]) => alterColumns(old, entry)),
    ...to.tables.filter((table) => !reached.has(table)).map(createTable),
    ...without(newSequences, oldSequences).map((name) => sql`create sequence ${trusted(name)}`),
    ...without(oldSchemas, newSchemas).map(dropSchemaIfEmpty),
  ];
  const renamed = [...kept].filter(([old, entry]) => reusesColumnName(old, entry));
  const disturbed = [...dropped, ...[...moved, ...renamed].map(([old]) => old)];
  const added = new Set(difference.types.flatMap((change) => (change.from ? [] : [change.to?.type])));
  const names = (tables: readonly Table[]) => new Set(tables.map((table) => String(table.sql)));
  return { statements, disturbed: names(disturbed), empty: names(to.tables.filter(({ owner }) => added.has(owner))) };
}

/** By the old table. */
function keptTables({ types }: Difference): Map<Table, Kept> {
  const kept = new Map<Table, Kept>();
  const keep = (old: Table, next: Table, column: string, newName: string) => {
    const entry = kept.get(old) ?? { to: next, columns: new Map([[old.source, old.source]]) };
    kept.set(old, entry);
    entry.columns.set(column, newName);
  };
  for (const change of types) {
    if (change.from && change.to) keep(change.from.table, change.to.table, "id", "id");
    for (const { action, from, to } of change.places) {
      if (action === "keep" && from && to) keep(from.table, to.table, from.column, to.column);
    }
  }
  return kept;
}

/** Whether the name of an old column comes to belong to another. */
function reusesColumnName(old: Table, { to, columns }: Kept): boolean {
  return [...old.columns.keys()].some((name) => columns.get(name) !== name && to.columns.has(name));
}

function createTable(table: Table): Sql {
  const columns = [...table.columns].map(([name, type]) => sql`${identifier(name)} ${trusted(type)}`);
  return sql`create table ${table.sql} (${join(columns)})`;
}

/** By way of temporary names, since two may swap theirs. */
function moveTables(moves: readonly (readonly [Table, Table])[]): Sql[] {
  const temporary = (index: number) => `~moving ${index}`;
  return [
    ...moves.map(([old], index) => sql`alter table ${old.sql} rename to ${identifier(temporary(index))}`),
    ...moves.flatMap(([old, next], index) => [
      sql`alter table ${identifier(old.schema, temporary(index))} set schema ${identifier(next.schema)}`,
      sql`alter table ${identifier(next.schema, temporary(index))} rename to ${identifier(next.name)}`,
    ]),
  ];
}

function alterColumns(old: Table, { to, columns }: Kept): Sql[] {
  const alter = (action: Sql) => sql`alter table ${to.sql} ${action}`;
  const renames = [...columns].filter(([name, newName]) => name !== newName);
  const temporary = (index: number) => identifier(`~moving ${index}`);
  const added = [...to.columns].filter(([name]) => ![...columns.values()].includes(name));
  return [
    ...without([...old.columns.keys()], [...columns.keys()]).map((name) => alter(sql`drop column ${identifier(name)}`)),
    ...renames.map(([name], index) => alter(sql`rename ${identifier(name)} to ${temporary(index)}`)),
    ...renames.map(([, newName], index) => alter(sql`rename ${temporary(index)} to ${identifier(newName)}`)),
    ...added.map(([name, type]) => alter(sql`add column ${identifier(name)} ${trusted(type)}`)),
  ];
}

function dropSchemaIfEmpty(name: string): Sql {
  const block = `begin drop schema ${identifier(name)}; exception when dependent_objects_still_exist then null; end`;
  return sql`do ${literal(block)}`;
}

function sequencesOf(structure: Structure | undefined): string[] {
  return (structure?.sequences ?? []).map(({ name }) => String(qualified(relationName(name))));
}

function schemasOf(structure: Structure | undefined): string[] {
  const relations = [
    ...(structure?.tables ?? []),
    ...(structure?.sequences ?? []).map(({ name }) => relationName(name)),
  ];
  return without([...new Set(relations.map(({ schema }) => schema))], ["public"]);
}

function without(names: readonly string[], others: readonly string[]): string[] {
  return names.filter((name) => !others.includes(name));
}
