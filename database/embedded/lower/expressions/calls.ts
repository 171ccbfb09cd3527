// Calls of functions, operators and casts.

import type { Argument } from "../../check/typed.js";
import { operand } from "../../stdlib/define.js";
import type { Implementation } from "../../stdlib/signature.js";
import { packAll, scalarOf, unpackAll } from "../packing.js";
import { expression, members, product, type Relation, single } from "../relations/relation.js";
import { inSubquery, orNull, pinnedMembers, subquery } from "../relations/subquery.js";
import { mergeOverlays, overlaysOf, packed } from "../relations/value.js";
import { eachTime, lower, type Scope } from "../scope.js";
import { typeText } from "../types.js";
import type { Call } from "./arguments.js";
import { INTRINSICS } from "./intrinsics.js";

type Templated = Exclude<Implementation, { kind: "intrinsic" }>;

export function lowerCall(call: Call, scope: Scope, isCondition = false): Relation {
  const { implementation } = call;
  if (implementation.kind === "intrinsic") return INTRINSICS[implementation.name](call, scope);
  const sets = call.arguments.map(({ value }) => lower(value, scope));
  const parts = call.arguments.flatMap((argument, index) => {
    return sets[index] ? [prepare(sets[index], argument, implementation)] : [];
  });
  const isAggregated = (index: number) => call.arguments[index]?.passing === "set";
  const applied = implementation.template(
    parts.map(({ value }) => operand(value.marker.sql())),
    {
      parameters: call.arguments.map(({ value }) => value.type),
      result: call.type,
      present: parts.map(({ nullable }) => !nullable),
      condition: isCondition,
    },
  );
  const evaluated =
    call.volatility === "volatile" && implementation.kind === "scalar" ? eachTime(applied, scope) : applied;
  const result = expression(evaluated, product(parts.filter((_, index) => isAggregated(index))));
  const rows = product(parts.filter((_, index) => !isAggregated(index)));
  const isGiven = parts.every((part, index) => !part.nullable || call.arguments[index]?.passing !== "single");
  // Testing an object's presence makes the call, and so its failure, even if nothing of the object is read.
  const nullable = !isGiven || !call.cardinality.required || call.type.kind === "objects";
  const relation = {
    ...rows,
    value: packed(typeText(call.type), result),
    nullable,
  };
  const set = implementation.kind === "rows" ? expand(relation) : relation;
  return unpackAll(set, call.type, scope, mergeOverlays(sets.map(({ value }) => overlaysOf(value))));
}

function prepare(set: Relation, { value, passing }: Argument, implementation: Templated): Relation {
  const source = packAll(set, value.type);
  switch (passing) {
    case "single":
      return implementation.kind === "rows" || (implementation.kind === "scalar" && implementation.strict)
        ? source
        : pinnedMembers(source);
    case "optional": {
      if (value.cardinality.multi) return orNull(source, true);
      const marker = scalarOf(source, value.type);
      return single({ kind: "packed", marker }, !marker.required);
    }
    case "set":
      return members(inSubquery(source));
  }
}

/** A set-returning function makes its rows in a select list, and must be there even if no one reads its values. */
function expand({ value, ...rows }: Relation): Relation {
  const inner = subquery(single(value));
  const marker = inner.expose(value.marker);
  marker.sql();
  return { ...product([rows, inner]), value: { kind: "packed", marker }, nullable: false };
}
