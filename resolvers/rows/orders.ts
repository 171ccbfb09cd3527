// Translates `order` into sort keys, in the order in which they were written.

import * as ql from "../../edgeql/build.js";
import type { OrderKey } from "../../edgeql/tree.js";
import { OrderByCount, OrderByPointer } from "../../schema/orders.js";
import type { PropertyView } from "../../schema/view.js";
import type { Input } from "../input/input.js";
import type { Operand } from "./comparisons.js";
import { countOf } from "./filters.js";
import { behind, here, type Place } from "./place.js";
import { linkProperty, property } from "./rows.js";

export interface SortKey extends Operand {
  /** `order.director.name` */
  readonly path: string;
  readonly descending: boolean;
  /** It is computed, which may raise an error. */
  readonly mayFail?: boolean;
  /** Where unset values come in the sorted list. */
  readonly unsetFirst: boolean;
}

export function sortKeys(order: Input | undefined, place: Place = here()): SortKey[] {
  return (order?.entries ?? []).flatMap(({ meaning, input }) => {
    if (input.isNull) return [];
    if (meaning instanceof OrderByCount) return [sortKey(countOf(place.subject, meaning.link), input)];
    if (!(meaning instanceof OrderByPointer)) throw new Error(`${input.path} is not an order`);
    const { pointer } = meaning;
    if (pointer.kind === "link") return sortKeys(input, behind(place, pointer));
    const value = property(place.subject, pointer);
    const isSet = place.isPresent && pointer.required;
    return [sortKey({ value, type: pointer.type, isSet, mayFail: pointer.source.computed }, input)];
  });
}

export function edgeSortKeys(order: Input | undefined): SortKey[] {
  return (order?.entries ?? []).flatMap(({ meaning, input }) => {
    if (input.isNull || !(meaning instanceof OrderByPointer) || meaning.pointer.kind === "link") return [];
    const { pointer } = meaning;
    return [sortKey({ value: linkProperty(pointer), type: pointer.type, isSet: pointer.required }, input)];
  });
}

export function idKey(id: PropertyView): SortKey {
  return {
    value: property(ql.subject, id),
    type: id.type,
    isSet: true,
    path: "id",
    descending: false,
    unsetFirst: true,
  };
}

function sortKey(operand: Operand & Pick<SortKey, "mayFail">, ordering: Input): SortKey {
  const descending = ordering.field("dir").choice === "DESC";
  const unsetBiggest = ordering.field("nulls").choice === "BIGGEST";
  return { ...operand, path: ordering.path, descending, unsetFirst: descending === unsetBiggest };
}

export function reversed(key: SortKey): SortKey {
  return { ...key, descending: !key.descending, unsetFirst: !key.unsetFirst };
}

/** Says where unset values go only if that is not EdgeQL's default, which is what an index is built for. */
export function orderKey({ value, descending, unsetFirst, isSet }: SortKey): OrderKey {
  const key: OrderKey = { value, direction: descending ? "desc" : undefined };
  const isDefault = isSet || unsetFirst !== descending;
  return isDefault ? key : { ...key, empty: unsetFirst ? "first" : "last" };
}
