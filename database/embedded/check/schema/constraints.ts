// Types the expressions of constraints and indexes, which see one object or value and nothing else.

import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import { isFullText } from "../../model/members.js";
import type { Code, Constraint, Index, ObjectType } from "../../model/model.js";
import { std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { isSubtype, mapLeaves, objectsOf, typeName } from "../../model/types.js";
import { fullText } from "../../stdlib/index.js";
import type { CheckedConstraint, CheckedIndex, ConstraintPlace } from "../checked.js";
import { call, optional, reference } from "../nodes.js";
import { type Context, checkCode, type Setting } from "../scope.js";
import type { Binding, Typed } from "../typed.js";
import { rootOf } from "../types/relations.js";
import { Memo } from "./memo.js";

const RULES = { readOnly: "in a constraint or an index", unrestricted: true, endpoints: true } as const;

const constraints = new Memo<Constraint, Map<ConstraintPlace, CheckedConstraint>>();
const indexes = new Memo<Index, Map<ObjectType, CheckedIndex>>();

function cached<Key, Value>(map: Map<Key, Value>, key: Key, compute: () => Value): Value {
  const value = map.get(key) ?? compute();
  map.set(key, value);
  return value;
}

export function checkCondition(context: Context, code: Code, setting: Setting, what: string): Typed {
  const condition = checkCode(context, code, setting);
  if (isSubtype(condition.type, std.bool)) return condition;
  const reason = `${what} must be of type 'std::bool', not '${typeName(condition.type)}'`;
  throw errorAt(SchemaDefinitionError, reason, code.expression);
}

/** What a constraint's `__subject__` is, before any `on`. */
function subjectOf(context: Context, place: ConstraintPlace, binding: Binding): NonNullable<Setting["subject"]> {
  const anchor = "__subject__";
  if (!("kind" in place)) return { value: reference(binding, objectsOf(place)), anchor, type: place };
  if (place.kind === "computed") {
    const subject = { value: reference(binding, objectsOf(place.owner)), anchor: "__source__", type: place.origin };
    return { value: checkCode(context, place.code, { ...RULES, subject }), anchor };
  }
  // The value is seen as its standard type, since it may yet fail to be of its own.
  const type: Type = mapLeaves(place.kind === "scalar" ? place : place.target, (leaf) => {
    if (leaf.kind === "scalar") return rootOf(leaf);
    return place.kind === "stored" ? { ...leaf, via: { links: [place], backward: false } } : leaf;
  });
  return { value: reference(binding, type), anchor };
}

function partsOf(value: Typed): readonly Typed[] {
  return value.kind === "tuple" ? value.elements : [value];
}

export function checkConstraint(context: Context, constraint: Constraint, place: ConstraintPlace): CheckedConstraint {
  const places = constraints.get(constraint, "a constraint", () => new Map());
  return cached(places, place, () => {
    const binding = { name: "__subject__" };
    const subject = subjectOf(context, place, binding);
    const setting = { ...RULES, subject };
    const on = constraint.on && checkCode(context, constraint.on, setting);
    const value = on ?? subject.value;
    const except = constraint.except && checkCondition(context, constraint.except, setting, "an 'except' expression");
    if (!constraint.condition) return { subject: binding, on, key: partsOf(value), except };

    const anchors = new Map([...constraint.arguments].map(([name, code]) => [name, checkCode(context, code, RULES)]));
    const inner = { ...RULES, anchors, subject: constraint.on ? { value, anchor: subject.anchor } : subject };
    const condition = checkCondition(context, constraint.condition, inner, "a constraint's expression");
    return { subject: binding, on, key: [], condition, except };
  });
}

export function checkIndex(context: Context, index: Index, type: ObjectType): CheckedIndex {
  const types = indexes.get(index, "an index", () => new Map());
  return cached(types, type, () => {
    const subject = { name: "__subject__" };
    const declarer = type.ancestors.findLast((ancestor) => ancestor.indexes.includes(index)) ?? type;
    const setting = { ...RULES, subject: { ...subjectOf(context, type, subject), type: declarer } };
    const parts = partsOf(checkCode(context, index.on, setting));
    const except = index.except && checkCondition(context, index.except, setting, "an 'except' expression");
    if (!isFullText(index)) return { subject, key: parts, except };
    if (parts.some((part) => part.type !== std.document)) {
      const hint = "wrap each text in fts::with_options(…, language := fts::Language.eng)";
      throw errorAt(SchemaDefinitionError, "an fts::index must be on documents", index.on.expression, hint);
    }
    return { subject, key: [call("documents", fullText.combine, parts.map(optional), std.document)], except };
  });
}
