// `update`. The assignments are evaluated once, and then each concrete type has its own rewrites and its own write.
import type { Typed, Update } from "../../check/typed.js";
import type { ObjectType, StoredPointer } from "../../model/model.js";
import { join, literal, sql } from "../../sql.js";
import { raise } from "../../stdlib/raise.js";
import { tableOf } from "../../storage/layout.js";
import { narrowed } from "../expressions/paths.js";
import { emptySet, tupleOf } from "../packing.js";
import { aliased, freshAlias } from "../relations/aliases.js";
import { open, uncollect } from "../relations/collect.js";
import { filtered, members, type Relation, select, single, within } from "../relations/relation.js";
import type { ObjectValue } from "../relations/value.js";
import { bindOne, type Scope } from "../scope.js";
import { concreteTypes, storedPointer } from "../types.js";
import { checkPolicies, checkRequiredMultis } from "./checks.js";
import { columnValues } from "./columns.js";
import { advanceDraft, applyStage, type Draft } from "./draft.js";
import { gather, inFrame, store, type Yield } from "./frame.js";
import { withMultiChanges, writeMultiChanges } from "./multi.js";
import { changedThrough, chooseTargets } from "./targets.js";

export function lowerUpdate(node: Update & Typed, scope: Scope): Relation {
  const outer = inFrame(scope, node);
  const types = concreteTypes(node.source.type);
  const targets = chooseTargets(node.source, "update", outer);
  const assigned = applyStage(targets, node.stage, targets.original, types);
  const [first, ...others] = types.map((type) => {
    const ofType =
      types.length > 1
        ? advanceDraft(assigned, narrowed(single(assigned.original), node.source.type, [type]))
        : assigned;
    return write(rewritten(ofType, type, node), type);
  });
  return first ? open(gather(outer, node.cardinality.multi, first, ...others)) : emptySet(node.type, scope);
}

function rewritten(draft: Draft, type: ObjectType, node: Update): Draft {
  const rewrites = node.rewrites.get(type);
  if (!rewrites) return draft;
  const scope = bindOne(draft.scope, node.stage.subject, draft.original);
  return applyStage({ ...draft, scope }, rewrites, withMultiChanges(draft, type).object, [type]);
}

function write(draft: Draft, type: ObjectType): Yield {
  const { scope } = draft;
  const { builder } = scope.context;
  const { object, changes } = withMultiChanges(draft, type);
  const pointers = [...draft.assigned.keys()].flatMap((name) => storedPointer(type, name) ?? []);
  checkRequiredMultis(draft, type, object);
  for (const pointer of pointers) checkTargetType(draft, pointer);
  checkPolicies(type, "update", object, scope);

  const row = updateRow(draft, type, object, pointers);
  const overlays = row ? [{ kind: "update", type, rows: row.rows, assigned: pointers } as const] : [];
  builder.overlays.push(...overlays);
  writeMultiChanges(draft, changes);

  const updated = { ...object, overlays: [...object.overlays, ...overlays] };
  const set = filtered(single(updated), ...(row ? [row.wasWritten] : []));
  const objects = store({ scope, set: { ...set, value: tupleOf([draft.original, updated]) } });
  builder.changes.push({ kind: "update", type, objects });
  return { scope, set };
}

function updateRow({ scope }: Draft, type: ObjectType, object: ObjectValue, pointers: readonly StoredPointer[]) {
  const columns = columnValues(object, pointers);
  if (columns.length === 0) return undefined;
  const alias = freshAlias();
  const frame = changedThrough(scope, alias, object);
  const settings = join(columns.map(({ name, value }) => sql`${name} = ${value}`));
  const rows = scope.context.builder.write(
    sql`update ${aliased(tableOf(type), alias)} set ${settings} from ${frame.clauses}`,
  );
  return { rows, wasWritten: frame.wasChanged(rows) };
}

/** An update of an ancestor may offer a target that a subtype's overloaded link does not take. */
function checkTargetType({ scope, assigned }: Draft, link: StoredPointer): void {
  const held = assigned.get(link.name);
  if (!held || held.assignment.operator === "-=") return;
  const offered = held.assignment.value.type;
  const refused = concreteTypes(offered).filter((type) => !concreteTypes(link.target).includes(type));
  if (refused.length === 0) return;
  const targets = narrowed(held.multi ? uncollect(held.value) : single(held.value, true), offered, refused);
  const message = literal(`invalid target for link '${link.name}' of object type '${link.owner.name}'`);
  const failure = raise(sql`boolean`, "InvalidLinkTargetError", message, { type: link.owner.name, field: link.name });
  scope.context.builder.check(select(failure, within(scope.frame.rows, members(targets))));
}
