// Pages with cursors, in Relay's form: https://relay.dev/graphql/connections.htm
import { GraphQLBoolean, GraphQLInt, type GraphQLObjectType, GraphQLString } from "graphql";
import type { Family } from "../family.js";
import { listOf, required, type Types } from "../types.js";
import { idOf, type LinkView, type ObjectView } from "../view.js";
import { type Collection, forCollections } from "./collections.js";
import { edgeArguments, edgeFields, edgeKey, edgeName } from "./edges.js";
import { listArguments } from "./lists.js";

export class ConnectionField {
  constructor(readonly collection: Collection) {}
}

/** A field of a connection or of its `pageInfo`. */
export class PagePart {
  constructor(
    readonly part:
      | "edges"
      | "nodes"
      | "pageInfo"
      | "totalCount"
      | "hasNextPage"
      | "hasPreviousPage"
      | "startCursor"
      | "endCursor",
  ) {}
}

export class CursorField {}

export const connections: Family = {
  name: "connections",

  ...forCollections(function* (collection, types) {
    const { name, view } = collection;
    if (!idOf(view)) return;
    const link = collection.link?.properties.size ? collection.link : undefined;
    yield {
      name: `${name}_connection`,
      description: `A page of \`${name}\`. \`after\` and \`before\` take the cursors of its edges.`,
      type: required(connectionType(view, link, types)),
      args: { ...listArguments(view, types), ...(link && edgeArguments(link, types)) },
      meaning: new ConnectionField(collection),
    };
  }),
};

function connectionType(view: ObjectView, link: LinkView | undefined, types: Types): GraphQLObjectType {
  const [key, name] = link ? [edgeKey(link), edgeName(link)] : [view.name, view.name];
  const edge = types.object(`Edge:${key}`, `${name}_Edge`, () => [
    ...edgeFields(view, link, types),
    { name: "cursor", type: required(GraphQLString), meaning: new CursorField() },
  ]);
  return types.object(`Connection:${key}`, `${name}_Connection`, () => [
    { ...part("edges"), type: required(listOf(edge)) },
    { ...part("nodes"), type: required(listOf(types.output(view))) },
    { ...part("pageInfo"), type: required(pageInfoType(types)) },
    { ...part("totalCount"), type: required(GraphQLInt), description: "All that pass the filter, on any page." },
  ]);
}

function pageInfoType(types: Types): GraphQLObjectType {
  return types.object("PageInfo", "PageInfo", () => [
    { ...part("hasNextPage"), type: required(GraphQLBoolean) },
    { ...part("hasPreviousPage"), type: required(GraphQLBoolean) },
    { ...part("startCursor"), type: GraphQLString },
    { ...part("endCursor"), type: GraphQLString },
  ]);
}

function part(name: PagePart["part"]) {
  return { name, meaning: new PagePart(name) };
}
