// No two objects share an id. Generated ids do not clash, so only those that a caller gives are compared across tables.
import { identifier, join, literal, type Sql, sql } from "../sql.js";
import { primaryKey } from "./indexes.js";
import type { TypeStorage } from "./places.js";
import { type Breach, defineRule, dropFunction, ownObject, type Rule, triggerFunction } from "./rule.js";

/** A transaction in which a caller may give ids turns this setting on. */
export const GIVEN_IDS = "gelway.given_ids";

export function primaryKeyRule(stored: TypeStorage): Rule {
  const { table } = stored;
  return defineRule(`${table.name} key`, [table.sql], (name) => ({
    ...primaryKey(name, table, sql`id`),
    breaches: [breachOf(stored, name)],
  }));
}

export function identityRule(types: readonly TypeStorage[]): Rule {
  const tables = types.map(({ table }) => table.sql);
  const holders = (table: Sql) => sql`(select count(*) from ${table} object where object.id = any(given))`;
  return defineRule("id exclusive", tables, (name) => ({
    create: [
      triggerFunction(ownObject(name), "given uuid[];", [
        sql`given := array(select id from new_rows);`,
        sql`if given = '{}' then return null; end if;`,
        sql`if ${join([...tables.map(holders), sql`0`], " + ")} > cardinality(given) then
          raise unique_violation using constraint = ${literal(name)}, schema = tg_table_schema, table = tg_table_name;
        end if;`,
      ]),
      ...tables.map(
        (table) => sql`create trigger ${identifier(name)} after insert on ${table} referencing new table new_rows
        for each statement when (current_setting(${literal(GIVEN_IDS)}, true) = 'on') execute function ${ownObject(name)}()`,
      ),
    ],
    drop: [dropFunction(ownObject(name))],
    breaches: types.map((stored) => breachOf(stored, name)),
  }));
}

function breachOf({ type, table }: TypeStorage, name: string): Breach {
  const message = "id violates exclusivity constraint";
  return { table: String(table.sql), name, kind: "constraint", message, type: type.name, field: "id" };
}
