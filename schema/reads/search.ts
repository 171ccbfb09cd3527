// Ranked full-text search, for types with an `fts::index`.
import { GraphQLBoolean, GraphQLFloat, GraphQLInt, type GraphQLObjectType, GraphQLString } from "graphql";
import type { Family } from "../family.js";
import { filterType } from "../filters.js";
import { enumValues } from "../names.js";
import { listOf, required, type Types } from "../types.js";
import { carrierOf } from "../values.js";
import { idOf, type ObjectView, type PropertyView, propertiesOf, queryable } from "../view.js";
import { NodeField } from "./edges.js";

export class SearchField {
  constructor(readonly view: ObjectView) {}
}

export const MARKERS = { open: "<b>", close: "</b>" };

export class ScoreField {}

export class HighlightField {
  /** By their names in `field`. */
  constructor(readonly properties: ReadonlyMap<string, PropertyView>) {}
}

export const search: Family = {
  name: "search",

  *query(types) {
    for (const view of queryable(types.role)) {
      const { searchable } = view.source;
      const indexed = propertiesOf(view).filter((property) => searchable?.includes(property.source.name));
      // The index cannot leave a property out, so a role that lacks one could probe it.
      if (!searchable || indexed.length < new Set(searchable).size || !idOf(view)) continue;
      yield {
        name: `${view.name}_search`,
        description: "Full-text search, best match first.",
        type: required(listOf(hitType(view, indexed, types))),
        args: {
          query: { type: required(GraphQLString), description: 'Any of its words, each "phrase", and no -word.' },
          filter: { type: filterType(view, types) },
          first: { type: GraphQLInt },
          after: { type: GraphQLString, description: 'A row number, counted from "0".' },
        },
        meaning: new SearchField(view),
      };
    }
  },
};

function hitType(view: ObjectView, indexed: readonly PropertyView[], types: Types): GraphQLObjectType {
  const texts = enumValues(
    indexed.filter(({ type }) => carrierOf(type) === "String"),
    ({ name }) => name,
  );
  return types.object(`Hit:${view.name}`, `${view.name}_SearchHit`, function* () {
    yield { name: "score", type: required(GraphQLFloat), meaning: new ScoreField() };
    yield { name: "node", type: required(types.output(view)), meaning: new NodeField() };
    if (texts.size === 0) return;
    yield {
      name: "highlight",
      description: "A field's text with markers around the words that were found.",
      type: GraphQLString,
      args: {
        field: { type: required(types.choice(`SearchField:${view.name}`, `${view.name}_SearchField`, texts.keys())) },
        open: { type: required(GraphQLString), defaultValue: MARKERS.open },
        close: { type: required(GraphQLString), defaultValue: MARKERS.close },
        escape: { type: required(GraphQLBoolean), defaultValue: true, description: "Escapes the text for HTML." },
      },
      meaning: new HighlightField(texts),
    };
  });
}
