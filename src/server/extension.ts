// The configuration's `extend` and `federation`, as a step that each role's schema goes through.
import { concatAST, type DocumentNode, GraphQLError, parse, Source } from "graphql";
import type { ApiOptions } from "../../resolvers/api.js";
import { GrantError } from "../../schema/grants.js";
import type { Settings } from "../config/config.js";
import { ConfigError } from "../config/mistake.js";

/** Gives the step for a role's `fields`, or for `admin` without them. */
export async function readExtension({
  extend,
  federation,
}: Settings): Promise<(fields?: readonly string[]) => ApiOptions["extend"]> {
  if (!extend && !federation) return () => undefined;
  // Most gateways need neither, and start sooner without this code.
  const { extended } = await import("../../resolvers/extension/extend.js");
  const { federated } = await import("../../resolvers/extension/federation.js");
  const extension = extend && { document: located(() => documentOf(extend.typeDefs)), resolvers: extend.resolvers };
  return (fields) => (generated, dialect) => {
    const schema = extension ? located(() => extended(generated, dialect, extension, fields), fields) : generated;
    return federation ? federated(schema, dialect) : schema;
  };
}

type TypeDefs = string | DocumentNode;

function documentOf(typeDefs: TypeDefs | readonly TypeDefs[]): DocumentNode {
  const parsed = (each: TypeDefs) => (typeof each === "string" ? parse(new Source(each, "typeDefs")) : each);
  return concatAST([typeDefs].flat().map(parsed));
}

/** The schema of `admin` is built first, so what goes wrong for another role is a mistake in its grants. */
function located<Value>(step: () => Value, fields?: readonly string[]): Value {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Error) || error instanceof GrantError) throw error;
    if (fields) throw new GrantError(error.message, ["fields"]);
    throw new ConfigError({
      path: ["extend"],
      problem: error instanceof GraphQLError ? error.toString() : error.message,
    });
  }
}
