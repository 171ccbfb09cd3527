// Arrays. Those of objects keep their members beside the packed ids, so that shapes and link properties survive.
import type { Typed } from "../../check/typed.js";
import type { Type } from "../../model/types.js";
import { cast, join, sql, trusted } from "../../sql.js";
import { fromArrayElement, postgresType, toArrayElement } from "../../stdlib/representation.js";
import { pack, unpack } from "../packing.js";
import { columnIn, freshAlias } from "../relations/aliases.js";
import { asEntry, collect, uncollect } from "../relations/collect.js";
import { combineValues } from "../relations/combine.js";
import { arrayOf, product, type Relation, single, within } from "../relations/relation.js";
import { nullOf, pinnedMembers } from "../relations/subquery.js";
import { cell, lazyCell, packed, type Value } from "../relations/value.js";
import { lower, type Scope } from "../scope.js";
import { holdsObjects, typeText } from "../types.js";

function elementType(type: Type): Type {
  if (type.kind !== "array") throw new TypeError(`expected an array, got ${type.kind}`);
  return type.element;
}

export function lowerArray(elements: readonly Typed[], type: Type, scope: Scope): Relation {
  const element = elementType(type);
  const parts = elements.map((part) => pinnedMembers(lower(part, scope)));
  const values = parts.map((part) => part.value);
  const items = values.map((value) => toArrayElement(pack(value, element), element));
  const marker = cell(typeText(type), cast(sql`array[${join(items)}]`, postgresType(type)));
  const members =
    values[0] && holdsObjects(element)
      ? combineValues(values, values[0], (cells, sample) =>
          lazyCell(`${sample.type}[]`, () => {
            return sql`array[${join(cells.map((inner) => asEntry(inner ?? cell(sample.type, nullOf(sample.type)))))}]`;
          }),
        )
      : undefined;
  return within(product(parts), single({ kind: "packed", marker, members }));
}

export function aggregateArray(set: Relation, type: Type): Relation {
  const element = elementType(type);
  const packAll = (source: Relation) => arrayOf(toArrayElement(pack(source.value, element), element), source);
  if (!holdsObjects(element)) return single(packed(typeText(type), packAll(pinnedMembers(set))));
  const collected = collect(set);
  const marker = cell(typeText(type), packAll(uncollect(collected.value)));
  return { ...collected, value: { kind: "packed", marker, members: collected.value } };
}

/** The elements of one array, in order. */
export function arrayElements(array: Value, type: Type, scope: Scope): Relation {
  if (array.kind === "packed" && array.members) return uncollect(array.members);
  const element = elementType(type);
  const alias = freshAlias();
  const table = { sql: sql`unnest(${array.marker.sql()}) ${trusted(alias)}(element)`, alias };
  const item = cell(typeText(element), fromArrayElement(columnIn(alias, "element"), element));
  return { from: [table], where: [], value: unpack(item, element, scope), nullable: false };
}
