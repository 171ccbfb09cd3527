// Postgres plans by statistics that it renews about once a minute, which is too late after a bulk load.
import type { Table } from "../storage/places.js";
import type { Connection } from "./connection.js";

/** Small tables are left alone: without statistics Postgres expects them to grow, and keeps to their indexes. */
const GROWN = `
  select oid::regclass from pg_class
  where oid = any(array(select to_regclass(name) from json_array_elements_text($1) name))
    and pg_relation_size(oid) / current_setting('block_size')::integer > relpages * 1.5 + 10`;

/** Analyses those of the tables that have grown much. The vacuum lets indexes answer without their tables. */
export async function analyzeGrown(connection: Connection, tables: readonly Table[]): Promise<void> {
  const grown = await connection.rows(GROWN, JSON.stringify(tables.map(({ sql }) => String(sql))));
  if (grown.length > 0) await connection.script(`vacuum (analyze, skip_locked, truncate off) ${grown.join(", ")}`);
}
