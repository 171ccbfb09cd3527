// Gives the schema its resolvers, so that it works under standard execution, in any server and beside users' own.

import {
  type GraphQLField,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isInterfaceType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import { getKey, isJsonObject } from "../../schema/json.js";
import { LinkField } from "../../schema/reads/lists.js";
import type { ObjectView } from "../../schema/view.js";
import { refusal, toGraphQLError } from "../errors.js";
import { Probe } from "../input/probe.js";
import { translateField } from "../selection/fields.js";
import { fetchedField } from "../selection/source.js";
import { type Dialect, type Operation, Translation } from "../translation.js";
import { idOfSource, type Load } from "./batch.js";
import { objectLoad, stateOf, variablesOf } from "./context.js";

/** Those of `Mutation` are left to the mutations. */
export function attachResolvers(schema: GraphQLSchema, dialect: Dialect): void {
  for (const type of Object.values(schema.getTypeMap())) {
    const view = dialect.types.viewOf(type.name);
    if (view && isInterfaceType(type)) type.resolveType = (source, context) => typeOf(source, view, dialect, context);
    if (!isObjectType(type) || type === schema.getMutationType()) continue;
    for (const field of Object.values(type.getFields()).filter(meaningOf)) {
      field.resolve = (source, _args, context, info) => {
        const fetched = fetchedField(source, info.fieldNodes[0]);
        const checked = (value: unknown) => (value === null ? nullFor(field) : value);
        return fetched === undefined ? load(source, view, dialect, context, info).then(checked) : checked(fetched);
      };
    }
  }
}

/** graphql-js allows no null where the type has a `!`, and its own error would be masked as unexpected. */
function nullFor(field: GraphQLField<unknown, unknown>): null {
  if (!(meaningOf(field) instanceof LinkField) || !isNonNullType(field.type)) return null;
  const reason = `The link ${field.name} is required, but an access policy or its own arguments leave it no target`;
  throw refusal("CARDINALITY_VIOLATION", reason);
}

export function operationOf(dialect: Dialect, { schema, operation, fragments }: GraphQLResolveInfo): Operation {
  return { dialect, schema, definition: operation, fragments };
}

/** Fetches a root field, or a field of an object that a user's resolver gave. */
async function load(
  source: unknown,
  view: ObjectView | undefined,
  dialect: Dialect,
  context: unknown,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const state = stateOf(dialect, context);
  const variables = variablesOf(state, context, info);
  const [first, ...others] = info.fieldNodes;
  if (!first) return null;
  const translate: Load["translate"] = (shape, binder) => {
    const translation = new Translation(operationOf(dialect, info), new Probe(variables), binder, "sources");
    const place = { translation, owner: info.parentType, shape };
    return translateField({ name: info.fieldName, nodes: [first, ...others] }, place) ?? (() => null);
  };
  // graphql-js collects a selection once for each type, so all objects of a list share `fieldNodes`.
  const object = view && { view, id: idOfSource(source, view), group: info.fieldNodes };
  return state.batch.load({ variables, translate, object }).catch((error) => {
    throw toGraphQLError(error, dialect.types.role);
  });
}

function typeOf(source: unknown, view: ObjectView, dialect: Dialect, context: unknown) {
  const named = (object: unknown) => {
    const name = isJsonObject(object) ? getKey(object, "__typename") : undefined;
    return typeof name === "string" ? name : undefined;
  };
  const [only, second] = view.concrete;
  const known = named(source) ?? (only && !second ? dialect.types.objectType(only).name : undefined);
  if (known !== undefined) return known;
  const { batch } = stateOf(dialect, context);
  return batch.load(objectLoad(view, idOfSource(source, view), dialect)).then(named);
}
