// The objects that an `update` or a `delete` goes on to change.
import type { Typed } from "../../check/typed.js";
import { join, type Sql, sql } from "../../sql.js";
import { distinct } from "../expressions/distinct.js";
import { narrowed } from "../expressions/paths.js";
import { permits, ruleFor } from "../objects/policies.js";
import { columnIn } from "../relations/aliases.js";
import { allOf, anyOf, filtered, members, single } from "../relations/relation.js";
import type { ObjectValue } from "../relations/value.js";
import { asObject } from "../relations/value.js";
import { lower } from "../scope.js";
import { concreteTypes } from "../types.js";
import type { Draft } from "./draft.js";
import { advance, type FrameScope, keyOf } from "./frame.js";

/** A frame with a row for each source object, once, that the policies let be changed so. */
export function chooseTargets(source: Typed, kind: "update" | "delete", outer: FrameScope): Draft {
  const access = kind === "update" ? "update read" : kind;
  const set = members(lower(source, outer));
  const objects = source.cardinality.multi && mayRepeat(source) ? distinct(set, source.type) : set;
  const types = concreteTypes(source.type);
  const allowed = types.map((type) => {
    const isOfType = narrowed(single(objects.value), source.type, [type]).where;
    return sql`(${allOf([...isOfType, ...permits(type, access, objects.value, outer)])})`;
  });
  const isRestricted = types.some((type) => ruleFor(type, access, outer));
  const rows = isRestricted ? filtered(objects, anyOf(allowed)) : objects;
  const { scope, carry } = advance(outer, rows, source.cardinality.multi);
  return { kind, scope, original: asObject(carry(objects.value)), assigned: new Map() };
}

function mayRepeat(node: Typed): boolean {
  return node.kind === "select" || node.kind === "narrow" ? mayRepeat(node.source) : node.kind !== "extent";
}

/** How `update … from` and `delete … using` join the frame, and how a row of the frame learns that it was used. */
export function changedThrough(scope: FrameScope, alias: string, object: ObjectValue) {
  const key = keyOf(scope.frame, scope).marker.sql();
  const frame = join(scope.frame.rows.from.map((table) => table.sql));
  const isTarget = sql`${columnIn(alias, "id")} = ${object.marker.sql()}`;
  return {
    clauses: sql`${frame} where ${isTarget} returning ${columnIn(alias, "*")}, ${key} as "@frame"`,
    // A statement changes a row only once. `is true` has the list hashed, however short the planner takes it to be.
    wasChanged: (rows: Sql) => sql`(${key} in (select "@frame" from ${rows})) is true`,
  };
}
