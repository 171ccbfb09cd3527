// An object on its way to being written. Each stage of assignments makes a frame that holds the new values.
import type { Assignment, Stage } from "../../check/typed.js";
import type { ObjectType, StoredPointer, WriteKind } from "../../model/model.js";
import { cast, sql, trusted } from "../../sql.js";
import { isEmptySet } from "../expressions/control.js";
import { storedIn } from "../objects/rows.js";
import { lowerScalar, scalarOf } from "../packing.js";
import { collect } from "../relations/collect.js";
import { mergeOverlays } from "../relations/overlay.js";
import { product, type Relation, type Rows } from "../relations/relation.js";
import { nullOf, orNull } from "../relations/subquery.js";
import {
  asObject,
  type Cell,
  type ColumnSlot,
  cell,
  lazyCell,
  type ObjectValue,
  overlaysOf,
  type Value,
} from "../relations/value.js";
import { bindOne, lower, type Scope } from "../scope.js";
import { concreteTypes, storedPointer, typeText } from "../types.js";
import { advance, type Entered, type FrameScope } from "./frame.js";

export interface Draft {
  readonly kind: WriteKind;
  readonly scope: FrameScope;
  /** The object before the write. One that is being inserted has only its id and type. */
  readonly original: ObjectValue;
  /** The last assignment to each pointer. */
  readonly assigned: ReadonlyMap<string, Assigned>;
}

export interface Assigned {
  readonly assignment: Assignment;
  /** Collected if the pointer is multi. */
  readonly value: Value;
  readonly multi: boolean;
}

/** Moves the draft to a frame that has a row for each of `rows`. */
export function advanceDraft(draft: Draft, rows: Rows): Draft {
  return moveDraft(draft, advance(draft.scope, rows, false));
}

export function moveDraft(draft: Draft, { scope, carry }: Entered): Draft {
  const assigned = [...draft.assigned].map(([name, held]) => [name, { ...held, value: carry(held.value) }] as const);
  return { kind: draft.kind, scope, original: asObject(carry(draft.original)), assigned: new Map(assigned) };
}

/** `subject` is what the assignments see, and `types` are those that the object may have. */
export function applyStage(draft: Draft, stage: Stage, subject: Value, types: readonly ObjectType[]): Draft {
  if (stage.assignments.length === 0) return draft;
  const scope = bindOne(draft.scope, stage.subject, subject);
  const assigned = new Map(draft.assigned);
  const parts = stage.assignments.map((assignment) => {
    const pointers = types.flatMap((type) => storedPointer(type, assignment.name) ?? []);
    const multi = pointers.some((pointer) => pointer.multi);
    const held = hold(lower(assignment.value, scope), assignment, pointers, multi);
    assigned.set(assignment.name, { assignment, value: held.value, multi });
    return held;
  });
  return advanceDraft({ ...draft, assigned }, product(parts));
}

/** Exactly one row, whatever the size of the set. */
function hold(set: Relation, { value }: Assignment, pointers: readonly StoredPointer[], multi: boolean): Relation {
  if (multi) return collect(set);
  // More than the id is read of a link's target only for its properties, or to check its type.
  const needsTarget = (link: StoredPointer) =>
    link.properties.size > 0 || concreteTypes(value.type).some((type) => !concreteTypes(link.target).includes(type));
  if (!isEmptySet(value) && pointers.some(needsTarget)) return orNull(set, false);
  const marker = scalarOf(set, value.type);
  // A link's target brings along the nested writes that made it.
  const held: Value =
    set.value.kind === "object"
      ? { kind: "object", marker, overlays: set.value.overlays, read: () => undefined, closureOf: () => undefined }
      : { kind: "packed", marker };
  return { from: [], where: [], value: held, nullable: true };
}

/** The object as it will be written, but for its multi pointers. */
export function draftedObject(draft: Draft, type: ObjectType): ObjectValue {
  const { original, assigned } = draft;
  const nested = [...assigned.values()].map(({ value }) => overlaysOf(value));
  return {
    kind: "object",
    marker: assigned.get("id")?.value.marker ?? original.marker,
    overlays: mergeOverlays([original.overlays, ...nested]),
    isNew: original.isNew,
    read(slot) {
      if (slot.kind === "column") return draftedColumn(draft, type, slot);
      return slot.kind === "typeName" ? original.read(slot) : undefined;
    },
    closureOf: () => undefined,
  };
}

function draftedColumn({ scope, original, assigned }: Draft, type: ObjectType, slot: ColumnSlot): Cell | undefined {
  const held = assigned.get(slot.pointer);
  if (!held) return original.read(slot);
  const stored = held.multi ? undefined : storedIn(type, slot);
  if (!stored) return undefined;
  if (slot.property !== undefined) return linkPropertyOf(held.value, stored.pointer, held.assignment, scope);
  // It is not `required` until it has been checked, whatever the pointer says.
  return lazyCell(slot.type, held.value.marker.sql);
}

/** The property that a link to this target gets. `otherwise` may replace the default for a target that lacks it. */
export function linkPropertyOf(
  target: Value,
  property: StoredPointer,
  { linkDefaults }: Assignment,
  scope: Scope,
  otherwise = (byDefault: Cell) => byDefault,
): Cell {
  const type = typeText(property.target);
  return lazyCell(type, () => {
    const { name } = property;
    const byDefault = linkDefaults.find((entry) => entry.property.name === name)?.value;
    const fallback = otherwise(byDefault ? lowerScalar(byDefault, scope) : cell(type, nullOf(type))).sql();
    const has = asObject(target).read({ kind: "showsLinkProperty", name });
    const given = asObject(target).read({ kind: "linkProperty", name });
    if (!has || !given) return fallback;
    return sql`case when ${has.sql()} then ${cast(given.sql(), trusted(type))} else ${fallback} end`;
  });
}
