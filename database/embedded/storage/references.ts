// At each commit, every link's target exists. This is also all that `deferred restrict` asks.
import { identifier, join, literal, type Sql, sql } from "../sql.js";
import { tableOf } from "./layout.js";
import { type Place, pathOf, targetsOf } from "./places.js";
import { defineRule, dropFunction, ownObject, partName, type Rule, triggerFunction } from "./rule.js";

export function hasForeignKey(link: Place): boolean {
  return targetsOf(link).length === 1;
}

export function referenceRule(link: Place): Rule {
  const { table } = link;
  const targets = targetsOf(link).map(tableOf);
  const column = identifier(link.column);
  const [only] = targets;
  return defineRule(`${table.name}.${link.column} target`, [table.sql, ...targets], (name) => ({
    ...(only && hasForeignKey(link) ? foreignKey(name, link, only) : triggers(name, link, targets)),
    precondition: {
      subject: pathOf(link),
      kind: "target",
      fault: "would link to an object that the link no longer takes",
      count: `select count(distinct ${table.source}) from ${table.sql} link
        where ${column} is not null and not (${existsIn(targets, sql`link.${column}`, sql``)})`,
    },
    breaches: [
      {
        table: String(table.sql),
        name,
        kind: "reference",
        message: `deletion of ${targetName(link)} is prohibited by link target policy`,
        type: table.owner.name,
        field: link.pointer.name,
      },
    ],
  }));
}

function targetName({ pointer: { target } }: Place): string {
  return target.kind === "objects"
    ? target.members
        .flat()
        .map(({ name }) => name)
        .join(" | ")
    : "";
}

/** Deferred, because it would otherwise be checked before the triggers that carry out the deletion policies. */
function foreignKey(name: string, { table, column }: Place, target: Sql) {
  const alter = sql`alter table ${table.sql}`;
  const key = sql`foreign key (${identifier(column)}) references ${target} (id) deferrable initially deferred`;
  return {
    create: [sql`${alter} add constraint ${identifier(name)} ${key}`],
    drop: [sql`${alter} drop constraint if exists ${identifier(name)}`],
  };
}

/** What a foreign key does, for a target that may be in any of several tables. */
function triggers(name: string, link: Place, targets: readonly Sql[]) {
  const { table } = link;
  const column = identifier(link.column);
  const check = (part: string, id: Sql) => {
    const place = sql`schema = ${literal(table.schema)}, table = ${literal(table.name)}`;
    const body = sql`if not (${existsIn(targets, id, sql` for key share`)})
      and exists (select from ${table.sql} link where link.${column} = ${id}) then
      raise foreign_key_violation using constraint = ${literal(name)}, ${place}, detail = 'Key (id)=(' || ${id} || ')';
    end if;`;
    const checker = ownObject(partName(name, part));
    const trigger = (event: Sql, on: Sql, when: Sql) =>
      sql`create constraint trigger ${identifier(partName(name, part))} after ${event} on ${on}
      deferrable initially deferred for each row when (${when}) execute function ${checker}()`;
    return { create: triggerFunction(checker, "", [body]), drop: dropFunction(checker), trigger };
  };
  const linked = check("linked", sql`new.${column}`);
  const create = [
    linked.create,
    linked.trigger(sql`insert or update of ${column}`, table.sql, sql`new.${column} is not null`),
  ];
  if (link.pointer.onTargetDelete !== "deferred restrict") return { create, drop: [linked.drop] };
  const deleted = check("deleted", sql`old.id`);
  create.push(deleted.create, ...targets.map((target) => deleted.trigger(sql`delete`, target, sql`true`)));
  return { create, drop: [linked.drop, deleted.drop] };
}

function existsIn(targets: readonly Sql[], id: Sql, lock: Sql): Sql {
  const tests = targets.map((target) => sql`exists (select from ${target} object where object.id = ${id}${lock})`);
  return join([...tests, sql`false`], " or ");
}
