// What follows the deletion of objects: one trigger for each table, run once for a statement.
// As in Gel, the objects' own links come first, then the single links to them, then the multi links.
import type { ObjectType } from "../model/model.js";
import { identifier, join, literal, type Sql, sql } from "../sql.js";
import { raise } from "../stdlib/raise.js";
import { missingMessage } from "./checks.js";
import { tableOf } from "./layout.js";
import { type Place, type TypeStorage, targetsOf } from "./places.js";
import { defineRule, dropFunction, ownObject, type Rule, triggerFunction } from "./rule.js";

const POLICY_ORDER = ["restrict", "allow", "delete source"];

export function deletionRules({ type, table, places }: TypeStorage, links: readonly Place[]): Rule[] {
  const inbound = linksTo(type, links)
    .filter(({ pointer }) => POLICY_ORDER.includes(pointer.onTargetDelete))
    .sort((one, other) => rank(one) - rank(other));
  const steps = [
    ...places.flatMap((place) => onSourceDelete(place, links)),
    ...inbound.flatMap((link) => onTargetDelete(link, type)),
  ];
  if (steps.length === 0) return [];
  const body = [
    sql`deleted := array(select id from old_rows);`,
    sql`if deleted = '{}' then return null; end if;`,
    ...steps,
  ];
  // The function names tables but depends on none, so it needs rebuilding only with its own.
  return [
    defineRule(`${table.name} deletion`, [table.sql], (name) => ({
      create: [
        triggerFunction(ownObject(name), "deleted uuid[]; affected uuid[];", body),
        sql`create trigger ${identifier(name)} after delete on ${table.sql} referencing old table old_rows
        for each statement execute function ${ownObject(name)}()`,
      ],
      drop: [dropFunction(ownObject(name))],
    })),
  ];
}

/** The types that deleting an object of this type may change, itself included. */
export function reachOfDeletion(type: ObjectType, links: readonly Place[]): Set<ObjectType> {
  const deleted = new Set([type]);
  const changed = new Set<ObjectType>();
  for (const gone of deleted) {
    for (const { pointer, table } of linksTo(gone, links)) {
      if (pointer.onTargetDelete === "delete source") deleted.add(table.owner);
      if (pointer.onTargetDelete === "allow") changed.add(table.owner);
    }
    const owning = links.filter(({ pointer, table }) => table.owner === gone && pointer.onSourceDelete !== "allow");
    for (const target of owning.flatMap(targetsOf)) deleted.add(target);
  }
  return new Set([...deleted, ...changed]);
}

function linksTo(type: ObjectType, links: readonly Place[]): Place[] {
  return links.filter((link) => targetsOf(link).includes(type));
}

function rank({ pointer }: Place): number {
  return (pointer.multi ? POLICY_ORDER.length : 0) + POLICY_ORDER.indexOf(pointer.onTargetDelete);
}

function onSourceDelete(place: Place, links: readonly Place[]): Sql[] {
  const { pointer, table } = place;
  const clear = sql`delete from ${table.sql} link where link.source = any(deleted)`;
  if (pointer.onSourceDelete === "allow") return pointer.multi ? [sql`${clear};`] : [];
  const steps = [
    pointer.multi
      ? sql`with cleared as (${clear} returning link.target) select array_agg(target) from cleared into affected;`
      : sql`affected := array(select link.${identifier(place.column)} from old_rows link);`,
  ];
  if (pointer.onSourceDelete === "delete target if orphan") {
    const held = sameLinks(place, links).map(
      (link) => sql`exists (select ${liveLinks(link, sql`orphan.id`)} offset 0)`,
    );
    steps.push(sql`affected := array(select id from unnest(affected) orphan(id) where not (${join(held, " or ")}));`);
  }
  return [...steps, ...targetsOf(place).map((target) => deleteAffected(tableOf(target)))];
}

/** The link in each type that inherits it from where its policy was declared. */
function sameLinks({ pointer, table }: Place, links: readonly Place[]): Place[] {
  const declaring = [table.owner, ...table.owner.ancestors].filter((type) => {
    const inherited = type.pointers.get(pointer.name);
    return inherited?.kind === "stored" && inherited.onSourceDelete === pointer.onSourceDelete;
  });
  const owners = new Set(declaring.flatMap((type) => type.concrete));
  return links.filter((link) => link.pointer.name === pointer.name && owners.has(link.table.owner));
}

function onTargetDelete(link: Place, target: ObjectType): Sql[] {
  const { pointer, table } = link;
  const column = identifier(link.column);
  const details = { type: table.owner.name, field: pointer.name };
  const toDeleted = sql`link.${column} = any(deleted)`;
  if (pointer.onTargetDelete === "restrict") {
    const [start, end] = [`deletion of ${target.name} (`, ") is prohibited by link target policy"];
    const message = sql`${literal(start)} || link.${column} || ${literal(end)}`;
    const failure = raise(sql`boolean`, "ConstraintViolationError", message, details);
    return [sql`perform ${failure} ${liveLinks(link, sql`any(deleted)`)};`];
  }
  if (pointer.onTargetDelete === "delete source") {
    const sources = sql`affected := array(select link.${identifier(table.source)} from ${table.sql} link where ${toDeleted});`;
    return [sources, deleteAffected(tableOf(table.owner))];
  }
  if (!pointer.multi) {
    const unset = [link, ...link.properties].map((place) => sql`${identifier(place.column)} = null`);
    return [sql`update ${table.sql} link set ${join(unset)} where ${toDeleted};`];
  }
  const clear = sql`delete from ${table.sql} link where ${toDeleted}`;
  if (!pointer.required) return [sql`${clear};`];
  const failure = raise(sql`boolean`, "MissingRequiredError", literal(missingMessage(link)), details);
  return [
    sql`with cleared as (${clear} returning link.source) select array_agg(source) from cleared into affected;`,
    sql`perform ${failure} from ${tableOf(table.owner)} object where object.id = any(affected)
      and not exists (select from ${table.sql} link where link.source = object.id offset 0);`,
  ];
}

/** A multi link's rows outlast their deleted source until that table's trigger has run. */
function liveLinks({ pointer, table, column }: Place, target: Sql): Sql {
  const rows = sql`from ${table.sql} link where link.${identifier(column)} = ${target}`;
  if (!pointer.multi) return rows;
  return sql`${rows} and exists (select from ${tableOf(table.owner)} object where object.id = link.source offset 0)`;
}

function deleteAffected(table: Sql): Sql {
  return sql`delete from ${table} object where object.id = any(affected);`;
}
