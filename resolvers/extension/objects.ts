// Where a user's resolver gives stored objects, their ids are enough. What is selected of them is fetched here, in one
// statement for all of a tick, and under the caller's rights.
import {
  defaultFieldResolver,
  type GraphQLFieldResolver,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isIntrospectionType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import type { ObjectView } from "../../schema/view.js";
import { toGraphQLError } from "../errors.js";
import { Probe } from "../input/probe.js";
import { selectInto } from "../selection/selection.js";
import { withOwnProperties } from "../selection/source.js";
import { idOfSource, type Load } from "../standard/batch.js";
import { createLoaders, stateOf, variablesOf } from "../standard/context.js";
import { operationOf } from "../standard/resolvers.js";
import { type Dialect, Translation } from "../translation.js";

export function fetchReturnedObjects(schema: GraphQLSchema, dialect: Dialect): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      if (meaningOf(field) || isIntrospectionType(type)) continue;
      const view = dialect.types.viewOf(getNamedType(field.type).name);
      if (view || field.resolve) field.resolve = fetching(field.resolve ?? defaultFieldResolver, view, dialect);
    }
  }
}

type Resolver = GraphQLFieldResolver<unknown, object>;

function fetching(resolve: Resolver, view: ObjectView | undefined, dialect: Dialect): Resolver {
  return (source, args, context, info) => {
    // Another server's context has no loaders until they are added here.
    if (!view && "loaders" in context) return resolve(source, args, context, info);
    const selected = Selected.of(dialect, context, info);
    const value = resolve(source, args, selected.contextFor(view), info);
    return view ? Promise.resolve(value).then((given) => selected.settle(given, info.returnType, view)) : value;
  };
}

const byField = new WeakMap<object, Selected>();

/** Fetches objects with all that one field of an operation selects of them. */
export class Selected {
  readonly #complete = new WeakSet<object>();
  readonly #groups = new Map<string, object>();
  #context: object | undefined;

  private constructor(
    private readonly dialect: Dialect,
    private readonly context: object,
    private readonly info: GraphQLResolveInfo,
  ) {}

  /** graphql-js collects a selection once for each execution and type, so the rows of a list share `fieldNodes`. */
  static of(dialect: Dialect, context: object, info: GraphQLResolveInfo): Selected {
    const known = byField.get(info.fieldNodes);
    const selected = known?.context === context ? known : new Selected(dialect, context, info);
    byField.set(info.fieldNodes, selected);
    return selected;
  }

  /** Null for an object that does not exist, or that the role may not read. */
  async load(
    object: Omit<NonNullable<Load["object"]>, "group">,
    { withProperties = false } = {},
  ): Promise<object | null> {
    const { dialect, context, info } = this;
    const state = stateOf(dialect, context);
    const variables = variablesOf(state, context, info);
    const name = [object.view.name, object.view.concrete.length, object.key?.name, withProperties].join();
    const group = this.#groups.get(name) ?? {};
    this.#groups.set(name, group);
    const translate: Load["translate"] = (shape, binder) => {
      const translation = new Translation(operationOf(dialect, info), new Probe(variables), binder, "sources");
      return selectInto(shape, translation, object.view, info.fieldNodes, { withProperties });
    };
    const loaded = await state.batch.load({ variables, translate, object: { ...object, group } }).catch((error) => {
      throw toGraphQLError(error, dialect.types.role);
    });
    if (typeof loaded !== "object" || loaded === null) return null;
    this.#complete.add(loaded);
    return loaded;
  }

  /** Its loaders for the field's own type bring the selection along, so that returning their objects costs nothing. */
  contextFor(view: ObjectView | undefined): object {
    if (this.#context) return this.#context;
    const loaders = createLoaders(this.dialect, stateOf(this.dialect, this.context).batch, (loaded, id) =>
      view && isWithin(loaded, view) ? this.load({ view: loaded, id }, { withProperties: true }) : undefined,
    );
    this.#context = new Proxy(this.context, {
      get: (target, key) => (key === "loaders" ? loaders : Reflect.get(target, key)),
    });
    return this.#context;
  }

  /** What a resolver gave, with its objects fetched. A list that allows no nulls goes without those not found. */
  async settle(value: unknown, type: GraphQLOutputType, view: ObjectView): Promise<unknown> {
    if (value === null || value === undefined || value instanceof Error) return value;
    const list = getNullableType(type);
    if (isListType(list)) {
      if (!Array.isArray(value)) return value;
      const items = await Promise.all(value.map(async (item) => this.settle(await item, list.ofType, view)));
      return isNonNullType(list.ofType) ? items.filter((item) => item !== null) : items;
    }
    if (typeof value === "object" && this.#complete.has(value)) return value;
    const loaded = await this.load({ view, id: idOfSource(value, view) });
    return loaded && withOwnProperties(loaded, value);
  }
}

function isWithin(view: ObjectView, wider: ObjectView): boolean {
  return view.concrete.every((exact) => wider.concrete.includes(exact));
}
