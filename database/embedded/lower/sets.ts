// The functions of the standard library that work on whole sets, or that must keep the structure of their values.
import type { Typed } from "../check/typed.js";
import type { Type } from "../model/types.js";
import { cast, join, literal, type Sql, sql, trusted } from "../sql.js";
import { nth } from "../stdlib/define.js";
import { type ErrorClass, raise } from "../stdlib/raise.js";
import { identity, sortKeys } from "../stdlib/representation.js";
import type { Intrinsic } from "../stdlib/signature.js";
import { sequenceOf } from "../storage/layout.js";
import { columnIn, freshAlias } from "./aliases.js";
import { aggregateArray, arrayElements } from "./arrays.js";
import { mapValue } from "./combine.js";
import { jsonOfEach } from "./json.js";
import { lowerScalar, pack, packAll, tupleOf, unpack } from "./packing.js";
import {
  expression,
  filtered,
  hasRows,
  isPlain,
  isPresent,
  members,
  operand,
  type Relation,
  select,
  single,
  within,
} from "./relation.js";
import { typeText } from "./rows.js";
import { lower, type Scope } from "./scope.js";
import { FENCE, isAbsent, lateral, orNull, pinned, solid, subquery, wrapped } from "./subquery.js";
import { type Cell, cell, overlaysOf, packed } from "./value.js";

export type Call = Extract<Typed, { kind: "call" }>;

const argument = (call: Call, index = 0) => nth(call.arguments, index).value;
const lowerArgument = (call: Call, scope: Scope, index = 0) => lower(argument(call, index), scope);

export const INTRINSICS: Readonly<Record<Intrinsic, (call: Call, scope: Scope) => Relation>> = {
  count(call, scope) {
    const set = lowerArgument(call, scope);
    const inner = subquery(set);
    const counted = set.nullable || set.value.kind === "packed" ? inner.expose(set.value.marker).sql() : sql`*`;
    return single(packed("int8", expression(sql`count(${counted})`, inner)));
  },
  exists(call, scope) {
    const set = members(lowerArgument(call, scope));
    return single(packed("boolean", sql`(${hasRows(set)} is true)`));
  },
  distinct: (call, scope) => distinct(lowerArgument(call, scope), call.type),
  in(call, scope) {
    const { type } = argument(call);
    const sought = solid(packAll(lowerArgument(call, scope), type));
    const set = solid(lowerArgument(call, scope, 1));
    const found = sql`(${operand(identityOf(sought, type))} in (${select(identityOf(set, type), set)}))`;
    return { ...sought, value: packed("boolean", found) };
  },
  except: (call, scope) => setOperation("except all", call, scope),
  intersect: (call, scope) => setOperation("intersect all", call, scope),
  enumerate(call, scope) {
    const numbered = withWindow(wrapped(solid(lowerArgument(call, scope))), sql`row_number() over () - 1`);
    return { ...numbered.set, value: tupleOf([{ kind: "packed", marker: numbered.cell }, numbered.set.value]) };
  },
  array_agg: (call, scope) => aggregateArray(lowerArgument(call, scope), call.type),
  array_unpack(call, scope) {
    const arrays = lowerArgument(call, scope);
    return within(arrays, arrayElements(arrays.value, argument(call).type, scope));
  },
  assert_single(call, scope) {
    const counted = withWindow(solid(lowerArgument(call, scope)), sql`count(*) over ()`);
    const failure = failureOf(
      call,
      scope,
      "CardinalityViolationError",
      "more than one element returned by an expression",
    );
    return failingIf(sql`${counted.cell.sql()} > 1`, failure, counted.set);
  },
  assert_exists(call, scope) {
    const set = pinned(orNull(lowerArgument(call, scope), argument(call).cardinality.multi));
    if (!set.nullable) return set;
    const failure = failureOf(call, scope, "CardinalityViolationError", "expression returned an empty set");
    return { ...failingIf(isAbsent(set.value), failure, set), nullable: false };
  },
  assert_distinct(call, scope) {
    const source = wrapped(solid(lowerArgument(call, scope)));
    if (isFree(call.type)) return source;
    // Counting sorts the rows, so they are numbered to be put back in order.
    const numbered = withWindow(source, sql`row_number() over ()`);
    const copies = sql`count(*) over (partition by ${identityOf(numbered.set, call.type)})`;
    const counted = withWindow(numbered.set, copies, sql`order by ${numbered.cell.sql()}`);
    const failure = failureOf(
      call,
      scope,
      "ConstraintViolationError",
      "expression returned a set with duplicate elements",
    );
    return failingIf(sql`${counted.cell.sql()} > 1`, failure, counted.set);
  },
  min: (call, scope) => extreme("asc", call, scope),
  max: (call, scope) => extreme("desc", call, scope),
  to_json(call, scope) {
    const { rows, text } = jsonOfEach(lowerArgument(call, scope), argument(call).type, scope);
    return { ...rows, value: packed("jsonb", cast(text, sql`jsonb`)) };
  },
  sequence_next(call) {
    if (call.type.kind !== "scalar") throw new TypeError("a sequence is a scalar type");
    return single(packed("int8", sql`nextval(${sequenceOf(call.type)})`));
  },
};

