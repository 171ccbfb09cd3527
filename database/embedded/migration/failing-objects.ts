// A default, a conversion, a constraint or an index may fail on existing objects. Postgres stops at the first, so
// they are then counted one by one.
import { GelError, InternalServerError } from "gel";
import type { Connection } from "../postgres/connection.js";
import { sqlState, toGelError } from "../run/failures.js";
import type { Schema } from "../schema.js";
import { identifier, join, literal, sql } from "../sql.js";
import { rowOf } from "../storage/expressions.js";
import type { Table } from "../storage/places.js";
import type { Computation } from "../storage/rule.js";
import { DataAtRisk, objects } from "./data-at-risk.js";

/** Bad values, values past a limit of Postgres, and the standard library's own failures. */
const OF_THE_DATA = /^(22|54|GW)/;
/** All statements wait for the migration, so it does not count for long. */
const COUNTING_SECONDS = 2;

/** The record that holds the row on trial. */
export const TRIED = "~tried";

/** PL/pgSQL that repeats a piece of work for one row of a table. */
export interface Trial {
  readonly table: Table;
  readonly statements: string;
  /** How many of `$1`, `$2`, … they use. Each is text, and starts as null. */
  readonly parameters: number;
}

interface Work {
  /** Begins a sentence, such as "A constraint on Movie". */
  readonly subject: string;
  readonly schema: Schema;
  trials(): readonly Trial[];
}

/** Runs the action, and throws `DataAtRisk` if it fails because of what objects hold. */
export async function tryOnObjects<Result>(
  connection: Connection,
  { subject, schema, trials }: Work,
  action: () => Promise<Result>,
): Promise<Result> {
  await connection.script("savepoint attempt");
  try {
    const result = await action();
    await connection.script("release attempt");
    return result;
  } catch (cause) {
    const error = OF_THE_DATA.test(sqlState(cause)) ? toGelError(cause, schema.structure) : undefined;
    if (!(error instanceof GelError) || error instanceof InternalServerError) throw cause;
    await connection.script("rollback to attempt");
    const failing = await describeFailing(connection, trials());
    throw new DataAtRisk([`${subject} fails on ${failing}: ${error.message.replace(/\.$/, "")}.`]);
  }
}

export function trialOf({ table, values, applies }: Computation): Trial {
  const row = rowOf(TRIED);
  const computed = join(values.map((value) => value(row)));
  return { table, statements: `perform ${computed} where ${applies?.(row) ?? sql`true`};`, parameters: 0 };
}

async function describeFailing(connection: Connection, trials: readonly Trial[]): Promise<string> {
  let count = 0;
  let example: string | undefined;
  let isWhole = true;
  for (const trial of trials) {
    const [[failed, last, finished] = []] = await runTrial(connection, trial);
    count += Number(failed);
    example ??= last ?? undefined;
    isWhole = finished === "t";
    if (!isWhole) break;
  }
  // Such as a value that can be computed, but is too long for its index.
  if (count === 0) return "an existing object";
  return `${isWhole ? "" : "at least "}${objects(count)} (${count === 1 && isWhole ? "" : "such as "}${example})`;
}

/** Gives the number of objects that fail, the id of one, and whether all were tried. */
async function runTrial(connection: Connection, { table, statements, parameters }: Trial) {
  const row = identifier(TRIED);
  const id = identifier(TRIED, table.source);
  const body = `
    declare ${row} record;
    begin
      "~failed" = 0;
      "~finished" = false;
      for ${row} in select * from ${table.sql} order by ${table.source} loop
        if clock_timestamp() > statement_timestamp() + interval '${COUNTING_SECONDS} seconds' then return; end if;
        continue when ${id} = "~last";
        begin
          ${statements}
        exception when others then
          "~failed" = "~failed" + 1;
          "~last" = ${id};
        end;
      end loop;
      "~finished" = true;
    end`;
  const heading = [
    ...Array(parameters).fill("text = null"),
    'out "~failed" int8',
    'out "~last" uuid',
    'out "~finished" bool',
  ];
  // A plan for one row would take its values as constants, and compute even the branches that are not taken.
  await connection.script(`create function pg_temp.trial(${heading.join(", ")}) language plpgsql
    set plan_cache_mode = force_generic_plan as ${literal(body)}`);
  const rows = await connection.rows("select * from pg_temp.trial()");
  await connection.script("drop function pg_temp.trial");
  return rows;
}
