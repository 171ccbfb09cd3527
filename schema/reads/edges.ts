// Link properties. They are fields of an edge, since a client's cache would merge them across parents on the target.
import type { GraphQLFieldConfigArgumentMap, GraphQLInputObjectType } from "graphql";
import { documentation, type Family, type Field } from "../family.js";
import { connectives, pointerTests } from "../filters.js";
import { prefixed } from "../names.js";
import { isSortable, pointerOrders } from "../orders.js";
import { required, type Types } from "../types.js";
import { type LinkView, linksOf, type ObjectView, type PropertyView } from "../view.js";

export class EdgeField {
  constructor(readonly link: LinkView) {}
}

export class EdgePropertyField {
  constructor(readonly property: PropertyView) {}
}

export class NodeField {}

/** `Movie_cast` */
export function edgeName(link: LinkView): string {
  return `${link.edgeOwner}_${link.name}`;
}

/** Unlike its name, this differs for any two links. */
export function edgeKey(link: LinkView): string {
  return `${link.edgeOwner}.${link.name}`;
}

export function* edgeFields(view: ObjectView, link: LinkView | undefined, types: Types): Iterable<Field> {
  for (const property of link?.properties.values() ?? []) {
    const meaning = new EdgePropertyField(property);
    yield { name: property.name, ...documentation(property.source), type: types.outputPointer(property), meaning };
  }
  yield { name: "node", type: required(types.output(view)), meaning: new NodeField() };
}

export function edgeArguments(link: LinkView, types: Types): GraphQLFieldConfigArgumentMap {
  const properties = [...link.properties.values()];
  const [key, name] = [edgeKey(link), `${edgeName(link)}_Edge`];
  const filter: GraphQLInputObjectType = types.input(`EdgeFilter:${key}`, prefixed("Filter", name), () => [
    ...pointerTests(properties, types),
    ...connectives(filter),
  ]);
  const edge_filter = { type: filter, description: "A filter on the link's properties." };
  if (!properties.some(isSortable)) return { edge_filter };
  const order = types.input(`EdgeOrder:${key}`, prefixed("Order", name), () => pointerOrders(properties, types));
  return { edge_filter, edge_order: { type: order, description: "It sorts before `order` does." } };
}

export const edges: Family = {
  name: "edges",

  *fields(view, types) {
    for (const link of linksOf(view)) {
      if (link.multi || link.properties.size === 0) continue;
      yield {
        name: `${link.name}_edge`,
        description: `\`${link.name}\` with the properties of the link, or null where it is unset.`,
        type: types.object(`Edge:${edgeKey(link)}`, `${edgeName(link)}_Edge`, () =>
          edgeFields(link.target, link, types),
        ),
        meaning: new EdgeField(link),
      };
    }
  },
};
