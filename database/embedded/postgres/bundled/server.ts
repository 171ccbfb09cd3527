// The Postgres of a data folder. A process takes a lease on the folder, and starts the server unless it runs already.
// Nothing here imports a package, so that Postgres can start while the rest of gelway loads.
import { SetupError } from "../../../setup-error.js";
import type { Server } from "../server.js";
import { checkInstalled } from "./binaries.js";
import { type DataFolder, dataFolder, prepareFolder } from "./folder.js";
import { takeLease } from "./lease.js";
import { ensureRunning, SUPERUSER } from "./postmaster.js";

export async function bundledServer(path: string): Promise<Server> {
  const folder = dataFolder(path);
  const release = await explained(folder, () => {
    checkInstalled();
    prepareFolder(folder);
    return takeLease(folder);
  });
  let host = "";
  let starting: Promise<void> | undefined;
  let released = false;
  const start = async () => {
    if (!released) host = await explained(folder, () => ensureRunning(folder));
  };
  const server = {
    name: `the database in ${folder.path}`,
    // Everything is spelled out, or `pg` would take it from the PG* variables.
    address: () => ({ host, port: 5432, user: SUPERUSER, database: "postgres", ssl: false, options: " " }),
    revive() {
      starting ??= start().finally(() => {
        starting = undefined;
      });
      return starting;
    },
    async release() {
      released = true;
      await Promise.allSettled([starting]);
      await release();
    },
  };
  try {
    await server.revive();
    return server;
  } catch (error) {
    await release();
    throw error;
  }
}

/** Turns a refusal by the file system into a sentence. */
async function explained<Result>(folder: DataFolder, action: () => Promise<Result>): Promise<Result> {
  try {
    return await action();
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    throw new SetupError(`Cannot use the data folder ${folder.path}: ${cause.message}.`, { cause });
  }
}
