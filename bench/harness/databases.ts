// The databases that the contestants share.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "gel";
import pg from "pg";
import { bundledServer } from "../../dist/database/embedded/postgres/bundled/server.js";
import { openDatabase } from "../../dist/src/index.js";
import { seedStatements } from "../workload/seed.ts";
import { atEnd, ROOT, scratchFolder } from "./processes.ts";

export const WORKLOAD = join(ROOT, "bench/workload");
export const SCHEMA = join(WORKLOAD, "dbschema");

let server: Promise<string> | undefined;

/** The server at `POSTGRES_URL`, or else the bundled one in a new folder. */
function postgresServer(): Promise<string> {
  server ??= process.env.POSTGRES_URL ? Promise.resolve(process.env.POSTGRES_URL) : startPostgres();
  return server;
}

async function startPostgres(): Promise<string> {
  const postgres = await bundledServer(join(scratchFolder(), "data"));
  atEnd(() => {
    server = undefined;
    return postgres.release();
  });
  const { user, host } = postgres.address();
  return `postgres://${user}@localhost/postgres?host=${host}`;
}

export async function runSql(url: string, text: string) {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    return await client.query(text);
  } finally {
    await client.end();
  }
}

const freshName = () => `bench_${randomUUID().slice(0, 8)}`;

export async function emptyDatabase(): Promise<string> {
  const [url, name] = [await postgresServer(), freshName()];
  await runSql(url, `create database ${name}`);
  // Postgres's own default, which a server that Gel runs on does not have. It would slow the peers down.
  await runSql(url, `alter database ${name} set default_transaction_isolation = 'read committed'`);
  atEnd(() => runSql(url, `drop database ${name} with (force)`));
  return Object.assign(new URL(url), { pathname: name }).href;
}

export async function seededPostgres(scale = 1): Promise<string> {
  const url = await emptyDatabase();
  const database = await openDatabase({ schema: SCHEMA, postgres: url });
  for (const statement of seedStatements(scale)) await database.execute(statement);
  await database.close();
  await runSql(url, "vacuum analyze");
  return url;
}

export async function seededGel(dsn: string): Promise<string> {
  // Gel's client prints the server's notices this way, and standard output is for the tables.
  console.info = console.error;
  const name = freshName();
  const admin = createClient({ dsn });
  await admin.execute(`create empty branch ${name}`);
  atEnd(async () => {
    await admin.execute(`drop branch ${name} force`);
    await admin.close();
  });
  const branch = Object.assign(new URL(dsn), { pathname: name }).href;
  const client = createClient({ dsn: branch });
  const schema = readFileSync(join(SCHEMA, "default.gel"), "utf8");
  await client.execute(`start migration to { ${schema} }; populate migration; commit migration;`);
  for (const statement of seedStatements(1)) await client.execute(statement);
  await client.execute("administer vacuum()");
  await client.execute("administer statistics_update()");
  await client.close();
  return branch;
}
