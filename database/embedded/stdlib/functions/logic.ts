// Comparison of values of any type, and the boolean operators.
import type { Type } from "../../model/types.js";
import { join, once, type Sql, sql, trusted } from "../../sql.js";
import { identity, sortKeys } from "../comparison.js";
import { fill, nth, scalar } from "../define.js";
import type { CallTypes, Family, Template } from "../signature.js";

const INTEGERS = ["int16", "int32", "int64"];

// Integers of two sizes are compared as they are, since a cast of a column would hide its index.
const OPERANDS = [
  ["anytype", "anytype"],
  ["BaseObject", "BaseObject"],
  ...INTEGERS.flatMap((left) => INTEGERS.map((right) => [left, right])),
];

function identities(args: readonly Sql[], { parameters }: CallTypes): Sql[] {
  return args.map((argument, index) => identity(argument, nth(parameters, index)));
}

function equality(operator: string): Template {
  return (args, types) => fill(`$1 ${operator} $2`, ...identities(args, types));
}

/** `is not distinct from` uses no index, so it is kept for when nothing plainer is right. */
const sameOrBothEmpty: Template = (args, types) => {
  const { present = [], condition } = types;
  const isPlain = (present[0] && present[1]) || (condition && (present[0] || present[1]));
  if (isPlain) return equality("=")(args, types);
  const operands = identities(args, types);
  const isCheap = operands.every((value) => value.atomic);
  return fill(
    condition && isCheap ? "$1 = $2 or ($1 is null and $2 is null)" : "$1 is not distinct from $2",
    ...operands,
  );
};

function ordering(operator: string): Template {
  return (args, { parameters }) =>
    withKey(nth(args, 0), nth(parameters, 0), (left) =>
      withKey(nth(args, 1), nth(parameters, 1), (right) => sql`(${left} ${trusted(operator)} ${right})`),
    );
}

function withKey(value: Sql, type: Type, use: (key: Sql) => Sql): Sql {
  const keyOf = (packed: Sql) => sql`(${join(sortKeys(packed, type))})`;
  return type.kind === "tuple" ? once(value, (tuple) => use(keyOf(tuple))) : use(keyOf(value));
}

// SQL's `false and null` is false, and its `true or null` true. In EdgeQL an empty operand gives an empty result.
const and: Template = (args, { present, condition }) =>
  fill(condition || (present?.[0] && present[1]) ? "$1 and $2" : "($1::int4 & $2::int4)::bool", ...args);

const or: Template = (args, { present }) =>
  fill(present?.[0] && present[1] ? "$1 or $2" : "($1::int4 | $2::int4)::bool", ...args);

export const logic: Family = {
  signatures: [
    ...OPERANDS.flatMap(([left, right]) => {
      const strict = `(l: ${left}, r: ${right}) -> bool`;
      const optional = `(l: optional ${left}, r: optional ${right}) -> bool`;
      return [
        scalar(`=${strict}`, equality("=")),
        scalar(`!=${strict}`, equality("<>")),
        scalar(`?=${optional}`, sameOrBothEmpty),
        scalar(`?!=${optional}`, equality("is distinct from")),
        ...["<", "<=", ">", ">="].map((operator) => scalar(operator + strict, ordering(operator))),
      ];
    }),
    scalar("and(a: bool, b: bool) -> bool", and),
    scalar("or(a: bool, b: bool) -> bool", or),
    scalar("not(v: bool) -> bool", "not $1"),
  ],
  support: [],
};
