// Vitest's global set-up: one Postgres server for the whole suite.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import type { TestProject } from "vitest/node";
import { bundledServer } from "../../database/embedded/postgres/bundled/server.js";

declare module "vitest" {
  interface ProvidedContext {
    scratch: string;
    postgresSocket: string;
  }
}

export default async function setUp(project: TestProject) {
  const scratch = mkdtempSync(join(tmpdir(), "gelway-test-"));
  const server = await bundledServer(join(scratch, "server"));
  const client = new pg.Client(server.address());
  await client.connect();
  await client.query("alter system set fsync = off");
  await client.query("select pg_reload_conf()");
  await client.end();
  project.provide("scratch", scratch);
  project.provide("postgresSocket", String(server.address().host));
  return async () => {
    await server.release();
    rmSync(scratch, { recursive: true, force: true });
  };
}
