// Makes a role's schema an Apollo subgraph: https://www.apollographql.com/docs/graphos/reference/federation/subgraph-spec
import {
  type ConstDirectiveNode,
  extendSchema,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isInterfaceType,
  Kind,
  parse,
  print,
  printSchema,
  visit,
} from "graphql";
import { getKey, type Json, toJson } from "../../schema/json.js";
import { keysOf } from "../../schema/reads/lookups.js";
import { shown } from "../../schema/scalars.js";
import type { Types } from "../../schema/types.js";
import { idOf, type ObjectView, type PropertyView } from "../../schema/view.js";
import { badInput } from "../errors.js";
import { checkValue } from "../input/values.js";
import type { Dialect } from "../translation.js";
import { Selected } from "./objects.js";

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key", "@shareable"])';

/** Those whose values have one spelling, by which an object can be matched with its representation. */
const KEY_SCALARS: readonly string[] = ["std::uuid", "std::str", "std::int16", "std::int32", "std::int64"];

interface Entity {
  readonly view: ObjectView;
  readonly keys: readonly PropertyView[];
}

export function federated(schema: GraphQLSchema, dialect: Dialect): GraphQLSchema {
  const entities = entitiesOf(schema, dialect.types);
  const members = [...entities.keys()].filter((name) => !isInterfaceType(schema.getType(name)));
  const root = `extend type ${schema.getQueryType()}`;
  const definitions = [`type _Service { sdl: String! } ${root} { _service: _Service! }`];
  if (members.length > 0) {
    definitions.push(
      `scalar _Any union _Entity = ${members.join(" | ")} ${root} { _entities(representations: [_Any!]!): [_Entity]! }`,
    );
  }
  const subgraph = extendSchema(schema, parse(definitions.join("\n")));
  const { _service, _entities } = subgraph.getQueryType()?.getFields() ?? {};
  let sdl: string | undefined;
  if (_service) {
    _service.resolve = () => {
      sdl ??= subgraphSdl(schema, entities, dialect.types);
      return { sdl };
    };
  }
  if (_entities) {
    _entities.resolve = (_source, { representations }, context: object, info: GraphQLResolveInfo) => {
      const selected = Selected.of(dialect, context, info);
      return [toJson(representations)].flat().map(async (each) => selected.load(represented(each, entities)));
    };
  }
  return subgraph;
}

/** Each stored type by its object type, and by its interface too, so that another subgraph can add to all subtypes. */
function entitiesOf(schema: GraphQLSchema, types: Types): Map<string, Entity> {
  const entities = new Map<string, Entity>();
  for (const name of Object.keys(schema.getTypeMap())) {
    const view = types.viewOf(name);
    if (view?.kind !== "type" || !view.readable || view.concrete.length === 0 || view.source.name.startsWith("std::"))
      continue;
    const usable = keysOf(view).filter(
      ({ type, multi }) => !multi && type.kind === "scalar" && KEY_SCALARS.includes(type.base),
    );
    // Every subtype must have an interface's keys, and `id` is the one that all are sure to.
    entities.set(name, {
      view,
      keys: isInterfaceType(schema.getType(name)) ? usable.filter((key) => key === idOf(view)) : usable,
    });
  }
  return entities;
}

function represented(representation: Json, entities: ReadonlyMap<string, Entity>) {
  const typename = getKey(representation, "__typename");
  const entity = entities.get(String(typename));
  if (!entity) throw badInput(`${shown(typename ?? null)} is not the __typename of an entity`);
  const key = entity.keys.find(({ name }) => (getKey(representation, name) ?? null) !== null);
  if (!key)
    throw badInput(`A representation of ${typename} needs one of: ${entity.keys.map(({ name }) => name).join(", ")}`);
  return { view: entity.view, key, id: String(checkValue(key.type, getKey(representation, key.name), key.name)) };
}

function subgraphSdl(schema: GraphQLSchema, entities: ReadonlyMap<string, Entity>, types: Types): string {
  const directivesOf = (name: string) => {
    const keys = entities.get(name)?.keys.map((key) => directive("key", key.name));
    // Other subgraphs are likely to have a `PageInfo` too.
    return keys ?? (name === "PageInfo" && !types.viewOf(name) ? [directive("shareable")] : []);
  };
  const document = visit(parse(printSchema(schema)), {
    ObjectTypeDefinition: { leave: (node) => ({ ...node, directives: directivesOf(node.name.value) }) },
    InterfaceTypeDefinition: { leave: (node) => ({ ...node, directives: directivesOf(node.name.value) }) },
  });
  return `${LINK}\n\n${print(document)}\n`;
}

function directive(name: string, fields?: string): ConstDirectiveNode {
  const named = (value: string) => ({ kind: Kind.NAME, value }) as const;
  const argument = (value: string) =>
    ({ kind: Kind.ARGUMENT, name: named("fields"), value: { kind: Kind.STRING, value } }) as const;
  return { kind: Kind.DIRECTIVE, name: named(name), arguments: fields === undefined ? [] : [argument(fields)] };
}
