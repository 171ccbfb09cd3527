// Filters. Postgres tests conditions in any order, so one that can fail could run on an object that an access policy
// hides, and its failure would tell of that object. Such a condition waits behind a fence; the rest can use indexes.
import type { Binding, Typed } from "../../check/typed.js";
import { nodesOf } from "../../check/walk.js";
import { filtered, type Relation } from "../relations/relation.js";
import { FENCE, inSubquery } from "../relations/subquery.js";
import { condition, loopOver, type Scope } from "../scope.js";
import { concreteTypes } from "../types.js";

const NEVER_FAIL = new Set(
  ["=", "!=", "?=", "?!=", "<", "<=", ">", ">=", "and", "or", "not", "in", "exists", "distinct", "++"].concat(
    ["any", "all", "count", "len", "array_unpack", "str_lower", "str_upper"].map((name) => `std::${name}`),
  ),
);

export function applyFilter(source: Relation, binding: Binding, filter: Typed, from: Typed, scope: Scope): Relation {
  const keep = (set: Relation, tests: readonly Typed[], outer: Scope) =>
    filtered(set, ...tests.map((test) => condition(test, loopOver(outer, binding, set.value))));
  const tests = conjuncts(filter);
  const risky = scope.appliesPolicies ? tests.filter(canFail) : [];
  const safe = tests.filter((test) => !risky.includes(test));
  const kept = keep(source, safe, scope);
  if (risky.length === 0) return kept;
  const fenced = readsTypeWithPolicies(from) ? inSubquery(kept, { tail: FENCE }) : kept;
  return keep(fenced, risky, { ...scope, fencesPolicies: true });
}

function conjuncts(node: Typed): Typed[] {
  return node.kind === "call" && node.name === "and" ? node.arguments.flatMap(({ value }) => conjuncts(value)) : [node];
}

/** A call on constants and parameters alone fails for all objects or for none. */
function canFail(test: Typed): boolean {
  const readsData = (node: Typed) => [...nodesOf(node)].some(({ kind }) => kind === "reference" || kind === "extent");
  return [...nodesOf(test)].some(
    (node) => node.kind === "element" || (node.kind === "call" && !NEVER_FAIL.has(node.name) && readsData(node)),
  );
}

function readsTypeWithPolicies(source: Typed): boolean {
  return [...nodesOf(source)].some(({ type }) => concreteTypes(type).some(({ policies }) => policies.length > 0));
}
