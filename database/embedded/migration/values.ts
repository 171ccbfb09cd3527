// The values that a migration moves or computes. Each lot waits in a temporary table while the tables change.
import { GelError } from "gel";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "../postgres/connection.js";
import type { Schema } from "../schema.js";
import { cast, identifier, type Sql, sql } from "../sql.js";
import { postgresType } from "../stdlib/representation.js";
import { sequenceOf } from "../storage/layout.js";
import { isLink, type Place, pathOf } from "../storage/places.js";
import { isSequence } from "../storage/structure.js";
import { blaming, DataAtRisk } from "./data-at-risk.js";
import type { Difference } from "./difference.js";
import { type Arrival, arrivalsOf, compileDefault, compileFill, compileMove, type Rows } from "./expressions.js";
import { adviceFor } from "./risks.js";
import { objects, shortPath } from "./steps.js";

/** What puts a lot in its place, once the tables have their new form. */
export type Delivery = () => Promise<void>;

let lotCount = 0;

/** Sets aside what needs the old tables. The deliveries are in the order in which they must run. */
export async function setAside(
  connection: Connection,
  from: Schema,
  to: Schema,
  difference: Difference,
): Promise<Delivery[]> {
  const moves: Delivery[] = [];
  const fills: Delivery[] = [];
  const counters: Delivery[] = [];
  const late: { arrival: Arrival; fill?: Rows }[] = [];
  for (const arrival of arrivalsOf(from, to, difference)) {
    const moved = compileMove(arrival);
    if (moved) moves.push(await hold(connection, arrival, moved));
    const fill = compileFill(arrival);
    if (fill?.seesOldSchema) fills.push(await hold(connection, arrival, fill.rows));
    else if (fill || arrival.startsEmpty) late.push({ arrival, fill: fill?.rows });
    counters.push(...(await continueSequence(connection, arrival)));
  }
  return [...moves, ...counters, ...fills, () => fillLate(connection, late), ...counters];
}

/** With no objects there is nothing to compute, even by a default that a migration could not run. */
async function fillLate(connection: Connection, late: readonly { arrival: Arrival; fill?: Rows }[]): Promise<void> {
  const waiting = new Map<Arrival, Rows>();
  for (const { arrival, fill } of late) {
    if ((await connection.value(`select 1 from ${arrival.after.stored.table.sql} limit 1`)) === undefined) continue;
    const rows = fill ?? defaultOf(arrival);
    if (rows) waiting.set(arrival, rows);
  }
  // One new pointer's value may be computed from another's, which is then given first.
  async function give(arrival: Arrival, rows: Rows): Promise<void> {
    waiting.delete(arrival);
    for (const [other, theirs] of waiting) if (reads(rows, other.place)) await give(other, theirs);
    await (await hold(connection, arrival, rows))();
  }
  for (const [arrival, rows] of waiting) await give(arrival, rows);
}

function reads({ text }: Rows, { table, column, pointer }: Place): boolean {
  return text.includes(String(table.sql)) && (pointer.multi || text.includes(String(identifier(column))));
}

function defaultOf(arrival: Arrival): Rows | undefined {
  try {
    return compileDefault(arrival);
  } catch (error) {
    if (!(error instanceof GelError)) throw error;
    const path = pathOf(arrival.place);
    const advice = adviceFor({ kind: "fill", path, candidates: [] });
    throw new DataAtRisk([`${shortPath(path)} has a default that only an insert can compute. ${advice}`]);
  }
}

/** A pointer that comes to draw from another sequence must not be given a number that it has had. */
async function continueSequence(connection: Connection, { change, place }: Arrival): Promise<Delivery[]> {
  const { target } = place.pointer;
  const old = change.from?.pointer.target;
  if (target.kind !== "scalar" || !isSequence(target)) return [];
  if (change.action === "keep" && old?.kind === "scalar" && old.name === target.name) return [];
  const drawn =
    old?.kind === "scalar" && isSequence(old)
      ? await connection.value(`select pg_sequence_last_value(${sequenceOf(old)})`)
      : undefined;
  const sequence = sequenceOf(target);
  const highest = `select greatest(max(${identifier(place.column)}), $1) from ${place.table.sql}`;
  const advance = `select setval(${sequence}, highest) from (${highest}) found(highest)
    where highest > coalesce(pg_sequence_last_value(${sequence}), 0)`;
  return [async () => void (await connection.rows(advance, drawn ?? null))];
}

async function hold(connection: Connection, { place, after }: Arrival, { text, parameters }: Rows): Promise<Delivery> {
  const lot = identifier("pg_temp", `lot${lotCount++}`);
  const value = cast(sql`value`, postgresType(place.pointer.target));
  const computing = connection.rows(
    `create temporary table ${lot} as select ${isLink(place) ? "distinct" : ""} source, target, ${value} as value
    from (${text}) computed(source, target, value) where value is not null`,
    ...Array.from({ length: parameters }, () => null),
  );
  await blaming(`The new value of ${shortPath(pathOf(place))}`, after.schema, computing);
  if (!place.pointer.multi) await checkSingle(connection, lot, place);
  return () => connection.script(`analyze ${lot}; ${deliver(lot, place)}; drop table ${lot}`);
}

async function checkSingle(connection: Connection, lot: Sql, place: Place): Promise<void> {
  const groups = `select from ${lot} group by source, target having count(*) > 1`;
  const count = Number(await connection.value(`select count(*) from (${groups}) several`));
  if (count > 0)
    throw new SetupError(`${shortPath(pathOf(place))} is single, but ${objects(count)} would get several values.`);
}

/** It never overwrites, so that a fill leaves alone what a move has brought. */
function deliver(lot: Sql, { table, column, link, pointer }: Place): Sql {
  if (pointer.multi) {
    return sql`insert into ${table.sql} (source, target) select source, value from ${lot} lot
      where not exists (select from ${table.sql} held where held.source = lot.source)`;
  }
  const ofLink = link ? sql` and held.${identifier(link.column)} = lot.target` : sql``;
  return sql`update ${table.sql} held set ${identifier(column)} = lot.value from ${lot} lot
    where held.${identifier(table.source)} = lot.source${ofLink} and held.${identifier(column)} is null`;
}
