// The package's public interface.
import type { Config } from "./config/config.js";

export type { Arguments, Executor } from "../database/database.js";
export type { Catalog } from "../edgeql/catalog.js";
export { type BoundQuery, edgeql } from "../edgeql/template.js";
export type { Config } from "./config/config.js";
export type { ResolverContext } from "./config/resolvers.js";
export type { GatewayOptions } from "./create-gateway.js";
export { type Database, type DatabaseOptions, openDatabase } from "./open-database.js";
export type { Gateway } from "./server/gateway.js";
export type { Logger } from "./server/log.js";

/** Gives a configuration file its types. */
export function defineConfig(config: Config): Config {
  return config;
}

/** The server's code is loaded on the first call, so that programs which only want a database start quickly. */
export const createGateway: typeof import("./create-gateway.js").createGateway = async (options) =>
  (await import("./create-gateway.js")).createGateway(options);
