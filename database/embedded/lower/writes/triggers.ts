// Triggers run in the same statement, in rounds: each round sees all the writes before it, and may start another.
import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { TriggerRule } from "../../check/typed.js";
import type { Trigger } from "../../model/model.js";
import type { Change } from "../builder.js";
import { discard } from "../expressions/json.js";
import { elementOf } from "../packing.js";
import { open } from "../relations/collect.js";
import { type Relation, within } from "../relations/relation.js";
import { unionOf } from "../relations/subquery.js";
import type { Value } from "../relations/value.js";
import { asObject } from "../relations/value.js";
import { bind, bindOne, lower } from "../scope.js";
import { advance, type FrameScope, store } from "./frame.js";

export function fireTriggers(root: FrameScope): void {
  const { builder } = root.context;
  const fired = new Set<Trigger>();
  for (let handled = 0; handled < builder.changes.length; ) {
    const changes = builder.changes.slice(handled);
    handled = builder.changes.length;
    const scope = { ...root, overlays: builder.overlays.map((overlay) => ({ ...overlay, settled: true })) };
    const due = new Set(changes.flatMap(({ type, kind }) => type.triggers.filter(({ kinds }) => kinds.includes(kind))));
    for (const trigger of due) {
      if (fired.has(trigger)) {
        const reason = `trigger '${trigger.name}' of object type '${trigger.owner.name}' would need to be executed in multiple stages`;
        throw errorAt(QueryError, reason, trigger);
      }
      fired.add(trigger);
      fire(trigger, changes, scope);
    }
  }
}

function fire(trigger: Trigger, changes: readonly Change[], scope: FrameScope): void {
  const [first, ...others] = changes
    .filter((change) => trigger.kinds.includes(change.kind) && change.type.triggers.includes(trigger))
    .map((change) => open(change.objects));
  if (!first) return;
  const rule = scope.context.rules.trigger(trigger);
  const pairs = unionOf(first, ...others);
  const inner = trigger.scope === "each" ? forEach(pairs, rule, scope) : forAll(pairs, rule, scope);
  discard(within(inner.frame.rows, lower(rule.action, inner)), rule.action.type, inner);
}

function forEach(pairs: Relation, rule: TriggerRule, outer: FrameScope): FrameScope {
  const { scope, carry } = advance(outer, pairs, true);
  const pair = carry(pairs.value);
  return bindOne(bindOne(scope, rule.old, elementOf(pair, 0)), rule.new, newObject(pair, scope));
}

function forAll(pairs: Relation, rule: TriggerRule, scope: FrameScope): FrameScope {
  const before = store({ scope, set: { ...pairs, value: elementOf(pairs.value, 0) } });
  const after = store({ scope, set: { ...pairs, value: newObject(pairs.value, scope) } });
  return bind(bind(scope, rule.old, before), rule.new, after);
}

/** Paths from `__new__` see all that the statement wrote, and those from `__old__` none of it. */
function newObject(pair: Value, { overlays }: FrameScope): Value {
  return { ...asObject(elementOf(pair, 1)), overlays: overlays.map((overlay) => ({ ...overlay, settled: false })) };
}
