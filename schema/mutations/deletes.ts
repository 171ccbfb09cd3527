// `delete_Movie(filter, …)`, for every concrete type and alias.
import { type GraphQLFieldConfigArgumentMap, GraphQLInt } from "graphql";
import { documentation, type Family } from "../family.js";
import { listArguments } from "../reads/lists.js";
import { listOf, type Types } from "../types.js";
import type { ObjectView } from "../view.js";
import { writableViews } from "./writable.js";

export class DeleteField {
  constructor(readonly view: ObjectView) {}
}

export const deletes: Family = {
  name: "deletes",

  *mutation(types) {
    const { role } = types;
    for (const view of writableViews(role)) {
      if (!view.readable || !view.exact?.grant.delete) continue;
      // Gel returns the object type even where there are subtypes. A role's rules may differ between those.
      const type = role === role.whole || view.exact === view ? types.objectType(view) : types.output(view);
      yield {
        name: `delete_${view.name}`,
        description: `Deletes the objects of ${view.name} that match, and returns them as they were.`,
        deprecationReason: documentation(view.source).deprecationReason,
        type: listOf(type),
        args: matchArguments(view, types),
        meaning: new DeleteField(view),
      };
    }
  },
};

/** The arguments by which an update or a delete chooses its objects. */
export function matchArguments(view: ObjectView, types: Types): GraphQLFieldConfigArgumentMap {
  const description = "If more objects than this match, the mutation fails and changes nothing.";
  return { ...listArguments(view, types), at_most: { type: GraphQLInt, description } };
}
