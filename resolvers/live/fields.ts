// Makes every field of `Query` a field of `Subscription` too. Executing such a subscription gives its present result.
import { type DocumentNode, GraphQLObjectType, type GraphQLResolveInfo, GraphQLSchema, Kind } from "graphql";
import type { Database } from "../../database/database.js";
import { Names } from "../../schema/names.js";
import { Parameters } from "../input/parameters.js";
import { Probe, type Variables } from "../input/probe.js";
import { collectFields } from "../selection/collect.js";
import { type Operation, Translation } from "../translation.js";
import { LiveHub, type LiveQuery } from "./hub.js";

/** Federation's own fields, and the one that stands in an empty `Query`. */
const NOT_LIVE = ["_service", "_entities", "_empty"];

/** What `subscribe` needs of an API. */
type LiveQueryOf = (request: {
  readonly document: DocumentNode;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly db: Database;
  readonly context: object;
}) => LiveQuery;

/** A user's own subscription field keeps its name. */
export function withLiveFields(schema: GraphQLSchema, liveQueryOf: LiveQueryOf): GraphQLSchema {
  const queries = Object.entries(schema.getQueryType()?.toConfig().fields ?? {}).filter(
    ([name]) => !NOT_LIVE.includes(name),
  );
  if (queries.length === 0) return schema;
  const subscribe = (_source: unknown, _args: unknown, context: { readonly db: Database }, info: GraphQLResolveInfo) =>
    changesOf(liveQueryOf, context, info);
  const live = queries.map(
    ([name, field]) => [name, { ...field, subscribe, extensions: { ...field.extensions, gelwayLive: true } }] as const,
  );

  const own = schema.getSubscriptionType();
  const config = own?.toConfig();
  const name = own?.name ?? new Names(Object.keys(schema.getTypeMap())).claim("Subscription");
  const subscription = new GraphQLObjectType({
    ...config,
    name,
    fields: { ...Object.fromEntries(live), ...config?.fields },
  });
  const whole = schema.toConfig();
  return new GraphQLSchema({ ...whole, subscription, types: whole.types.filter((type) => type !== own) });
}

export function selectsLiveField(operation: Operation, variables: Variables): boolean {
  const root = operation.schema.getSubscriptionType();
  if (!root) return false;
  const translation = new Translation(operation, new Probe(variables), new Parameters());
  const { fields } = collectFields(translation, root, [operation.definition]);
  return fields.every(({ name }) => root.getFields()[name]?.extensions.gelwayLive === true);
}

const hubs = new WeakMap<Database, LiveHub>();

/** For other servers: an event each time the result changes. The server then executes the subscription itself. */
function changesOf(liveQueryOf: LiveQueryOf, context: { readonly db: Database }, info: GraphQLResolveInfo) {
  const { db } = context;
  const hub = hubs.get(db) ?? new LiveHub(db);
  hubs.set(db, hub);
  const document: DocumentNode = {
    kind: Kind.DOCUMENT,
    definitions: [info.operation, ...Object.values(info.fragments)],
  };
  return hub.subscribe(liveQueryOf({ document, variables: info.variableValues, db, context }));
}
