// Types the access policies and triggers that lowering applies.

import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Access, ObjectType, Policy, Trigger } from "../../model/model.js";
import { std } from "../../model/standard.js";
import { contains, objectsOf } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { type Context, checkCode } from "../scope.js";
import type { AccessRule, Binding, Rules, TriggerRule, Typed } from "../typed.js";
import { anyDeterminate, coerce } from "../types/conversions.js";
import { checkCondition } from "./constraints.js";
import { requireStable } from "./definitions.js";
import { Memo } from "./memo.js";

const GUARDED: Binding = { name: "__subject__" };

const conditions = new Memo<Policy, Typed>();
const actions = new Memo<Trigger, TriggerRule>();

export function policyCondition(context: Context, policy: Policy): Typed {
  const what = `access policy '${policy.name}' of object type '${policy.owner.name}'`;
  return conditions.get(policy, what, () => {
    const subject = { value: nodes.reference(GUARDED, objectsOf(policy.owner)), anchor: GUARDED.name };
    const setting = { subject, readOnly: "in an access policy", unrestricted: true };
    const parts = [policy.when, policy.using].flatMap((code) => {
      if (!code) return [];
      const title = `the condition of ${what}`;
      const condition = requireStable(checkCondition(context, code, setting, title), title, code);
      const refuse = (found: string, hint: string) =>
        errorAt(SchemaDefinitionError, `possibly ${found} returned by ${title}`, code.expression, hint);
      if (condition.cardinality.multi) throw refuse("more than one element", "wrap it in any()");
      if (!condition.cardinality.required) throw refuse("an empty set", "use '?=' or '?? false'");
      return [condition];
    });
    return nodes.unrestricted(nodes.allOf(parts));
  });
}

function accessRule(context: Context, type: ObjectType, access: Access): AccessRule | undefined {
  if (type.policies.length === 0) return undefined;
  const having = (effect: Policy["effect"]) =>
    type.policies
      .filter((policy) => policy.effect === effect && policy.accesses.includes(access))
      .map((policy) => ({ condition: policyCondition(context, policy), message: policy.message }));
  return { subject: GUARDED, allow: having("allow"), deny: having("deny") };
}

export function triggerRule(context: Context, trigger: Trigger): TriggerRule {
  return actions.get(trigger, `trigger '${trigger.name}'`, () => {
    const rule = { old: { name: "__old__" }, new: { name: "__new__" } };
    const available = [
      ...(trigger.kinds.includes("insert") ? [] : [rule.old]),
      ...(trigger.kinds.includes("delete") ? [] : [rule.new]),
    ];
    const cardinality = trigger.scope === "each" ? nodes.ONE : nodes.MANY;
    const anchors = new Map(
      available.map((binding) => [binding.name, nodes.reference(binding, objectsOf(trigger.owner), cardinality)]),
    );
    const found = checkCode(context, trigger.action, { anchors, exposed: true });
    const action = withShapesEvaluated(coerce(found, anyDeterminate(found.type), trigger));
    if (!trigger.when) return { ...rule, action };
    const setting = { anchors, readOnly: "in a trigger's condition" };
    const when = checkCondition(context, trigger.when, setting, `the condition of trigger '${trigger.name}'`);
    const onceIfTrue = nodes.where(nodes.truth(true), () => when);
    return { ...rule, action: nodes.loop({ name: "fired" }, onceIfTrue, action) };
  });
}

/** Nothing reads a trigger's result, but an assertion in its shape must still run. */
function withShapesEvaluated(action: Typed): Typed {
  const isShaped = contains(action.type, (part) => part.kind === "objects" && part.view !== undefined);
  return isShaped ? nodes.intrinsic("to_json", [nodes.single(action)], std.json) : action;
}

export function rulesOf(context: Context): Rules {
  return {
    policy: (type, access) => accessRule(context, type, access),
    trigger: (trigger) => triggerRule(context, trigger),
  };
}
