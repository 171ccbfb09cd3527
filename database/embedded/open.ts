// Opens the embedded database: reads the project, reaches Postgres, and brings the two into agreement.
import { existsSync } from "node:fs";
import { BackendUnavailableError } from "gel";
import pg from "pg";
import { withStore } from "../dump/store.js";
import type { EmbeddedOptions } from "../options.js";
import { SetupError } from "../setup-error.js";
import { EmbeddedDatabase } from "./database.js";
import { type Project, readProject } from "./migration/project.js";
import { changeByScript, reconcile } from "./migration/reconcile.js";
import { dataFolder } from "./postgres/bundled/folder.js";
import { claim } from "./postgres/claim.js";
import { CommitFeed } from "./postgres/commits.js";
import { Pool } from "./postgres/pool.js";
import { bundledServer, serverAt } from "./postgres/server.js";
import { Runner } from "./runner.js";
import { EmbeddedStore } from "./store.js";

const DEFAULTS = { schema: "dbschema", data: ".gelway", connections: 10 };
const OLDEST_POSTGRES = 15;

export async function openEmbedded(options: EmbeddedOptions): Promise<EmbeddedDatabase> {
  const { postgres, seed, exclusive, schemaChanges = postgres === undefined ? "apply" : "refuse" } = options;
  const read = () => projectOf(options);
  // Faulty files are reported before anything is created.
  const project = schemaChanges === "ignore" && mayExist(options) ? undefined : await read();
  const pool = await openPool(options);
  let letGo: (() => Promise<void>) | undefined;
  const release = async () => {
    await letGo?.();
    await pool.server.release();
  };
  try {
    if (exclusive && postgres === undefined) letGo = await claim(pool);
    const runner = await pool.use(async (connection) => {
      const edition = await reconcile(connection, schemaChanges, async () => project ?? read(), seed);
      return new Runner(pool, edition, await CommitFeed.currentSnapshot(connection));
    });
    let closing: Promise<void> | undefined;
    const database = new EmbeddedDatabase({
      runner,
      async reloadSchema() {
        const saved = await read();
        await runner.advance(() => pool.use((connection) => reconcile(connection, "follow", async () => saved)));
      },
      changeSchema:
        schemaChanges === "apply"
          ? (parts, session) =>
              runner.advance(() => pool.use((connection) => changeByScript(connection, parts, session)))
          : undefined,
      close() {
        closing ??= runner.close().finally(release);
        return closing;
      },
    });
    return withStore(database, new EmbeddedStore(database, runner));
  } catch (error) {
    await pool.close();
    await release();
    throw explainRefusal(error, pool);
  }
}

/** Such as that of a role that does not own the database. Any other error is given back as it is. */
export function explainRefusal(error: unknown, { server }: Pool): unknown {
  if (!(error instanceof pg.DatabaseError)) return error;
  return new SetupError(`Cannot use ${server.name}: ${error.message}.`, { cause: error });
}

export function projectOf({ schema = DEFAULTS.schema }: EmbeddedOptions): Promise<Project> {
  return readProject(schema);
}

/** False for a data folder that opening would create. */
export function mayExist({ postgres, data = DEFAULTS.data }: EmbeddedOptions): boolean {
  return postgres !== undefined || existsSync(dataFolder(data).cluster);
}

/** The caller closes the pool, and then releases its server. */
export async function openPool(options: EmbeddedOptions): Promise<Pool> {
  const { postgres, data, connections = DEFAULTS.connections } = options;
  if (postgres !== undefined && data !== undefined) {
    throw new SetupError("Give either a data folder or a Postgres URL, not both.");
  }
  if (!Number.isInteger(connections) || connections < 1) {
    throw new SetupError(`The number of connections must be a whole number from 1, not ${connections}.`);
  }
  const server = postgres === undefined ? await bundledServer(data ?? DEFAULTS.data) : serverAt(postgres);
  const pool = new Pool(server, connections);
  try {
    await checkServer(pool);
    return pool;
  } catch (cause) {
    await pool.close();
    await server.release();
    if (
      !(cause instanceof BackendUnavailableError || cause instanceof pg.DatabaseError || cause instanceof TypeError)
    ) {
      throw cause;
    }
    const reason = cause.message.replace(/^Postgres is unavailable: /, "");
    throw new SetupError(`Cannot connect to ${server.name}: ${reason}.`, { cause });
  }
}

async function checkServer(pool: Pool): Promise<void> {
  const [[version, encoding] = []] = await pool.use((connection) =>
    connection.rows("select current_setting('server_version_num')::integer / 10000, getdatabaseencoding()"),
  );
  const { name } = pool.server;
  if (Number(version) < OLDEST_POSTGRES) {
    throw new SetupError(`${name} has version ${version}, and gelway needs ${OLDEST_POSTGRES} or later.`);
  }
  if (encoding !== "UTF8") {
    throw new SetupError(`${name} has the encoding ${encoding}. Use a database that was created with ENCODING 'UTF8'.`);
  }
}
