// Opens the embedded database: reads the project, reaches Postgres, and brings the two into agreement.
import { withStore } from "../dump/store.js";
import type { EmbeddedOptions } from "../options.js";
import { explainRefusal, openPool } from "./connect.js";
import { EmbeddedDatabase } from "./database.js";
import { reachServer } from "./location.js";
import { readProject } from "./migration/project.js";
import { reconcile } from "./migration/reconcile.js";
import { changeByScript } from "./migration/script.js";
import { claim } from "./postgres/claim.js";
import { CommitFeed } from "./postgres/commits.js";
import type { Server } from "./postgres/server.js";
import { Runner } from "./run/runner.js";
import { EmbeddedStore } from "./store.js";

const DEFAULT_CONNECTIONS = 10;

/** `existing` is the server that is being reached already, unless the data folder is yet to be created. */
export async function openEmbedded(options: EmbeddedOptions, existing?: Promise<Server>): Promise<EmbeddedDatabase> {
  const { postgres, seed, exclusive, connections = DEFAULT_CONNECTIONS } = options;
  const { schemaChanges = postgres === undefined ? "apply" : "refuse" } = options;
  const read = () => readProject(options.schema);
  // Faulty files are reported before anything is created.
  const project = schemaChanges === "ignore" && existing ? undefined : await read();
  const server = await (existing ?? reachServer(options));
  const pool = await openPool(server, connections);
  let endClaim: (() => Promise<void>) | undefined;
  const release = async () => {
    await endClaim?.();
    await server.release();
  };
  try {
    if (exclusive && postgres === undefined) endClaim = await claim(pool);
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
    throw explainRefusal(error, server);
  }
}
