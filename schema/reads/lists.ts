// Gel's own reads: a list for each type, and a field for each property and link.
import { type GraphQLFieldConfigArgumentMap, GraphQLInt, GraphQLString } from "graphql";
import { documentation, type Family } from "../family.js";
import { filterType } from "../filters.js";
import { orderArgument } from "../orders.js";
import { listOf, type Types } from "../types.js";
import { type LinkView, type ObjectView, type PropertyView, queryable } from "../view.js";

export class ListField {
  constructor(readonly view: ObjectView) {}
}

export class PropertyField {
  constructor(readonly property: PropertyView) {}
}

export class LinkField {
  constructor(readonly link: LinkView) {}
}

/** `filter`, `order`, `first`, `last`, `before` and `after`. They serve as input fields too. */
export function listArguments(view: ObjectView, types: Types): GraphQLFieldConfigArgumentMap {
  return {
    filter: { type: filterType(view, types) },
    ...orderArgument(view, types),
    first: { type: GraphQLInt },
    last: { type: GraphQLInt },
    before: { type: GraphQLString },
    after: { type: GraphQLString },
  };
}

export const lists: Family = {
  name: "lists",

  *query(types) {
    for (const view of queryable(types.role)) {
      yield {
        name: view.name,
        ...documentation(view.source),
        type: listOf(types.output(view)),
        args: listArguments(view, types),
        meaning: new ListField(view),
      };
    }
  },

  *fields(view, types) {
    for (const pointer of view.pointers.values()) {
      const field = { name: pointer.name, ...documentation(pointer.source), type: types.outputPointer(pointer) };
      yield pointer.kind === "property"
        ? { ...field, meaning: new PropertyField(pointer) }
        : { ...field, meaning: new LinkField(pointer), args: listArguments(pointer.target, types) };
    }
  },
};
