// `group`: one grouped subquery for each grouping set.
import type { Group } from "../../check/typed.js";
import { cast, integer, join, sql } from "../../sql.js";
import { identity } from "../../stdlib/comparison.js";
import { nth } from "../../stdlib/define.js";
import { elementOf, pack, tupleOf } from "../packing.js";
import { aggregated, fromEntry } from "../relations/collect.js";
import { mapValue } from "../relations/combine.js";
import { members, product, type Relation, type Rows, within } from "../relations/relation.js";
import { nullOf, orNull, pinned, subquery, unionOf } from "../relations/subquery.js";
import { type Cell, lazyCell, packed, type Value } from "../relations/value.js";
import { bind, bindOne, loopOver, lower, type Scope } from "../scope.js";

export function lowerGroup(node: Group, scope: Scope): Relation {
  const source = members(pinned(lower(node.source, scope)));
  const keys: Value[] = [];
  let rows: Rows = source;
  let keyScope = loopOver(scope, node.element, source.value);
  for (const { binding, value } of node.keys) {
    const key = pinned(orNull(lower(value, keyScope), false));
    rows = product([rows, key]);
    keys.push(key.value);
    keyScope = bindOne(keyScope, binding, key.value, key.nullable);
  }
  const [first, ...others] = node.sets.map((set, position) => groupBy(set, position, node, { rows, keys, source }));
  if (!first) throw new TypeError("a group has at least one grouping set");
  const groups = unionOf(first, ...others);
  let inner = loopOver(scope, node.set, elementOf(groups.value, 0));
  inner = bind(inner, node.elements, { kind: "collected", value: elementOf(groups.value, 1) });
  for (const [index, { binding }] of node.keys.entries()) {
    inner = bindOne(inner, binding, elementOf(groups.value, 2 + index), true);
  }
  return within(groups, lower(node.body, inner));
}

interface Keyed {
  readonly rows: Rows;
  readonly keys: readonly Value[];
  readonly source: Relation;
}

/** A row for each group, whose value is a tuple of the set's position, the collected elements, and the keys. */
function groupBy(set: readonly number[], position: number, node: Group, { rows, keys, source }: Keyed): Relation {
  const elements = subquery(rows);
  const identities = set.map((index) => {
    const { type } = nth(node.keys, index).value;
    const key = nth(keys, index);
    return elements.expose(lazyCell("", () => identity(pack(key, type), type))).sql();
  });
  const groups = subquery(elements, { tail: sql`group by (${join(identities)})` });
  const all = (inner: Cell) => aggregated(elements.expose(inner));
  const first = (inner: Cell) => groups.expose(fromEntry(inner.type, () => sql`(${all(inner).sql()})[1]`));
  const absent = ({ type }: Cell) => lazyCell(type, () => nullOf(type));
  const value = tupleOf([
    packed("int8", cast(integer(position), sql`int8`)),
    mapValue(source.value, (inner) => groups.expose(all(inner))),
    ...keys.map((key, index) => mapValue(key, set.includes(index) ? first : absent)),
  ]);
  return { from: groups.from, where: [], value, nullable: false };
}
