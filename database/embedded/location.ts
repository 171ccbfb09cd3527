// Where the options say that an embedded database is: in a data folder, or at a Postgres URL.
import { existsSync } from "node:fs";
import type { EmbeddedOptions } from "../options.js";
import { dataFolder } from "./postgres/bundled/folder.js";
import { bundledServer } from "./postgres/bundled/server.js";
import { type Server, serverAt } from "./postgres/server.js";

const DEFAULT_DATA = ".gelway";

/** False for a data folder that opening would create. */
export function mayExist({ postgres, data = DEFAULT_DATA }: EmbeddedOptions): boolean {
  return postgres !== undefined || existsSync(dataFolder(data).cluster);
}

/** A data folder's server is started, and the folder created if need be. The caller releases the server. */
export async function reachServer({ postgres, data = DEFAULT_DATA }: EmbeddedOptions): Promise<Server> {
  return postgres === undefined ? bundledServer(data) : serverAt(postgres);
}
