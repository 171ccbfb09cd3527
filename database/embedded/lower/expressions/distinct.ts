// When two elements are the same.
import type { Type } from "../../model/types.js";
import { type Sql, sql } from "../../sql.js";
import { identity } from "../../stdlib/comparison.js";
import { pack } from "../packing.js";
import { isPlain, type Relation } from "../relations/relation.js";
import { inSubquery, pinnedMembers } from "../relations/subquery.js";

/** No free object equals another. */
export function isFree(type: Type): boolean {
  return type.kind === "objects" && type.members.length === 0;
}

export function identityOf({ value }: Relation, type: Type): Sql {
  return identity(pack(value, type), type);
}

export function distinct(set: Relation, type: Type): Relation {
  if (isFree(type) || isPlain(set)) return set;
  const source = inSubquery(pinnedMembers(set));
  return inSubquery(source, { head: sql`distinct on (${identityOf(source, type)}) ` });
}
