// The Postgres server behind an embedded database: the bundled one of a data folder, or any by its URL.
import type { ClientConfig } from "pg";
import { SetupError } from "../../setup-error.js";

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
