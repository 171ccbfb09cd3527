// The values that a migration moves or computes. They are staged in temporary tables while the tables change.
import { GelError } from "gel";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "../postgres/connection.js";
import type { Schema } from "../schema.js";
import { cast, identifier, type Sql, sql } from "../sql.js";
import { postgresType } from "../stdlib/representation.js";
import { sequenceOf } from "../storage/layout.js";
import { isLink, type Place, pathOf } from "../storage/places.js";
import { isSequence } from "../storage/structure.js";
import { DataAtRisk, objects } from "./data-at-risk.js";
import type { Difference } from "./difference.js";
import {
  compileDefault,
  compileFill,
  compileMove,
  type Destination,
  destinationsOf,
  type Query,
  type Rows,
} from "./expressions.js";
import { TRIED, type Trial, tryOnObjects } from "./failing-objects.js";
import { adviceFor } from "./risks.js";
import { shortPath } from "./steps.js";

/** Puts staged values in their place, once the tables have their new form. */
export type Write = () => Promise<void>;

let stagedCount = 0;

/** Stages what needs the old tables. The writes are in the order in which they must run. */
export async function stageValues(
  connection: Connection,
  from: Schema,
  to: Schema,
  difference: Difference,
): Promise<Write[]> {
  const moves: Write[] = [];
  const fills: Write[] = [];
  const counters: Write[] = [];
  const late: { destination: Destination; fill?: Rows }[] = [];
  for (const destination of destinationsOf(from, to, difference)) {
    const moved = compileMove(destination);
    if (moved) moves.push(await stage(connection, destination, moved));
    const fill = compileFill(destination);
    if (fill?.seesOldSchema) fills.push(await stage(connection, destination, fill.rows));
    else if (fill || destination.startsEmpty) late.push({ destination, fill: fill?.rows });
    counters.push(...(await continueSequence(connection, destination)));
  }
  // Sequences pass the moved values before a default draws from them, and pass the filled ones afterwards.
  return [...moves, ...counters, ...fills, () => fillLate(connection, late), ...counters];
}

/** With no objects there is nothing to compute, even by a default that a migration could not run. */
async function fillLate(
  connection: Connection,
  late: readonly { destination: Destination; fill?: Rows }[],
): Promise<void> {
  const waiting = new Map<Destination, Rows>();
  for (const { destination, fill } of late) {
    if ((await connection.value(`select 1 from ${destination.after.stored.table.sql} limit 1`)) === undefined) continue;
    const rows = fill ?? defaultOf(destination);
    if (rows) waiting.set(destination, rows);
  }
  // One new pointer's value may be computed from another's, which is then given first.
  async function give(destination: Destination, rows: Rows): Promise<void> {
    waiting.delete(destination);
    for (const [other, theirs] of waiting) if (reads(rows, other.place)) await give(other, theirs);
    const write = await stage(connection, destination, rows);
    await write();
  }
  for (const [destination, rows] of waiting) await give(destination, rows);
}

function reads({ text }: Rows, { table, column, pointer }: Place): boolean {
  return text.includes(String(table.sql)) && (pointer.multi || text.includes(String(identifier(column))));
}

function defaultOf(destination: Destination): Rows | undefined {
  try {
    return compileDefault(destination);
  } catch (error) {
    if (!(error instanceof GelError)) throw error;
    const path = pathOf(destination.place);
    const advice = adviceFor({ kind: "fill", path, candidates: [] });
    throw new DataAtRisk([`${shortPath(path)} has a default that only an insert can compute. ${advice}`]);
  }
}

/** A pointer that comes to draw from another sequence must not be given a number that it has had. */
async function continueSequence(connection: Connection, { change, place }: Destination): Promise<Write[]> {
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

async function stage(connection: Connection, { place, after }: Destination, rows: Rows): Promise<Write> {
  const staged = identifier("pg_temp", `staged${stagedCount++}`);
  const subject = `The new value of ${shortPath(pathOf(place))}`;
  await tryOnObjects(connection, { subject, schema: after.schema, trials: () => trialsOf(rows, place) }, () =>
    connection.rows(
      `create temporary table ${staged} as select ${valuesOf(rows, place)}`,
      ...rows.inputs.map(() => null),
    ),
  );
  if (!place.pointer.multi) await checkSingle(connection, staged, place);
  return () => connection.script(`analyze ${staged}; ${writeStatement(staged, place)}; drop table ${staged}`);
}

/** What follows `select`. */
function valuesOf({ text }: Query, place: Place): string {
  const value = cast(sql`value`, postgresType(place.pointer.target));
  return `${isLink(place) ? "distinct" : ""} source, target, ${value} as value
    from (${text}) computed(source, target, value) where value is not null`;
}

function trialsOf({ table, forOne }: Rows, place: Place): Trial[] {
  if (!forOne) return [];
  const query = forOne();
  const position = query.inputs.findIndex(({ kind }) => kind === "parameter") + 1;
  const statements = `$${position} = ${identifier(TRIED, "id")}; perform ${valuesOf(query, place)};`;
  return [{ table, statements, parameters: query.inputs.length }];
}

async function checkSingle(connection: Connection, staged: Sql, place: Place): Promise<void> {
  const groups = `select from ${staged} group by source, target having count(*) > 1`;
  const count = Number(await connection.value(`select count(*) from (${groups}) several`));
  if (count > 0)
    throw new SetupError(`${shortPath(pathOf(place))} is single, but ${objects(count)} would get several values.`);
}

/** It never overwrites, so that a fill leaves alone what a move has brought. */
function writeStatement(staged: Sql, { table, column, link, pointer }: Place): Sql {
  if (pointer.multi) {
    return sql`insert into ${table.sql} (source, target) select source, value from ${staged} staged
      where not exists (select from ${table.sql} held where held.source = staged.source)`;
  }
  const ofLink = link ? sql` and held.${identifier(link.column)} = staged.target` : sql``;
  return sql`update ${table.sql} held set ${identifier(column)} = staged.value from ${staged} staged
    where held.${identifier(table.source)} = staged.source${ofLink} and held.${identifier(column)} is null`;
}
