// Variables, loops and branches, as long as nothing in them writes.

import type { For, Typed } from "../../check/typed.js";
import { sql } from "../../sql.js";
import { operand } from "../../stdlib/define.js";
import { lowerScalar, unpackAll } from "../packing.js";
import { collect } from "../relations/collect.js";
import { filtered, isPresent, members, type Relation, single, within } from "../relations/relation.js";
import { isAbsent, onlyIf, orNull, pinned, unionOf } from "../relations/subquery.js";
import { lazyCell, packed } from "../relations/value.js";
import { bind, bindOne, loopOver, lower, type Scope } from "../scope.js";
import { holdsObjects, typeText } from "../types.js";

export type Let = Extract<Typed, { kind: "let" }>;
export type Coalesce = Extract<Typed, { kind: "coalesce" }>;
export type Conditional = Extract<Typed, { kind: "conditional" }>;

export function isEmptySet(node: Typed): boolean {
  return node.kind === "union" && node.members.length === 0;
}

/** The elements that a loop runs over. Each is evaluated, even if the body does not read it: it may be an assertion. */
export function loopSource(node: For, scope: Scope): Relation {
  const set = lower(node.source, scope);
  if (node.optional) return pinned(orNull(set, node.source.cardinality.multi));
  const source = pinned(set);
  return members(source === set ? source : { ...source, nullable: true });
}

export function lowerFor(node: For, scope: Scope): Relation {
  const source = loopSource(node, scope);
  return within(source, lower(node.body, loopOver(scope, node.binding, source.value, source.nullable)));
}

export function lowerLet({ binding, value, body }: Let, scope: Scope): Relation {
  if (value.volatility === "immutable" || value.volatility === "stable") {
    const isComputed = value.kind === "call" && isScalar(value) && value.type.kind !== "tuple";
    if (!isComputed) return lower(body, bind(scope, binding, { kind: "inline", node: value, closure: scope }));
    // Postgres evaluates a subquery only if it is reached, and only once if it depends on no row.
    const computed = lowerScalar(value, scope);
    const marker = lazyCell(computed.type, () => sql`(select ${computed.sql()})`);
    return lower(body, bindOne(scope, binding, { kind: "packed", marker }, !computed.required));
  }
  const set = lower(value, scope);
  const { multi } = value.cardinality;
  const held = multi ? collect(set) : pinned(orNull(set, false));
  const inner = multi
    ? bind(scope, binding, { kind: "collected", value: held.value })
    : bindOne(scope, binding, held.value, held.nullable);
  return within(held, lower(body, { ...inner, frame: undefined }));
}

function isScalar(node: Typed): boolean {
  return !node.cardinality.multi && !holdsObjects(node.type);
}

export function lowerCoalesce(node: Coalesce, scope: Scope): Relation {
  const otherwise = { ...scope, frame: undefined };
  if (isScalar(node.left) && isScalar(node.right)) {
    const [left, right] = [lowerScalar(node.left, scope), lowerScalar(node.right, otherwise)];
    const value = packed(typeText(node.type), sql`coalesce(${left.sql()}, ${right.sql()})`);
    return unpackAll(single(value, !left.required && !right.required), node.type, scope);
  }
  if (isEmptySet(node.left)) return lower(node.right, otherwise);
  const left = pinned(orNull(lower(node.left, scope), node.left.cardinality.multi));
  if (isEmptySet(node.right)) return left;
  const right = onlyIf(isAbsent(left.value), lower(node.right, otherwise));
  return within(left, unionOf(filtered(single(left.value), isPresent(left.value)), right));
}

export function lowerConditional(node: Conditional, scope: Scope): Relation {
  const tests = lower(node.condition, scope);
  const inner = { ...scope, frame: undefined };
  if (isScalar(node.consequent) && isScalar(node.alternative)) {
    const [yes, no] = [lowerScalar(node.consequent, inner), lowerScalar(node.alternative, inner)];
    const chosen = sql`case ${operand(tests.value.marker.sql())} when true then ${yes.sql()} when false then ${no.sql()} end`;
    const nullable = tests.nullable || !yes.required || !no.required;
    return unpackAll({ ...tests, value: packed(typeText(node.type), chosen), nullable }, node.type, scope);
  }
  const source = pinned(tests);
  const [first, ...others] = branchesOf(node, source).map(({ test, branch }) => onlyIf(test, lower(branch, inner)));
  return within(source, first ? unionOf(first, ...others) : lower(node.consequent, inner));
}

/** The branches that can yield something, each with the test that chooses it. */
export function branchesOf({ consequent, alternative }: Conditional, { value }: Relation) {
  const branches = [
    { test: value.marker.sql(), branch: consequent },
    { test: sql`not ${value.marker.sql()}`, branch: alternative },
  ];
  return branches.filter(({ branch }) => !isEmptySet(branch));
}
