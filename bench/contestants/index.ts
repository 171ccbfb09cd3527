// The servers that are compared.
import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SignJWT } from "jose";
import { runSql, SCHEMA, WORKLOAD } from "../harness/databases.ts";
import { GELWAY, launch } from "../harness/processes.ts";
import { ask, type Endpoint } from "../harness/requests.ts";
import { type Ids, type OperationName, SAMPLE } from "../workload/operations.ts";
import { POSTGRAPHILE_QUERIES } from "./postgraphile-queries.ts";

export interface Contestant extends Endpoint {
  readonly name: string;
  readonly ids: Ids;
  readonly process?: ChildProcess;
  /** The request's body, if it does not speak Gel's dialect. */
  request?(name: OperationName, variables: Record<string, unknown>): object;
}

const SECRET = randomUUID();

async function bearer(role: string) {
  const token = await new SignJWT({ role, sub: randomUUID() })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("2h")
    .sign(Buffer.from(SECRET));
  return { authorization: `Bearer ${token}` };
}

/** `gelway serve`, as it runs in production, called by `admin`. */
export async function serveGelway(flags: readonly string[], config = join(WORKLOAD, "gelway.config.mjs")) {
  const args = [GELWAY, "serve", "--host", "127.0.0.1", "--config", config, ...flags];
  const server = await launch({ args, env: { BENCH_SECRET: SECRET }, readyPath: "/readyz" });
  return { url: `${server.origin}/graphql`, headers: await bearer("admin"), process: server.process };
}

export async function gelway(postgres: string): Promise<Contestant> {
  const server = await serveGelway(["--schema", SCHEMA, "--postgres", postgres]);
  return { ...server, name: "gelway", ids: await idsAt(server) };
}

export async function asMember(admin: Contestant): Promise<Contestant> {
  return { ...admin, name: "gelway, JWT role", headers: await bearer("member") };
}

export async function gelwayOnGel(dsn: string): Promise<Contestant> {
  const server = await serveGelway(["--gel", dsn]);
  return { ...server, name: "gelway on Gel", ids: await idsAt(server) };
}

/** The server must allow HTTP without TLS or credentials. */
export function gelEndpoint(dsn: string, ids: Ids): Contestant {
  const { host, pathname } = new URL(dsn);
  return { name: "Gel's endpoint", url: `http://${host}/branch${pathname}/graphql`, ids };
}

export async function floor(postgres: string, ids: Ids): Promise<Contestant> {
  const { origin, process } = await launch({ args: [beside("floor-server.ts")], env: { DATABASE_URL: postgres } });
  return { name: "floor", url: origin, ids, process, request: (query, variables) => ({ query, variables }) };
}

export async function postgraphile(postgres: string, ids: Ids): Promise<Contestant> {
  await runSql(postgres, readFileSync(beside("postgraphile.sql"), "utf8"));
  const { origin, process } = await launch({
    args: [beside("postgraphile-server.ts")],
    env: { DATABASE_URL: postgres },
  });
  const request = (name: OperationName, variables: object) => ({ query: POSTGRAPHILE_QUERIES[name], variables });
  return { name: "PostGraphile", url: `${origin}/graphql`, ids, process, request };
}

function beside(file: string): string {
  return join(import.meta.dirname, file);
}

async function idsAt(endpoint: Endpoint): Promise<Ids> {
  const first = async (type: keyof Ids): Promise<string[]> => {
    const query = `{ rows: ${type}(filter: {number: {lt: ${2 * SAMPLE}}}, order: {number: {dir: ASC}}) { id } }`;
    return JSON.parse(await ask(endpoint, query)).data.rows.map(({ id }: { id: string }) => id);
  };
  return { Movie: await first("Movie"), Person: await first("Person"), User: await first("User") };
}
