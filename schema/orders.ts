// The input types of `order`. `resolvers/rows/orders.ts` translates them.
import { type GraphQLFieldConfigArgumentMap, GraphQLInputObjectType } from "graphql";
import type { InputField } from "./family.js";
import { countableLinks } from "./filters.js";
import { prefixed } from "./names.js";
import { required, type Types } from "./types.js";
import { carrierOf } from "./values.js";
import type { LinkView, ObjectView, PointerView } from "./view.js";

export class OrderByPointer {
  constructor(readonly pointer: PointerView) {}
}

export class OrderByCount {
  constructor(readonly link: LinkView) {}
}

/** An alias of a free object may have nothing to sort by, and GraphQL forbids an empty type. */
export function orderArgument(view: ObjectView, types: Types): GraphQLFieldConfigArgumentMap {
  return canBeOrdered(view) ? { order: { type: orderType(view, types) } } : {};
}

function canBeOrdered(view: ObjectView): boolean {
  return [...view.pointers.values()].some(isSortable);
}

export function isSortable(pointer: PointerView): boolean {
  if (pointer.multi || pointer.kind === "link") return false;
  return pointer.type.kind === "enum" || (pointer.type.kind === "scalar" && carrierOf(pointer.type) !== "Bytes");
}

function orderType(view: ObjectView, types: Types): GraphQLInputObjectType {
  return types.input(`Order:${view.name}`, prefixed("Order", view.name), () => [
    ...pointerOrders(view.pointers.values(), types),
    ...countableLinks(view, types).map((link) => ({
      name: `${link.name}_count`,
      type: orderingType(types),
      description: "The number of targets.",
      meaning: new OrderByCount(link),
    })),
  ]);
}

export function* pointerOrders(pointers: Iterable<PointerView>, types: Types): Iterable<InputField> {
  for (const pointer of pointers) {
    const field = { name: pointer.name, meaning: new OrderByPointer(pointer) };
    if (isSortable(pointer)) yield { ...field, type: orderingType(types) };
    else if (pointer.kind === "link" && !pointer.multi && canBeOrdered(pointer.ownTarget)) {
      yield { ...field, type: orderType(pointer.ownTarget, types) };
    }
  }
}

function orderingType(types: Types): GraphQLInputObjectType {
  return types.named(GraphQLInputObjectType, "Ordering", "Ordering", (name) => {
    const direction = types.choice("direction", "directionEnum", ["ASC", "DESC"], "The direction of a sort key.");
    const nulls = types.choice("nulls", "nullsOrderingEnum", ["SMALLEST", "BIGGEST"], "Where unset values sort.");
    const fields = { dir: { type: required(direction) }, nulls: { type: nulls, defaultValue: "SMALLEST" } };
    return new GraphQLInputObjectType({ name, fields });
  });
}
