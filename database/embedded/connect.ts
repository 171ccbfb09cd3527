// Connects to the Postgres of an embedded database, and says in one sentence why it cannot be used.
import { BackendUnavailableError } from "gel";
import pg from "pg";
import type { EmbeddedOptions } from "../options.js";
import { SetupError } from "../setup-error.js";
import { reachServer } from "./location.js";
import type { Connection } from "./postgres/connection.js";
import { Pool } from "./postgres/pool.js";
import type { Server } from "./postgres/server.js";
import { majorVersion } from "./postgres/state.js";

const OLDEST_POSTGRES = 15;

/** The caller closes the pool, and then releases the server. If this fails, it does both. */
export async function openPool(server: Server, connections: number): Promise<Pool> {
  const pool = new Pool(server, connections);
  try {
    await pool.use((connection) => checkServer(connection, server));
    return pool;
  } catch (cause) {
    await pool.close();
    await server.release();
    // `pg` throws a TypeError for a URL that it cannot parse.
    const isUnreachable =
      cause instanceof BackendUnavailableError || cause instanceof pg.DatabaseError || cause instanceof TypeError;
    if (!isUnreachable) throw cause;
    const reason = cause.message.replace(/^Postgres is unavailable: /, "");
    throw new SetupError(`Cannot connect to ${server.name}: ${reason}.`, { cause });
  }
}

export async function withConnection<Result>(
  options: EmbeddedOptions,
  action: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const server = await reachServer(options);
  const pool = await openPool(server, 1);
  try {
    return await pool.use(action);
  } catch (error) {
    throw explainRefusal(error, server);
  } finally {
    await pool.close();
    await server.release();
  }
}

/** Such as that of a role that does not own the database. Any other error is given back as it is. */
export function explainRefusal(error: unknown, server: Server): unknown {
  if (!(error instanceof pg.DatabaseError)) return error;
  return new SetupError(`Cannot use ${server.name}: ${error.message}.`, { cause: error });
}

async function checkServer(connection: Connection, { name }: Server): Promise<void> {
  const version = await majorVersion(connection);
  if (version < OLDEST_POSTGRES) {
    throw new SetupError(`${name} has version ${version}, and gelway needs ${OLDEST_POSTGRES} or later.`);
  }
  const encoding = await connection.value("select getdatabaseencoding()");
  if (encoding !== "UTF8") {
    throw new SetupError(`${name} has the encoding ${encoding}. Use a database that was created with ENCODING 'UTF8'.`);
  }
}
