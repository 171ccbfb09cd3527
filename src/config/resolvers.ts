// The types of the resolvers in `extend`.
import type { IResolvers } from "@graphql-tools/utils";
import type { Executor } from "../../database/database.js";
import type { Loaders } from "../../resolvers/standard/context.js";
import type { CallerContext } from "../auth/caller.js";

export interface ResolverContext extends CallerContext {
  /** It has the caller's globals, and no rules but the schema's access policies. In a mutation it is the transaction. */
  readonly db: Executor;
  readonly loaders: Loaders;
  readonly request: Request;
}

export type Resolvers = IResolvers<Readonly<Record<string, unknown>>, ResolverContext>;
