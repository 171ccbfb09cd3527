// What must hold of an object that is written: required pointers are set, and the access policies agree.
import type { ObjectType, StoredPointer } from "../../model/model.js";
import { join, literal, type Sql, sql } from "../../sql.js";
import { raise } from "../../stdlib/raise.js";
import { postgresType } from "../../stdlib/representation.js";
import { step } from "../expressions/paths.js";
import { ruleFor } from "../objects/policies.js";
import { anyOf, hasRows, isPresent, select } from "../relations/relation.js";
import type { ObjectValue } from "../relations/value.js";
import { condition, loopOver } from "../scope.js";
import { storedPointer } from "../types.js";
import type { Draft } from "./draft.js";
import type { FrameScope } from "./frame.js";

/** The value, or a failure if it is null and the link property is required. Single pointers are `not null`. */
export function requireValue(value: Sql, property: StoredPointer, link: StoredPointer): Sql {
  return property.required ? sql`coalesce(${value}, ${missing(postgresType(property.target), property, link)})` : value;
}

function missing(type: Sql, pointer: StoredPointer, link?: StoredPointer): Sql {
  const kind = pointer.target.kind === "objects" ? "link" : "property";
  const { owner, name } = link ?? pointer;
  const place = `${link ? `link '${link.name}' of ` : ""}object type '${owner.name}'`;
  const message = `missing value for required ${kind} '${pointer.name}' of ${place}`;
  return raise(type, "MissingRequiredError", literal(message), { type: owner.name, field: name });
}

export function checkRequiredMultis({ scope, assigned }: Draft, type: ObjectType, object: ObjectValue): void {
  for (const [name, { assignment, value }] of assigned) {
    const pointer = storedPointer(type, name);
    if (!pointer?.multi || !pointer.required || assignment.operator === "+=") continue;
    const isSet =
      assignment.operator === ":="
        ? isPresent(value)
        : hasRows(step(object, [pointer], pointer.target, { ...scope, appliesPolicies: false }));
    failUnless(isSet, missing(sql`boolean`, pointer), scope);
  }
}

export function checkPolicies(
  type: ObjectType,
  kind: "insert" | "update",
  object: ObjectValue,
  scope: FrameScope,
): void {
  const rule = ruleFor(type, kind === "insert" ? "insert" : "update write", scope);
  if (!rule) return;
  const inner = loopOver(scope, rule.subject, object);
  const allowed = anyOf(rule.allow.map((policy) => condition(policy.condition, inner)));
  const refusals = [
    { test: sql`${allowed} is not true`, message: rule.allow.flatMap(({ message }) => message ?? []).join("; ") },
    ...rule.deny.map((policy) => ({ test: condition(policy.condition, inner), message: policy.message })),
  ];
  const reasons = refusals.flatMap(({ test, message }) =>
    message ? [sql`case when ${test} then ${literal(message)} end`] : [],
  );
  const violation = literal(`access policy violation on ${kind} of ${type.name}`);
  const message =
    reasons.length > 0
      ? sql`concat(${violation}, ' (' || nullif(concat_ws('; ', ${join(reasons)}), '') || ')')`
      : violation;
  const failure = raise(sql`boolean`, "AccessPolicyError", message, { type: type.name });
  failUnless(sql`${anyOf(refusals.map(({ test }) => test))} is not true`, failure, scope);
}

function failUnless(test: Sql, failure: Sql, { context, frame }: FrameScope): void {
  context.builder.check(select(sql`case when ${test} then true else ${failure} end`, frame.rows));
}
