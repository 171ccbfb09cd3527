// Exclusive constraints: a unique index on one table, and a shared table of keys where subtypes have several.
import { unsupported } from "../../../edgeql/errors.js";
import type { Constraint } from "../model/model.js";
import { identifier, join, literal, type Sql, sql, trusted } from "../sql.js";
import { identity } from "../stdlib/comparison.js";
import { columnType } from "../stdlib/representation.js";
import type { TableConstraint as Site } from "./constraints.js";
import { Functions, OWN_ROW, rowOf } from "./expressions.js";
import { indexable, indexTarget } from "./indexes.js";
import { isInMultiTable, pathOf } from "./places.js";
import {
  type Breach,
  defineRule,
  dropFunction,
  ownObject,
  partName,
  type Row,
  type Rule,
  type RuleParts,
  triggerFunction,
} from "./rule.js";

export function exclusiveRules(all: readonly Site[]): Rule[] {
  return [...sitesOfExclusives(all)].map(([constraint, sites]) => exclusiveRule(constraint, sites));
}

/** The tables of a constraint's subtypes are its sites. */
export function sitesOfExclusives(all: readonly Site[]): Map<Constraint, Site[]> {
  const sites = new Map<Constraint, Site[]>();
  for (const site of all.filter(({ condition }) => !condition)) {
    // A month equals thirty days, but their packed forms differ.
    if (site.keys.some(({ type }) => String(identity(keyColumn(0), type)) !== String(keyColumn(0)))) {
      throw unsupported("an exclusive constraint on a tuple that holds a relative duration", site.constraint);
    }
    sites.set(site.constraint, [...(sites.get(site.constraint) ?? []), site]);
  }
  return sites;
}

function exclusiveRule(constraint: Constraint, sites: readonly Site[]): Rule {
  const [first] = sites;
  if (!first) throw new Error("a constraint was collected without a table");
  const owner = constraint.owner ?? first.table.owner;
  const tables = sites.map(({ table }) => table.sql);
  return defineRule(`${first.table.name}${first.field ? `.${first.field}` : ""} exclusive`, tables, (name) => {
    const parts = sites.map((site, index) => {
      const functions = new Functions(site.table, (part) => partName(name, `${index}.${part}`));
      return { site: { ...site, ...indexable(site, functions) }, functions };
    });
    const indexed = parts.map(({ site }) => site);
    const own = indexed.length === 1 && indexed[0] ? uniqueIndex(name, indexed[0]) : keyTable(name, indexed);
    const columns = join(keyColumns(first));
    return {
      create: [...parts.flatMap(({ functions }) => functions.create), ...own.create],
      drop: [...own.drop, ...parts.flatMap(({ functions }) => functions.drop)],
      precondition: {
        subject: first.place ? pathOf(first.place, owner) : owner.name,
        kind: "constraint",
        fault: `would break a constraint (${constraint.message})`,
        count: `select coalesce(sum(holders), 0) from (
          select count(*) holders from (${allKeys(sites)}) keys(${columns}) group by ${columns} having count(*) > 1) shared`,
      },
      computations: sites.map(({ table, keys, applies }) => ({
        table,
        values: keys.map(({ value }) => value),
        applies,
      })),
      breaches: sites.map(
        ({ table, field }): Breach => ({
          table: String(table.sql),
          name,
          kind: "constraint",
          message: constraint.message,
          type: table.owner.name,
          field,
        }),
      ),
    };
  });
}

function uniqueIndex(name: string, site: Site): RuleParts {
  const { table, keys, applies, place } = site;
  const columns = keys.map(({ value }) => value(OWN_ROW));
  // One statement may add a value to one object and take it from another, in either order.
  if (place && isInMultiTable(place) && !applies && columns.every((column) => column.atomic)) {
    const alter = sql`alter table ${table.sql}`;
    return {
      create: [sql`${alter} add constraint ${identifier(name)} unique (${join(columns)}) deferrable`],
      drop: [sql`${alter} drop constraint if exists ${identifier(name)}`],
    };
  }
  return {
    create: [sql`create unique index ${identifier(name)} on ${table.sql} ${indexTarget(site)}`],
    drop: [sql`drop index if exists ${identifier(table.schema, name)}`],
  };
}

