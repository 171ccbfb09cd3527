// Logic with SQL's three values. In EdgeQL `true or {}` is empty, so an `or` must fill its operands in.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";

export type Condition = boolean | Test;

/** It holds where the expression is true. Elsewhere the expression is false or, unless it is `total`, empty. */
interface Test {
  readonly expression: Expression;
  readonly total: boolean;
  /** On some rows it may raise an error, as a regular expression or a computed property can. */
  readonly mayFail?: boolean;
}

export function every(conditions: readonly Condition[]): Condition {
  if (conditions.includes(false)) return false;
  const tests = conditions.filter((condition) => typeof condition !== "boolean");
  if (tests.length === 0) return true;
  const expression = ql.allOf(tests.map((test) => test.expression));
  return { expression, total: tests.every((test) => test.total), mayFail: tests.some(mayFail) };
}

export function some(conditions: readonly Condition[]): Condition {
  if (conditions.includes(true)) return true;
  const tests = conditions.filter((condition) => typeof condition !== "boolean");
  if (tests.length <= 1) return tests[0] ?? false;
  return { expression: ql.anyOf(tests.map(filledIn)), total: true, mayFail: tests.some(mayFail) };
}

/** Holds wherever the condition does not: where it is false, and where it is unknown. */
export function unless(condition: Condition): Condition {
  if (typeof condition === "boolean") return !condition;
  return { ...condition, expression: ql.unary("not", filledIn(condition)), total: true };
}

/** That the set has an element or, if that is not `wanted`, that it has none. */
export function exists(set: Expression, wanted = true): Test {
  const test = ql.unary("exists", set);
  return { expression: wanted ? test : ql.unary("not", test), total: true };
}

export function mayFail(condition: Condition): boolean {
  return typeof condition !== "boolean" && condition.mayFail === true;
}

export function fallible(condition: Condition, isFallible: boolean | undefined): Condition {
  return isFallible && typeof condition !== "boolean" ? { ...condition, mayFail: true } : condition;
}

/** In a subquery, where path factoring does not tie its paths to those of other conditions. */
export function fenced(condition: Condition): Condition {
  return typeof condition === "boolean" ? condition : { ...condition, expression: ql.select(condition.expression) };
}

/** For a `filter` clause. */
export function asFilter(condition: Condition): Expression | undefined {
  if (typeof condition !== "boolean") return condition.expression;
  return condition ? undefined : ql.literal(false);
}

/** The subquery keeps path factoring from tying an unset link in this operand to the others. */
function filledIn({ expression, total }: Test): Expression {
  return total ? expression : ql.binary(ql.select(expression), "??", ql.literal(false));
}
