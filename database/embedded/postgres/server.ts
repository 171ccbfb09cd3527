// The Postgres server behind an embedded database: the bundled one of a data folder, or any by its URL.
import type { ClientConfig } from "pg";
import { SetupError } from "../../setup-error.js";
import { type DataFolder, dataFolder, prepareFolder } from "./bundled/folder.js";
import { takeLease } from "./bundled/lease.js";
import { ensureRunning, SUPERUSER } from "./bundled/postmaster.js";

export interface Server {
  /** For messages. It holds no password. */
  readonly name: string;
  address(): ClientConfig;
  /** Starts the server again if it has died. Only the bundled one can be. */
  revive?(): Promise<void>;
  release(): Promise<void>;
}

export function serverAt(url: string): Server {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new SetupError("The Postgres URL must have the form postgres://user:password@host:port/database.");
  }
  const place = url.replace(/^[^/]*\/\/(.*@)?/, "").replace(/\?.*/, "");
  return { name: `Postgres at ${place}`, address: () => ({ connectionString: url }), release: async () => {} };
}

export async function bundledServer(path: string): Promise<Server> {
  const folder = dataFolder(path);
  const release = await explained(folder, () => {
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
