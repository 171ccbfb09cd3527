// The package's public interface.
import type { Config } from "./config/config.js";

export type { Arguments, Database, Executor } from "../database/database.js";
export { openDatabase } from "../database/open.js";
export type { DatabaseOptions } from "../database/options.js";
export { edgeql } from "../edgeql/template.js";
export type { Config } from "./config/config.js";
export type { ResolverContext } from "./config/resolvers.js";
export type { Gateway, GatewayOptions } from "./server/gateway.js";

/** Gives a configuration file its types. */
export function defineConfig(config: Config): Config {
  return config;
}

/** The server's code is loaded on the first call, so that programs which only want a database start quickly. */
export const createGateway: typeof import("./server/gateway.js").createGateway = async (options) =>
  (await import("./server/gateway.js")).createGateway(options);
