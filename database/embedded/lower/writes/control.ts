// Variables, loops and branches that have a write inside.
import type { For, Typed } from "../../check/typed.js";
import { type Sql, sql } from "../../sql.js";
import {
  branchesOf,
  type Coalesce,
  type Conditional,
  isEmptySet,
  type Let,
  loopSource,
} from "../expressions/control.js";
import { type Evaluated, open } from "../relations/collect.js";
import { hasRows, members, type Relation, single } from "../relations/relation.js";
import { pinnedMembers, unionOf } from "../relations/subquery.js";
import { bind, bindOne, lower, type Scope } from "../scope.js";
import { advance, type FrameScope, gather, inFrame, type Yield } from "./frame.js";

export function lowerWritingFor(node: For & Typed, scope: Scope): Relation {
  const outer = inFrame(scope, node);
  const source = loopSource(node, outer);
  const loop = advance(outer, source, node.source.cardinality.multi);
  const set = lower(node.body, bindOne(loop.scope, node.binding, loop.carry(source.value), source.nullable));
  return open(gather(outer, node.cardinality.multi, { scope: loop.scope, set }));
}

export function lowerWritingLet(node: Let, scope: Scope): Relation {
  return lower(node.body, bind(scope, node.binding, evaluate(node.value, inFrame(scope, node))));
}

export function lowerWritingCoalesce(node: Coalesce, scope: Scope): Relation {
  if (isEmptySet(node.left)) return lower(node.right, scope);
  const outer = inFrame(scope, node);
  const left = evaluate(node.left, outer);
  const right = branch(sql`${hasRows(members(open(left)))} is not true`, node.right, outer);
  // The side that is empty must have no row, or a single value would come as two rows.
  return unionOf(pinnedMembers(open(left)), pinnedMembers(open(gather(outer, node.right.cardinality.multi, right))));
}

export function lowerWritingConditional(node: Conditional, scope: Scope): Relation {
  const outer = inFrame(scope, node);
  const tests = lower(node.condition, outer);
  const loop = advance(outer, tests, node.condition.cardinality.multi);
  const branches = branchesOf(node, single(loop.carry(tests.value)));
  const [first, ...others] = branches.map(({ test, branch: taken }) => branch(test, taken, loop.scope));
  if (!first) throw new TypeError("a conditional that writes has a branch that does");
  return open(gather(outer, node.cardinality.multi, first, ...others));
}

function evaluate(node: Typed, scope: FrameScope): Evaluated {
  return gather(scope, node.cardinality.multi, { scope, set: lower(node, scope) });
}

function branch(test: Sql, node: Typed, outer: FrameScope): Yield {
  const { scope } = advance(outer, { from: [], where: [test] }, false);
  return { scope, set: lower(node, scope) };
}
