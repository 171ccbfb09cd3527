// Access policies, as conditions on an object.
import type { AccessRule } from "../../check/typed.js";
import type { Access, ObjectType } from "../../model/model.js";
import { type Sql, sql } from "../../sql.js";
import { anyOf } from "../relations/relation.js";
import type { Value } from "../relations/value.js";
import { condition, loopOver, type Scope } from "../scope.js";

/** The conditions under which the type's policies grant that access. */
export function permits(type: ObjectType, access: Access, object: Value, scope: Scope): Sql[] {
  const rule = ruleFor(type, access, scope);
  if (!rule) return [];
  const inner = loopOver(scope, rule.subject, object);
  const denied = rule.deny.map((policy) => sql`${condition(policy.condition, inner)} is not true`);
  return [anyOf(rule.allow.map((policy) => condition(policy.condition, inner))), ...denied];
}

export function ruleFor(type: ObjectType, access: Access, scope: Scope): AccessRule | undefined {
  return scope.appliesPolicies ? scope.context.rules.policy(type, access) : undefined;
}
