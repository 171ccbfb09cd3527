// `insert`, with `unless conflict`.
import type { Conflict, Insert, Stage, Typed } from "../../check/typed.js";
import { mentions } from "../../check/walk.js";
import type { ObjectType } from "../../model/model.js";
import { cast, join, literal, sql } from "../../sql.js";
import { tableOf } from "../../storage/layout.js";
import { tupleOf } from "../packing.js";
import { open } from "../relations/collect.js";
import { hasRows, members, ONE_ROW, type Relation, select, single, within } from "../relations/relation.js";
import { cell, type ObjectValue } from "../relations/value.js";
import { bindOne, lower, type Scope } from "../scope.js";
import { concreteTypes, storedPointer } from "../types.js";
import { checkPolicies, checkRequiredMultis } from "./checks.js";
import { columnValues } from "./columns.js";
import { advanceDraft, applyStage, type Draft } from "./draft.js";
import { advance, type FrameScope, gather, inFrame, store, type Yield } from "./frame.js";
import { withMultiChanges, writeMultiChanges } from "./multi.js";
import { withoutRepeats } from "./repeats.js";

/** The time in 4096ths of a millisecond. */
const TICKS = sql`lpad(to_hex((date_part('epoch', clock_timestamp()) * 4096000)::int8), 15, '0')`;

/** A version 7 UUID, which Postgres has only from 18 on. Ids that grow with time keep an index's writes together. */
const NEW_OBJECT_ID = sql`(overlay(${TICKS} placing '7' from 13 for 0) || right(gen_random_uuid()::text, 17))::uuid`;

export function lowerInsert(node: Insert & Typed, scope: Scope): Relation {
  const outer = inFrame(scope, node);
  const { objectType: type, stages, conflict } = node;
  const fill = (draft: Draft, stage: Stage) => applyStage(draft, stage, withMultiChanges(draft, type).object, [type]);
  const first = stages.slice(0, conflict?.after);
  const early = first.reduce(fill, blankDraft(type, first[0], outer));
  if (!conflict) {
    const written = write(early, type);
    return outer.frame.repeats ? open(gather(outer, false, written)) : within(written.scope.frame.rows, written.set);
  }

  const tested = bindOne(early.scope, conflict.subject, withMultiChanges(early, type).object);
  const existing = members(lower(conflict.existing, tested));
  const unopposed = advanceDraft(early, { from: [], where: [sql`${hasRows(existing)} is not true`] });
  const inserted = write(stages.slice(conflict.after).reduce(fill, withoutRepeats(unopposed, conflict, type)), type);
  const multi = node.cardinality.multi || (conflict.otherwise !== undefined && conflict.existing.cardinality.multi);
  return open(gather(outer, multi, inserted, ...otherwise(conflict, tested)));
}

function blankDraft(type: ObjectType, next: Stage | undefined, outer: FrameScope): Draft {
  const original: ObjectValue = {
    kind: "object",
    marker: cell("uuid", NEW_OBJECT_ID, true),
    overlays: [],
    isNew: true,
    read: (slot) => (slot.kind === "typeName" ? cell("text", cast(literal(type.name), sql`text`), true) : undefined),
    closureOf: () => undefined,
  };
  const draft: Draft = { kind: "insert", scope: outer, original, assigned: new Map() };
  // The id is made where a frame first takes it. That can be the next stage's, unless that stage reads it.
  const canWait = next?.assignments.length && !next.assignments.some(({ value }) => mentions(value, next.subject));
  return canWait ? draft : advanceDraft(draft, ONE_ROW);
}

function write(draft: Draft, type: ObjectType): Yield {
  const { scope } = draft;
  const { builder } = scope.context;
  const { object, changes } = withMultiChanges(draft, type);
  checkRequiredMultis(draft, type, object);
  checkPolicies(type, "insert", object, scope);

  const given = [...draft.assigned.keys()].flatMap((name) => storedPointer(type, name) ?? []);
  const columns = [{ name: sql`id`, value: object.marker.sql() }, ...columnValues(object, given)];
  const values = select(join(columns.map(({ value }) => value)), scope.frame.rows);
  const rows = builder.write(
    sql`insert into ${tableOf(type)} (${join(columns.map(({ name }) => name))}) ${values} returning *`,
  );
  const overlay = { kind: "insert", type, rows } as const;
  builder.overlays.push(overlay);
  writeMultiChanges(draft, changes);

  const inserted = { ...object, overlays: [...object.overlays, overlay] };
  builder.changes.push({ kind: "insert", type, objects: store({ scope, set: single(tupleOf([inserted, inserted])) }) });
  return { scope, set: single(inserted) };
}

function otherwise({ existing, otherwise: clause }: Conflict, tested: FrameScope): Yield[] {
  if (!clause || concreteTypes(existing.type).length === 0) return [];
  const visible = members(lower(existing, tested));
  const { scope, carry } = advance(tested, visible, existing.cardinality.multi);
  return [{ scope, set: lower(clause.body, bindOne(scope, clause.binding, carry(visible.value))) }];
}
