// The one place where a type's rows and fields are obtained. Row rules and masks are applied here, so whatever is
// built from these functions obeys them: output, filters, orders, cursors, aggregates, groups and searches.
//
// Only paths from a subject (`.title`) and detached types are written, which mean the same under both kinds of scoping.
import * as ql from "../../edgeql/build.js";
import type { CatalogObjectType } from "../../edgeql/catalog.js";
import type { Clauses, Expression } from "../../edgeql/tree.js";
import { joinRules, type Verdict } from "../../schema/rules.js";
import type { LinkView, ObjectView, PropertyView } from "../../schema/view.js";
import { typeExpression } from "../input/casts.js";
import { asFilter, type Condition, mayFail } from "./conditions.js";

/** Objects that the role may read. It is a `select` in the making, so that one `filter` holds all conditions. */
export interface Rows extends Omit<Clauses, "filter"> {
  readonly view: ObjectView;
  readonly source: Expression;
  /** All must hold. */
  readonly conditions: readonly Expression[];
  /** Those of the conditions that hide rows from the role. */
  readonly rules?: readonly Expression[];
  /** Values from outside the `select`, where the subject is still the parent. */
  readonly variables: readonly (readonly [name: string, value: Expression])[];
}

export const SUBJECT_ID = ql.path(ql.subject, "id");

export function rowsOf(view: ObjectView): Rows {
  if (view.kind === "global") return visible(view, { kind: "global", name: view.source.name });
  if (view.kind === "union") {
    const members = view.source.name.split(" | ").map((member) => ql.unary("detached", ql.name(member)));
    return visible(view, ql.unary("distinct", ql.set(members)));
  }
  // On a Gel server, `BaseObject` also covers the objects that describe the schema.
  const type = view.source.name === "std::BaseObject" ? "std::Object" : view.source.name;
  return visible(view, ql.unary("detached", ql.name(type)));
}

/** Those of some objects, such as a function's results, that the role may read. */
export function visible(view: ObjectView, source: Expression): Rows {
  return ruled(unruled(view, source), view.rule);
}

/** Objects that are known to pass the role's rule, or that no rule applies to. */
export function unruled(view: ObjectView, source: Expression): Rows {
  return { view, source, conditions: [], variables: [] };
}

/** The targets of a link of `subject`, which must come from `Rows`. Link properties can be read on them. */
export function linked(subject: Expression, { source: { name }, target, mask, forwardMask, policed }: LinkView): Rows {
  const follow = (source: Expression) =>
    ruled(visible(target, { kind: "pointer", source, name, optional: policed }), forwardMask);
  if (!mask || subject !== ql.subject) return follow(unmasked(subject, mask));
  return { ...ruled(follow(subject), ql.name("_unmasked")), variables: [["_unmasked", ql.call("std::any", mask)]] };
}

/** A property of `subject`, which must come from `Rows`. Where it is masked it is unset. */
export function property(subject: Expression, { source, mask, type }: PropertyView): Expression {
  if (!mask || subject !== ql.subject) return ql.path(unmasked(subject, mask), source.name);
  const unset = ql.cast(typeExpression(type), ql.set([]));
  return ql.conditional(ql.call("std::any", mask), ql.path(subject, source.name), unset);
}

/** A property of the link through which `linked` reached the subject. */
export function linkProperty({ source }: PropertyView): Expression {
  return { kind: "linkProperty", source: ql.subject, name: source.name };
}

/** The rows on which the role may read all the pointers that `namesOf` gives for the row's own type. */
export function fullyReadable(rows: Rows, namesOf: (type: CatalogObjectType) => readonly string[]): Rows {
  const verdictOf = ({ source, pointers }: ObjectView): Verdict => {
    const names = new Set(namesOf(source));
    const granted = [...pointers.values()].filter((pointer) => names.has(pointer.source.name));
    const masks = granted.flatMap(({ mask }) => mask ?? []);
    return granted.length === names.size && (masks.length === 0 || ql.allOf(masks));
  };
  return ruled(rows, rulesOf(rows.view, verdictOf));
}

/** The condition that an object of the view passes the rule of its own type. */
export function rulesOf(view: ObjectView, verdictOf: (exact: ObjectView) => Verdict): Expression | undefined {
  const verdicts = new Map(view.concrete.map((exact) => [exact.source, verdictOf(exact)]));
  return joinRules(view.source, [...verdicts.keys()], (type) => verdicts.get(type) ?? false);
}

function unmasked(subject: Expression, mask: Expression | undefined): Expression {
  return mask ? ql.select(subject, { filter: mask }) : subject;
}

function ruled(rows: Rows, rule: Expression | undefined): Rows {
  return rule ? { ...where(rows, rule), rules: [...(rows.rules ?? []), rule] } : rows;
}

/**
 * Adds a caller's condition. The database tests conditions in any order, and an error from a hidden row would betray
 * it. So one that may fail is only tried where the rules hold.
 */
export function passing(rows: Rows, condition: Condition): Rows {
  const test = asFilter(condition);
  if (!test || !mayFail(condition) || !rows.rules) return where(rows, test);
  return where(rows, ql.conditional(ql.call("std::any", ql.allOf(rows.rules)), test, ql.literal(false)));
}

/** Adds a condition. It applies before any order, offset or limit. */
export function where(rows: Rows, condition: Expression | undefined): Rows {
  return condition ? { ...rows, conditions: [...rows.conditions, condition] } : rows;
}