/**
 * The table holds each key that some object has, and its unique index makes concurrent writers of one key meet.
 * The triggers run after all of a statement's writes, in no known order. So they go by what the types' tables hold.
 */
function keyTable(name: string, sites: readonly Site[]): RuleParts {
  const table = ownObject(partName(name, "keys"));
  const types = sites[0]?.keys.map(({ type }) => columnType(type)) ?? [];
  const columns = types.map((_type, index) => keyColumn(index));
  const create = [
    sql`create table ${table} (${join(types.map((type, index) => sql`${keyColumn(index)} ${type}`))})`,
    sql`insert into ${table} ${allKeys(sites)}`,
    sql`alter table ${table} add primary key (${join(columns)})`,
  ];
  const drop = [sql`drop table if exists ${table}`];
  for (const [position, site] of sites.entries()) {
    const index = partName(name, `index ${position}`);
    const keeper = ownObject(partName(name, `keeper ${position}`));
    const trigger = (event: string, rows: string) =>
      sql`create trigger ${identifier(partName(name, event))} after ${trusted(event)} on ${site.table.sql}
      referencing ${trusted(rows)} for each statement execute function ${keeper}()`;
    create.push(
      sql`create index ${identifier(index)} on ${site.table.sql} ${indexTarget(site)}`,
      triggerFunction(keeper, "contested boolean;", keeperBody(name, table, site, sites)),
      trigger("insert", "new table new_rows"),
      trigger("update", "old table old_rows new table new_rows"),
      trigger("delete", "old table old_rows"),
    );
    drop.push(dropFunction(keeper), sql`drop index if exists ${identifier(site.table.schema, index)}`);
  }
  return { create, drop };
}

function keeperBody(name: string, table: Sql, site: Site, sites: readonly Site[]): Sql[] {
  const columns = keyColumns(site);
  const changed = sql`changed(${join(columns)})`;
  const matches = (values: readonly Sql[]) =>
    join(
      values.map((value, index) => sql`${value} = changed.${keyColumn(index)}`),
      " and ",
    );
  const holders = join(
    sites.map((other) => {
      const row = rowOf("holder");
      const where = sql`${matches(other.keys.map(({ value }) => value(row)))} and ${hasKey(other, row)}`;
      return sql`(select count(*) from ${other.table.sql} holder where ${where})`;
    }),
    " + ",
  );
  const add = (keys: Sql) => sql`
    with ${changed} as (${keys}), claimed as (insert into ${table} select * from changed on conflict do nothing returning 1)
    select (select count(*) from changed) > (select count(*) from claimed) into contested;
    if contested and exists (select from (${keys}) ${changed} where ${holders} > 1) then
      raise unique_violation using constraint = ${literal(name)}, schema = tg_table_schema, table = tg_table_name;
    end if;`;
  const remove = (keys: Sql) => sql`
    delete from ${table} where ctid = any(array(
      select (select ctid from ${table} held where ${matches(columns.map((column) => sql`held.${column}`))})
      from (${keys}) ${changed} where ${holders} = 0));`;
  const [before, after] = [keysIn(site, trusted("old_rows")), keysIn(site, trusted("new_rows"))];
  return [
    sql`if tg_op = 'INSERT' then ${add(after)}`,
    sql`elsif tg_op = 'DELETE' then ${remove(before)}`,
    sql`else ${remove(sql`${before} except all ${after}`)} ${add(sql`${after} except all ${before}`)}`,
    sql`end if;`,
  ];
}

export function allKeys(sites: readonly Site[]): Sql {
  return join(
    sites.map((site) => keysIn(site, site.table.sql)),
    " union all ",
  );
}

function keysIn(site: Site, relation: Sql): Sql {
  const row = rowOf("keyed");
  return sql`select ${join(site.keys.map(({ value }) => value(row)))} from ${relation} keyed where ${hasKey(site, row)}`;
}

function hasKey({ keys, applies }: Site, row: Row): Sql {
  return join(
    [...keys.map(({ value }) => sql`(${value(row)}) is not null`), ...(applies ? [applies(row)] : [])],
    " and ",
  );
}

export function keyColumns(site: Site): Sql[] {
  return site.keys.map((_key, index) => keyColumn(index));
}

function keyColumn(index: number): Sql {
  return identifier(`key${index + 1}`);
}
