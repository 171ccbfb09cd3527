// In a filter it matters only whether some value is true. That allows joins and bare comparisons, which indexes serve.

import type { Typed } from "../../check/typed.js";
import { type Sql, sql } from "../../sql.js";
import { operand } from "../../stdlib/define.js";
import { allOf, anyOf, filtered, hasRows, members, type Relation } from "../relations/relation.js";
import { lower, type Scope } from "../scope.js";
import { argument, type Call, lowerArgument } from "./arguments.js";
import { lowerCall } from "./calls.js";

/** True if any of the node's values is true; otherwise false or null. */
export function lowerCondition(node: Typed, scope: Scope): Sql {
  if (node.kind === "call") return callAsCondition(node, scope);
  if (node.kind === "unrestricted") return lowerCondition(node.body, { ...scope, appliesPolicies: false });
  const orFalse = node.kind === "coalesce" && node.right.kind === "literal" && node.right.value === "false";
  return orFalse ? lowerCondition(node.left, scope) : anyIsTrue(lower(node, scope));
}

function callAsCondition(call: Call, scope: Scope): Sql {
  const operands = () => call.arguments.map(({ value }) => lowerCondition(value, scope));
  switch (call.name) {
    case "and":
      return sql`(${allOf(operands())})`;
    case "or":
      // An empty operand makes the whole empty, even if the other is true.
      if (call.arguments.every(({ value }) => value.cardinality.required)) return anyOf(operands());
      break;
    case "std::any":
      return lowerCondition(argument(call), scope);
    case "exists":
      return hasRows(members(lowerArgument(call, scope)));
  }
  return anyIsTrue(lowerCall(call, scope, true));
}

function anyIsTrue(set: Relation): Sql {
  return hasRows(filtered(set, operand(set.value.marker.sql())));
}
