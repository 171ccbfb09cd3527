// The clauses of `select`.
import type { Select } from "../../check/typed.js";
import { join, type Sql, sql, trusted } from "../../sql.js";
import { sortKeys } from "../../stdlib/comparison.js";
import { lowerScalar } from "../packing.js";
import { members, type Relation } from "../relations/relation.js";
import { inSubquery, pinned, pinnedMembers } from "../relations/subquery.js";
import { loopOver, lower, type Scope } from "../scope.js";
import { applyFilter } from "./filter.js";

export function lowerSelect(node: Select, scope: Scope): Relation {
  const set = lower(node.source, scope);
  const isBound = node.filter || node.order.length > 0;
  if (!isBound && !node.offset && !node.limit) return set;
  const source = isBound ? members(pinned(set)) : pinnedMembers(set);
  const kept = node.filter ? applyFilter(source, node.binding, node.filter, node.source, scope) : source;
  const inner = loopOver(scope, node.binding, kept.value);
  const keys = node.order.flatMap((key) => orderBy(key, inner));
  const clauses = [
    ...(keys.length > 0 ? [sql`order by ${join(keys)}`] : []),
    ...(node.offset ? [sql`offset (${lowerScalar(node.offset, scope).sql()})`] : []),
    ...(node.limit ? [sql`limit (${lowerScalar(node.limit, scope).sql()})`] : []),
  ];
  return clauses.length > 0 ? inSubquery(kept, { tail: join(clauses, " ") }) : kept;
}

function orderBy({ value, descending, emptyFirst }: Select["order"][number], scope: Scope): Sql[] {
  const key = lowerScalar(value, scope);
  // Without `nulls`, a plain index can give the order.
  const nulls = key.required ? "" : ` nulls ${emptyFirst ? "first" : "last"}`;
  return sortKeys(key.sql(), value.type).map((part) => sql`${part}${trusted((descending ? " desc" : "") + nulls)}`);
}
