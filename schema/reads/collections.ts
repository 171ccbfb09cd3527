// What connections and aggregates are taken of: all objects of a type, or the targets of a multi link.
import type { Family, Field } from "../family.js";
import type { Types } from "../types.js";
import { type LinkView, linksOf, type ObjectView, queryable } from "../view.js";

export interface Collection {
  /** The name of its plain field. */
  readonly name: string;
  readonly view: ObjectView;
  readonly link?: LinkView;
}

/** The part of a family that adds fields for each collection. */
export function forCollections(
  fieldsOf: (collection: Collection, types: Types) => Iterable<Field>,
): Pick<Family, "query" | "fields"> {
  return {
    query: (types) => queryable(types.role).flatMap((view) => [...fieldsOf({ name: view.name, view }, types)]),
    fields: (view, types) =>
      linksOf(view).flatMap((link) =>
        link.multi ? [...fieldsOf({ name: link.name, view: link.target, link }, types)] : [],
      ),
  };
}
