// What resolvers share in one request under standard execution.
import DataLoader from "dataloader";
import type { GraphQLResolveInfo } from "graphql";
import type { Executor } from "../../database/database.js";
import { isJsonObject, type JsonObject } from "../../schema/json.js";
import { idOf, type ObjectView } from "../../schema/view.js";
import type { Variables } from "../input/probe.js";
import { variableCoercer } from "../input/variables.js";
import { visibleFields } from "../selection/source.js";
import type { Dialect } from "../translation.js";
import { type Batch, checkId, createBatch, type Load } from "./batch.js";

type Loader = DataLoader<string, JsonObject | null>;

/**
 * `loaders.Movie.load(id)` gives the stored properties that the role may read, or null. A resolver may return that,
 * or anything else with an `id`.
 */
export type Loaders = Readonly<Record<string, Loader>>;

interface RequestState {
  readonly batch: Batch;
  variables?: Variables;
}

const states = new WeakMap<object, RequestState>();

/** The context of one request. Without `variables`, their written order is taken from `params`, as Yoga has it. */
export function createContext<Base extends { readonly db: Executor }>(
  dialect: Dialect,
  base: Base,
  variables?: Variables,
): Base & { readonly loaders: Loaders } {
  const batch = createBatch(dialect, base.db);
  const context = { ...base, loaders: createLoaders(dialect, batch) };
  states.set(context, { batch, variables });
  return context;
}

/** Any object with a `db` will do as a context, so that the schema works in other servers too. */
export function stateOf(dialect: Dialect, context: unknown): RequestState {
  const key: object = Object(context);
  const state = states.get(key) ?? { batch: createBatch(dialect, executorOf(context)) };
  states.set(key, state);
  return state;
}

export function executorOf(context: unknown): Executor {
  if (typeof context === "object" && context !== null && "db" in context && isExecutor(context.db)) return context.db;
  throw new Error("The context must have the database as `db`");
}

function isExecutor(value: unknown): value is Executor {
  return typeof value === "object" && value !== null && "queryJSON" in value && "execute" in value;
}

const coerced = new WeakMap<object, Variables>();

/** graphql-js has put the keys of `info.variableValues` in the schema's order, so it is the last resort. */
export function variablesOf(state: RequestState, context: unknown, info: GraphQLResolveInfo): Variables {
  const known = state.variables ?? coerced.get(info.variableValues);
  if (known) return known;
  const params = isJsonObject(context) ? context.params : undefined;
  const sent = isJsonObject(params) && isJsonObject(params.variables) ? params.variables : undefined;
  const variables = variableCoercer(info.schema, info.operation, { isReordered: !sent })(sent ?? info.variableValues);
  coerced.set(info.variableValues, variables);
  return variables;
}

/** `fetch` may take a load over, to bring more than the stored properties. */
export function createLoaders(
  dialect: Dialect,
  batch: Batch,
  fetch?: (view: ObjectView, id: string) => Promise<unknown> | undefined,
): Loaders {
  const made: Record<string, Loader> = Object.create(null);
  return new Proxy(made, {
    get(_, name) {
      const view = typeof name === "string" ? dialect.types.role.whole.types.get(name) : undefined;
      if (!view || !idOf(view)) return undefined;
      // A resolver serves every role, and to one that lacks the type it has no objects.
      const own = dialect.types.role.types.get(view.name);
      made[view.name] ??= createLoader(
        async (id) => own && (fetch?.(own, id) ?? batch.load(objectLoad(own, id, dialect))),
      );
      return made[view.name];
    },
  });
}

/** It hands each id on at once, so that all types share one batch. A cache would go stale in a mutation. */
function createLoader(fetch: (id: string) => Promise<unknown>): Loader {
  const load = async (id: string) => {
    const object = await fetch(checkId(id));
    return isJsonObject(object) ? object : null;
  };
  const options = { batch: false, cache: false, batchScheduleFn: queueMicrotask };
  return new DataLoader((ids) => Promise.all(ids.map(load)), options);
}

export function objectLoad(view: ObjectView, id: string, { types }: Dialect): Load {
  return {
    variables: {},
    translate: (shape) => visibleFields(shape, view, types, { withProperties: true }),
    object: { view, id, group: view },
  };
}
