// What a database records about itself, in the table `gelway.state`.
import { randomBytes } from "node:crypto";
import { z } from "zod";
import { checkFormat } from "../../format.js";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "./connection.js";

/**
 * It covers the tables of this file and the layout of users' tables. It does not cover the library and the rules: any
 * version of gelway replaces those with its own, by what the state records of them. A version raises the format if an
 * older one could not do that.
 */
const FORMAT = 1;
export const CHANNEL = "gelway";
export const SCHEMA_SIGNAL = "schema";

const Header = z.object({ format: z.number() });
const Stored = z.object({
  /** The major version of Postgres that built the indexes. */
  postgres: z.number(),
  /** New with every change of the schema. */
  version: z.string().regex(/^[0-9a-f]+$/),
  sources: z.array(z.object({ name: z.string().optional(), text: z.string() })),
  /** The names of the applied migrations, in order. */
  migrations: z.array(z.string()),
  /** The fingerprints of the schemas that it has been given without a migration, since the last one. */
  drift: z.array(z.string()),
  /** A hash of the standard library's SQL. */
  library: z.string(),
  /** How to remove each constraint, index and trigger, whichever version of gelway made it. */
  rules: z.array(z.object({ name: z.string(), tables: z.array(z.string()), drop: z.string() })),
});

export type State = z.infer<typeof Stored>;
export type InstalledRule = State["rules"][number];

const BOOKKEEPING = `
create schema if not exists gelway;
create table gelway.state (
  format integer not null, postgres integer not null, version text not null,
  sources json not null, migrations json not null, drift json not null, library text not null, rules json not null
);
create table gelway.commits (
  xid xid8 not null, origin uuid not null, types json not null, at timestamptz not null default clock_timestamp()
);
create index on gelway.commits (xid);
`;

/**
 * An empty table, named for the schema's version, which every statement locks or mentions. A migration waits for
 * those that hold it and then replaces it, so a statement that was compiled for the old schema cannot run.
 */
export function guardTable(version: string): string {
  return `gelway.version_${version}`;
}

/** For a database that is known to have been set up. */
export function requireState(state: State | undefined): State {
  if (!state) throw new SetupError("The database has lost the table gelway.state. Start gelway again to set it up.");
  return state;
}

/** None in a database that gelway has not set up. */
export async function readState(connection: Connection): Promise<State | undefined> {
  const exists = await connection.value("select 1 from pg_tables where schemaname = 'gelway' and tablename = 'state'");
  if (exists === undefined) return undefined;
  const record: unknown = JSON.parse((await connection.value("select to_json(state) from gelway.state")) ?? "null");
  checkFormat("The database", Header.safeParse(record).data?.format ?? FORMAT, FORMAT);
  const state = Stored.safeParse(record);
  if (state.success) return state.data;
  throw new SetupError("The table gelway.state is damaged. Restore the database from a backup.", {
    cause: state.error,
  });
}

export async function createBookkeeping(connection: Connection): Promise<void> {
  await connection.script(BOOKKEEPING);
}

/** Records the state under a new version, and tells all gateways once the transaction commits. */
export async function writeState(
  connection: Connection,
  previous: State | undefined,
  next: Omit<State, "version">,
): Promise<State> {
  const state = Stored.parse({ ...next, version: randomBytes(8).toString("hex") });
  if (previous) await connection.script(`drop table ${guardTable(previous.version)}; delete from gelway.state`);
  await connection.script(`create table ${guardTable(state.version)} (); notify ${CHANNEL}, '${SCHEMA_SIGNAL}'`);
  await connection.rows(
    `insert into gelway.state
    select * from json_populate_record(null::gelway.state, $1)`,
    JSON.stringify({ ...state, format: FORMAT }),
  );
  return state;
}

export async function majorVersion(connection: Connection): Promise<number> {
  return Number(await connection.value("select current_setting('server_version_num')::integer / 10000"));
}
