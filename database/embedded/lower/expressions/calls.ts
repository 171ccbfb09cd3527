// Calls of functions, operators and casts.

import type { Argument } from "../../check/typed.js";
import { operand } from "../../stdlib/define.js";
import type { Implementation } from "../../stdlib/signature.js";
import { packAll, scalarOf, unpackAll } from "../packing.js";
import { mergeOverlays } from "../relations/overlay.js";
import { expression, members, product, type Relation, single } from "../relations/relation.js";
import { inSubquery, orNull, pinnedMembers, subquery } from "../relations/subquery.js";
import { overlaysOf, packed } from "../relations/value.js";
import { eachTime, lower, type Scope } from "../scope.js";
import { typeText } from "../types.js";
import type { Call } from "./arguments.js";
import { INTRINSICS } from "./intrinsics.js";

type Templated = Exclude<Implementation, { kind: "intrinsic" }>;

/** An argument, as the rows and the packed value that a template takes. */
interface Operand extends Relation {
  readonly passing: Argument["passing"];
}

/** With `isCondition`, it matters only whether the result is true. */
export function lowerCall(call: Call, scope: Scope, isCondition = false): Relation {
  const { implementation } = call;
  if (implementation.kind === "intrinsic") return INTRINSICS[implementation.name](call, scope);
  const given = call.arguments.map((argument) => ({ argument, set: lower(argument.value, scope) }));
  const operands = given.map(({ argument, set }) => ({
    ...prepare(set, argument, implementation),
    passing: argument.passing,
  }));
  const applied = implementation.template(
    operands.map(({ value }) => operand(value.marker.sql())),
    {
      parameters: call.arguments.map(({ value }) => value.type),
      result: call.type,
      present: operands.map(({ nullable }) => !nullable),
      condition: isCondition,
    },
  );
  const isVolatile = call.volatility === "volatile" && implementation.kind === "scalar";
  const aggregated = product(operands.filter(({ passing }) => passing === "set"));
  const results = {
    ...product(operands.filter(({ passing }) => passing !== "set")),
    value: packed(typeText(call.type), expression(isVolatile ? eachTime(applied, scope) : applied, aggregated)),
    nullable: mayGiveNull(call, operands),
  };
  const overlays = mergeOverlays(given.map(({ set }) => overlaysOf(set.value)));
  return unpackAll(implementation.kind === "rows" ? expand(results) : results, call.type, scope, overlays);
}

function mayGiveNull(call: Call, operands: readonly Operand[]): boolean {
  // Testing an object's presence makes the call, and so its failure, even if nothing of the object is read.
  if (call.type.kind === "objects" || !call.cardinality.required) return true;
  return operands.some(({ nullable, passing }) => nullable && passing === "single");
}

function prepare(set: Relation, { value, passing }: Argument, implementation: Templated): Relation {
  const source = packAll(set, value.type);
  switch (passing) {
    case "single": {
      const skipsNull = implementation.kind === "rows" || (implementation.kind === "scalar" && implementation.strict);
      return skipsNull ? source : pinnedMembers(source);
    }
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
