// A gateway on a real port, for tests.
import { once } from "node:events";
import { createServer } from "node:http";
import { SignJWT } from "jose";
import type { Database } from "../../database/database.js";
import { type Config, createGateway } from "../../src/index.js";
import { createDatabase } from "./database.js";
import { writeProject } from "./project.js";

export const SECRET = "a secret for tests, of over 32 bytes";

export function tokenFor(claims: Record<string, unknown>, secret = SECRET): Promise<string> {
  return new SignJWT(claims).setProtectedHeader({ alg: "HS256" }).sign(Buffer.from(secret));
}

/** Headers for a config with `auth: { jwt: { secret: SECRET } }`. */
export async function bearer(claims: Record<string, unknown>) {
  return { authorization: `Bearer ${await tokenFor(claims)}` };
}

export interface GatewaySetup {
  readonly config?: Config;
  /** Files of the `operations` folder, by name. */
  readonly operations?: Record<string, string>;
  /** The default is true, so a caller without credentials is admin. */
  readonly development?: boolean;
}

export type TestGateway = Awaited<ReturnType<typeof serveDatabase>>;

/** On a new database, which closes with it. */
export async function startGateway(sdl: string, seed?: string, setup: GatewaySetup = {}): Promise<TestGateway> {
  const database = await createDatabase(sdl, seed);
  try {
    const served = await serveDatabase(database, setup);
    return { ...served, close: () => served.close().then(() => database.close()) };
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** On a database that stays open, so that many configurations can share one. */
export async function serveDatabase(database: Database, { config, operations, development = true }: GatewaySetup = {}) {
  const logs: Record<string, unknown>[] = [];
  const record = (level: string) => (fields: object, message: string) => void logs.push({ level, message, ...fields });
  const logger = { info: record("info"), warn: record("warn"), error: record("error") };
  const folder = operations && writeProject(operations);
  const gateway = await createGateway({ database, config, operations: folder, development, logger });
  const server = createServer(gateway).on("upgrade", gateway.upgrade);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = server.address();
  const origin = `http://127.0.0.1:${typeof address === "object" ? address?.port : address}`;

  /** `text` has every digit, and `body` is that text parsed. A body that is no string is sent as JSON. */
  async function send(method: string, path: string, payload?: unknown, headers: Record<string, string> = {}) {
    const response = await fetch(origin + path, {
      method,
      headers: { ...(payload !== undefined && { "content-type": "application/json" }), ...headers },
      body: typeof payload === "string" ? payload : JSON.stringify(payload),
    });
    const text = await response.text();
    const body = text && response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    const error = body?.errors?.[0] ?? (response.ok ? undefined : body);
    return {
      status: response.status,
      headers: response.headers,
      text,
      body,
      data: body?.data,
      error,
      code: error?.extensions?.code,
    };
  }

  return {
    origin,
    url: `${origin}/graphql`,
    database,
    gateway,
    server,
    logs,
    send,
    graphql: (query: string, variables?: unknown, headers?: Record<string, string>) =>
      send("POST", "/graphql", { query, variables }, headers),
    async close() {
      await gateway.close();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
