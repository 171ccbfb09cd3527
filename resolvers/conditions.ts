// Logic with SQL's three values. In EdgeQL `true or {}` is empty, so an `or` must fill its operands in.
import * as ql from "../edgeql/build.js";
import type { Expression } from "../edgeql/tree.js";

/** It holds where the expression is true. Elsewhere the expression is false or, unless it is `total`, empty. */
export type Condition = boolean | { readonly expression: Expression; readonly total: boolean };

export function every(conditions: readonly Condition[]): Condition {
  if (conditions.includes(false)) return false;
  const open = conditions.filter((condition) => typeof condition !== "boolean");
  if (open.length === 0) return true;
  return { expression: ql.allOf(open.map(({ expression }) => expression)), total: open.every(({ total }) => total) };
}

export function some(conditions: readonly Condition[]): Condition {
  if (conditions.includes(true)) return true;
  const open = conditions.filter((condition) => typeof condition !== "boolean");
  if (open.length <= 1) return open[0] ?? false;
  return { expression: ql.anyOf(open.map(filledIn)), total: true };
}

/** Holds wherever the condition does not: where it is false, and where it is unknown. */
export function unless(condition: Condition): Condition {
  return typeof condition === "boolean"
    ? !condition
    : { expression: ql.unary("not", filledIn(condition)), total: true };
}

/** That the set has an element or, if that is not `wanted`, that it has none. */
export function exists(set: Expression, wanted = true): Condition {
  const test = ql.unary("exists", set);
  return { expression: wanted ? test : ql.unary("not", test), total: true };
}

/** For a `filter` clause. */
export function asFilter(condition: Condition): Expression | undefined {
  if (typeof condition !== "boolean") return condition.expression;
  return condition ? undefined : ql.literal(false);
}

/** The subquery keeps path factoring from tying an unset link in this operand to the others. */
function filledIn({ expression, total }: Exclude<Condition, boolean>): Expression {
  return total ? expression : ql.binary(ql.select(expression), "??", ql.literal(false));
}
