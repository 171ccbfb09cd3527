// A gateway for a program's own server.
import { existsSync } from "node:fs";
import { SetupError } from "../database/setup-error.js";
import { type Config, checkConfig } from "./config/config.js";
import { checkOptionNames } from "./config/option-names.js";
import { type Database, isWholeDatabase } from "./open-database.js";
import { type Gateway, gatewayOf } from "./server/gateway.js";
import { jsonLogger, type Logger } from "./server/log.js";
import { Supervisor } from "./server/supervisor.js";

export interface GatewayOptions {
  /** It stays yours to close. */
  readonly database: Database;
  /** What `gelway.config.ts` would export. */
  readonly config?: Config | undefined;
  /** The folder of stored operations. Without it there are none. */
  readonly operations?: string | undefined;
  /** As in `gelway dev`: a caller without credentials is admin. Never turn it on where others can connect. */
  readonly development?: boolean | undefined;
  /** A pino logger, or one like it. The default writes warnings and errors to standard error. */
  readonly logger?: Logger | undefined;
}

export async function createGateway(options: GatewayOptions): Promise<Gateway> {
  checkOptionNames("createGateway", options, ["database", "config", "operations", "development", "logger"]);
  const { database, config = {}, operations, development = false, logger } = options;
  if (!isWholeDatabase(database)) {
    throw new SetupError("The option 'database' must be the result of `await openDatabase(…)`.");
  }
  // The text "false", as an environment variable gives it, would make every caller admin.
  if (typeof development !== "boolean") throw new SetupError("The option 'development' must be true or false.");
  if (operations !== undefined && !existsSync(operations)) {
    throw new SetupError(`The option 'operations' names ${operations}, which does not exist.`);
  }
  const foundation = { database, operations, development };
  return gatewayOf(await Supervisor.start(foundation, checkConfig(config), logger ?? (await jsonLogger("warn"))));
}
