// The functions of the standard library that work on whole sets, or that must keep the structure of their values.

import { cast, join, sql, trusted } from "../../sql.js";
import { sortKeys } from "../../stdlib/comparison.js";
import { operand } from "../../stdlib/define.js";
import type { Intrinsic } from "../../stdlib/signature.js";
import { sequenceOf } from "../../storage/layout.js";
import { pack, packAll, tupleOf, unpack } from "../packing.js";
import { columnIn, freshAlias } from "../relations/aliases.js";
import {
  expression,
  filtered,
  isNonEmpty,
  isPresent,
  type Relation,
  select,
  single,
  within,
} from "../relations/relation.js";
import { inSubquery, lateral, pinnedMembers, subquery, withWindow } from "../relations/subquery.js";
import { cell, overlaysOf, packed } from "../relations/value.js";
import { eachTime, type Scope } from "../scope.js";
import { typeText } from "../types.js";
import { argument, type Call, lowerArgument } from "./arguments.js";
import { aggregateArray, arrayElements } from "./arrays.js";
import { assertDistinct, assertExists, assertSingle } from "./assertions.js";
import { distinct, identityOf } from "./distinct.js";
import { jsonOfEach } from "./json.js";

export const INTRINSICS: Readonly<Record<Intrinsic, (call: Call, scope: Scope) => Relation>> = {
  count(call, scope) {
    const set = packAll(lowerArgument(call, scope), argument(call).type);
    const inner = subquery(set);
    const counted = set.nullable || set.value.kind === "packed" ? inner.expose(set.value.marker).sql() : sql`*`;
    return single(packed("int8", expression(sql`count(${counted})`, inner)));
  },
  exists: (call, scope) => single(packed("boolean", isNonEmpty(lowerArgument(call, scope)))),
  distinct: (call, scope) => distinct(lowerArgument(call, scope), call.type),
  in(call, scope) {
    const { type } = argument(call);
    const sought = pinnedMembers(packAll(lowerArgument(call, scope), type));
    const set = pinnedMembers(lowerArgument(call, scope, 1));
    const found = sql`(${operand(identityOf(sought, type))} in (${select(identityOf(set, type), set)}))`;
    return { ...sought, value: packed("boolean", found) };
  },
  except: (call, scope) => setOperation("except all", call, scope),
  intersect: (call, scope) => setOperation("intersect all", call, scope),
  enumerate(call, scope) {
    const numbered = withWindow(inSubquery(pinnedMembers(lowerArgument(call, scope))), sql`row_number() over () - 1`);
    return { ...numbered.set, value: tupleOf([{ kind: "packed", marker: numbered.cell }, numbered.set.value]) };
  },
  array_agg: (call, scope) => aggregateArray(lowerArgument(call, scope), call.type),
  array_unpack(call, scope) {
    const arrays = lowerArgument(call, scope);
    return within(arrays, arrayElements(arrays.value, argument(call).type, scope));
  },
  assert_single: assertSingle,
  assert_exists: assertExists,
  assert_distinct: assertDistinct,
  min: (call, scope) => extreme("asc", call, scope),
  max: (call, scope) => extreme("desc", call, scope),
  to_json(call, scope) {
    const { rows, text } = jsonOfEach(lowerArgument(call, scope), argument(call).type, scope);
    return { ...rows, value: packed("jsonb", cast(text, sql`jsonb`)) };
  },
  sequence_next(call, scope) {
    if (call.type.kind !== "scalar") throw new TypeError("a sequence is a scalar type");
    return single(packed("int8", eachTime(sql`nextval(${sequenceOf(call.type)})`, scope)));
  },
};

function setOperation(operator: string, call: Call, scope: Scope): Relation {
  const [left, right] = [pinnedMembers(lowerArgument(call, scope)), pinnedMembers(lowerArgument(call, scope, 1))];
  const sides = [left, right].map((side, index) => {
    return select(sql`${pack(side.value, argument(call, index).type)} as element`, side);
  });
  const alias = freshAlias();
  const from = [lateral(join(sides, ` ${operator} `), alias)];
  const element = cell(typeText(call.type), columnIn(alias, "element"));
  return { from, where: [], value: unpack(element, call.type, scope, overlaysOf(left.value)), nullable: false };
}

function extreme(direction: string, call: Call, scope: Scope): Relation {
  const source = inSubquery(lowerArgument(call, scope));
  const keys = sortKeys(pack(source.value, call.type), call.type).map((key) => sql`${key} ${trusted(direction)}`);
  const present = source.nullable ? filtered(source, isPresent(source.value)) : source;
  return inSubquery({ ...present, nullable: false }, { tail: sql`order by ${join(keys)} limit 1` });
}
