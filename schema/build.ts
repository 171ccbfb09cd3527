// The introspector: a catalog and a role become a GraphQL schema.
//
// `role-view.ts` cuts the catalog down to what the role is granted. Each family of fields (`families.ts`) then adds its
// fields for that view, taking its named types from `types.ts`, and marks each with a meaning for `resolvers/` to translate.
import { GraphQLBoolean, GraphQLSchema } from "graphql";
import type { Catalog } from "../edgeql/catalog.js";
import { FAMILIES } from "./families.js";
import type { Family, Field } from "./family.js";
import type { RoleConfig } from "./grants.js";
import { roleView } from "./role-view.js";
import type { BigNumbers } from "./scalars.js";
import { Types } from "./types.js";

export interface SchemaOptions {
  readonly catalog: Catalog;
  /** Without it, the schema is that of `admin`. A mistake in it throws a `GrantError`. */
  readonly role?: RoleConfig;
  /** Names from `OPTIONAL_FAMILIES`. */
  readonly without?: readonly string[];
  readonly bigNumbers?: BigNumbers;
  /** The project's own, whose fields come last. */
  readonly added?: readonly Family[];
}

interface BuiltSchema {
  /** It has no resolvers yet. */
  readonly schema: GraphQLSchema;
  readonly types: Types;
  /** What was left out, and why. */
  readonly warnings: readonly string[];
}

/** The meaning of the one field that `Query` has where a role may read nothing. GraphQL forbids an empty type. */
export class EmptyField {}

export function buildSchema({
  catalog,
  role,
  without = [],
  bigNumbers = "number",
  added = [],
}: SchemaOptions): BuiltSchema {
  const warnings = new Set<string>();
  const warn = (message: string) => void warnings.add(message);
  const families = [...FAMILIES.filter((family) => !without.includes(family.name)), ...added];
  const types = new Types(roleView(catalog, role, warn), families, bigNumbers, warn);
  const objectTypes = [...types.role.types.values()].flatMap((view) => (view.exact ? [types.objectType(view)] : []));

  const queries = families.flatMap((family) => [...(family.query?.(types) ?? [])]);
  const mutations = families.flatMap((family) => [...(family.mutation?.(types) ?? [])]);
  const empty: Field = {
    name: "_empty",
    type: GraphQLBoolean,
    description: "Always null: this role may read nothing.",
    meaning: new EmptyField(),
  };
  const schema = new GraphQLSchema({
    query: types.object("Query", "Query", () => (queries.length > 0 ? queries : [empty])),
    mutation: mutations.length > 0 ? types.object("Mutation", "Mutation", () => mutations) : undefined,
    types: objectTypes,
  });
  return { schema, types, warnings: [...warnings] };
}
