// Translates the tests on one value: `{gte: 1990, lt: 2000}`.

import * as ql from "../../edgeql/build.js";
import type { BinaryOperator, Expression } from "../../edgeql/tree.js";
import { isJsonList, type Json } from "../../schema/json.js";
import { carrierOf, isTemporal, scalar, type ValueType } from "../../schema/values.js";
import { refusal } from "../errors.js";
import type { Entry, Input } from "../input/input.js";
import { isWholeTemporal } from "../input/temporal.js";
import { COSTS, type Translation } from "../translation.js";
import { type Condition, every, exists, some } from "./conditions.js";

export interface Operand {
  /** At most one value. */
  readonly value: Expression;
  readonly type: ValueType;
  /** It is known to be there. */
  readonly isSet: boolean;
}

const OPERATORS: Readonly<Record<string, BinaryOperator>> = {
  eq: "=",
  neq: "!=",
  gt: ">",
  gte: ">=",
  lt: "<",
  lte: "<=",
  like: "like",
  ilike: "ilike",
};

/** Where the tests together have the truth value `wanted`. A test against null has neither. */
export function compare(operand: Operand, tests: Input, wanted: boolean, translation: Translation): Condition {
  const conditions = tests.entries.map((test): Condition => {
    translation.spend(COSTS.test);
    if (test.input.isNull) return false;
    if (test.name === "exists") return exists(operand.value, test.input.choice === wanted);
    const expression = comparison(operand, test, translation);
    return {
      expression: wanted ? expression : ql.unary("not", expression),
      total: operand.isSet,
      mayFail: test.name === "matches",
    };
  });
  return (wanted ? every : some)(conditions);
}

/** A number that a property could not hold is still a fair thing to compare it with. */
export function comparedAs(type: ValueType): ValueType {
  return carrierOf(type) === "Int" ? scalar("std::int64") : type;
}

function comparison({ value, type }: Operand, { name, input }: Entry, translation: Translation): Expression {
  const isWhole = (text: Json | undefined) =>
    type.kind === "scalar" && typeof text === "string" && isWholeTemporal(type.base, text);
  if (name === "in") {
    // A part of a date equals no date.
    const whole = (list: Json | undefined) => (isTemporal(type) && isJsonList(list) ? list.filter(isWhole) : list);
    const list = translation.value(input, { kind: "array", element: comparedAs(type) }, whole);
    return ql.binary(value, "in", ql.call("std::array_unpack", list));
  }
  const operator = OPERATORS[name];
  const isPattern = !operator || operator === "like" || operator === "ilike";
  if (!isPattern && (!isTemporal(type) || input.decide(isWhole))) {
    return ql.binary(value, operator, translation.value(input, comparedAs(type)));
  }
  const text = isTemporal(type) ? ql.cast(ql.type("std::str"), value) : value;
  const given = translation.value(input, scalar("std::str"), (pattern) => {
    // Postgres would complain only once a row has matched up to there, and so tell what that row holds.
    if (!isPattern || !endsInEscape(String(pattern))) return pattern;
    throw refusal("INVALID_VALUE", `Invalid value for ${input.path}: a pattern must not end with a lone backslash`);
  });
  return operator ? ql.binary(text, operator, given) : ql.call("std::re_test", given, text);
}

function endsInEscape(pattern: string): boolean {
  let backslashes = 0;
  while (pattern.at(-1 - backslashes) === "\\") backslashes++;
  return backslashes % 2 === 1;
}
