// What the gateway hands to its Yoga plugins. Symbols keep it out of the way of users' resolvers and plugins.
import type { GraphQLParams, Plugin } from "graphql-yoga";
import type { CallerContext } from "../../auth/caller.js";
import type { Call } from "../admission.js";
import type { Result } from "../results.js";
import type { Session } from "../session.js";

export const CALL = Symbol("call");
export const PARAMS = Symbol("params");
export const SESSION = Symbol("session");
export const SETTLED = Symbol("settled");

/** Beyond the standard: Gel's `globals`, and `documentId` of the GraphQL over HTTP draft on persisted documents. */
export interface Params extends GraphQLParams {
  readonly globals?: unknown;
  readonly documentId?: unknown;
}

export type ServerContext = {
  readonly [CALL]: Call;
  /** As they were read from an HTTP request. */
  readonly [PARAMS]?: Params | Params[];
  [SESSION]?: Session;
  /** The operation has run already, and Yoga is only to present this result. */
  readonly [SETTLED]?: Result;
};

export type GatewayPlugin = Plugin<ServerContext & CallerContext, ServerContext>;