function isFree(type: Type): boolean {
  return type.kind === "objects" && type.members.length === 0;
}

function identityOf({ value }: Relation, type: Type): Sql {
  return identity(pack(value, type), type);
}

export function distinct(set: Relation, type: Type): Relation {
  // No free object equals another.
  if (isFree(type) || isPlain(set)) return set;
  const source = wrapped(solid(set));
  return wrapped(source, { head: sql`distinct on (${identityOf(source, type)}) ` });
}

function withWindow(source: Relation, window: Sql, tail?: Sql): { readonly set: Relation; readonly cell: Cell } {
  const { from, expose } = subquery(source, { tail });
  const set = { from, where: [], value: mapValue(source.value, expose), nullable: false };
  return { set, cell: expose(cell("int8", window)) };
}

function failureOf(call: Call, scope: Scope, errorClass: ErrorClass, reason: string): Sql {
  const name = call.implementation.kind === "intrinsic" ? call.implementation.name : "assert";
  const standard = literal(`${name} violation: ${reason}`);
  const given = call.arguments[1] && lowerScalar(call.arguments[1].value, scope).sql();
  return raise(sql`boolean`, errorClass, given ? sql`coalesce(${given}, ${standard})` : standard);
}

/** As a condition, the test runs even if the values are not read; behind a fence, before any filter from outside. */
function failingIf(test: Sql, failure: Sql, set: Relation): Relation {
  return wrapped(filtered(set, sql`case when ${test} then ${failure} else true end`), { tail: FENCE });
}

function setOperation(operator: string, call: Call, scope: Scope): Relation {
  const [left, right] = [solid(lowerArgument(call, scope)), solid(lowerArgument(call, scope, 1))];
  const sides = [left, right].map((side, index) => {
    return select(sql`${pack(side.value, argument(call, index).type)} as element`, side);
  });
  const alias = freshAlias();
  const from = [lateral(join(sides, ` ${operator} `), alias)];
  const element = cell(typeText(call.type), columnIn(alias, "element"));
  return { from, where: [], value: unpack(element, call.type, scope, overlaysOf(left.value)), nullable: false };
}

function extreme(direction: string, call: Call, scope: Scope): Relation {
  const source = wrapped(lowerArgument(call, scope));
  const keys = sortKeys(pack(source.value, call.type), call.type).map((key) => sql`${key} ${trusted(direction)}`);
  const present = source.nullable ? filtered(source, isPresent(source.value)) : source;
  return wrapped({ ...present, nullable: false }, { tail: sql`order by ${join(keys)} limit 1` });
}
