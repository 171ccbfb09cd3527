// New databases for tests: on the suite's Postgres server, or on Gel when GEL_DSN is set.
import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { inject } from "vitest";
import { openDatabase } from "../../database/open.js";
import { atEndOfFile } from "./clean-up.js";
import { gelBranch, gelDsn } from "./gel.js";

export const onGel = gelDsn !== undefined;

/** An empty folder that lasts until the suite ends. */
export function scratchFolder() {
  return mkdtempSync(join(inject("scratch"), "case-"));
}

/** Runs SQL on a connection of its own, and gives the rows. */
export async function runSql(url: string, text: string, values?: unknown[]) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

function urlOf(database: string) {
  return `postgres://gelway@/${database}?host=${inject("postgresSocket")}&port=5432`;
}

/** The URL of a new, empty Postgres database. */
export async function emptyPostgres() {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await runSql(urlOf("postgres"), `create database ${name} strategy file_copy`);
  return urlOf(name);
}

/** Declarations without any module block are put in `default`. */
export function wholeSchema(sdl: string) {
  if (/^\s*module\s+\S+\s*\{/m.test(sdl)) return sdl;
  const usings = /^\s*using (?:extension|future) [^;]*;/gm;
  return `${(sdl.match(usings) ?? []).join("")}\nmodule default {${sdl.replace(usings, "")}\n}\n`;
}

/** Options for a new embedded database, even when GEL_DSN is set. The schema is the file `default.gel` in `schema`. */
export async function embeddedOptions(sdl: string, seed?: string) {
  const folder = scratchFolder();
  const schema = join(folder, "dbschema");
  mkdirSync(schema);
  writeFileSync(join(schema, "default.gel"), wholeSchema(sdl));
  if (seed) writeFileSync(join(folder, "seed.edgeql"), seed);
  return { schema, postgres: await emptyPostgres(), seed: seed ? join(folder, "seed.edgeql") : undefined };
}

/** Options for a new database on the back end under test. */
export async function databaseOptions(sdl: string, seed?: string) {
  if (!onGel) return embeddedOptions(sdl, seed);
  const branch = await gelBranch(wholeSchema(sdl), seed);
  atEndOfFile(branch.drop);
  return { gel: branch.dsn };
}

/** Opens a database that is closed when the test file ends, if not before. */
export async function openForTest(options: Parameters<typeof openDatabase>[0]) {
  const database = await openDatabase(options);
  atEndOfFile(() => database.close());
  return database;
}

/** A new database on the back end under test. */
export async function createDatabase(sdl: string, seed?: string) {
  return openForTest(await databaseOptions(sdl, seed));
}

/** A new embedded database, even when GEL_DSN is set. */
export async function createEmbeddedDatabase(sdl: string, seed?: string) {
  return openForTest(await embeddedOptions(sdl, seed));
}
