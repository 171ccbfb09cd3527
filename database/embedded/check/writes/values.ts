// The values of pointers in a write: how one is fitted to its pointer, and those that defaults and rewrites give.

import { InvalidLinkTargetError, InvalidPropertyTargetError, QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { ObjectType, StoredPointer } from "../../model/model.js";
import { isSequence, objectsOf, typeName } from "../../model/types.js";
import { nextInSequence } from "../expressions/special-calls.js";
import { reference } from "../nodes.js";
import { checkDefault, defaultStepWatcher } from "../schema/defaults.js";
import type { Template } from "../schema/definitions.js";
import { Memo } from "../schema/memo.js";
import { type Context, checkCode } from "../scope.js";
import type { Assignment, Stage, Typed } from "../typed.js";
import { convert, enforceConstraints } from "../types/conversions.js";
import { isDistinct } from "../types/multiplicity.js";
import { describePointer } from "../types/pointers.js";
import { objectsFit } from "../types/relations.js";

const defaults = new Memo<StoredPointer, Template>();
const linkDefaults = new Memo<StoredPointer, Typed>();
const rewriting = new Memo<ObjectType, Stage>();

export function requireDistinct(value: Typed, what: string, at: Located): void {
  if (value.type.kind !== "objects" || isDistinct(value, "accepted")) return;
  const hint = "assert_distinct() checks this at run time, and 'distinct' drops the duplicates";
  throw errorAt(QueryError, `possibly not a distinct set returned by an expression for ${what}`, at, hint);
}

/** Converts a value to the pointer's type. Storage enforces the constraints of a scalar, but not of one in a collection. */
export function asTarget(context: Context, pointer: StoredPointer, value: Typed, at: Located): Typed {
  const { target } = pointer;
  const converted = objectsFit(value.type, target) ? convert(value, target, "assignment") : undefined;
  if (converted) return target.kind === "scalar" ? converted : enforceConstraints(context, converted, value.type);
  const errorClass = target.kind === "objects" ? InvalidLinkTargetError : InvalidPropertyTargetError;
  const reason = `invalid target for ${describePointer(pointer)}: '${typeName(value.type)}' (expecting '${typeName(target)}')`;
  throw errorAt(errorClass, reason, at);
}

/** The same, for all that the pointer will hold. */
export function asValue(context: Context, pointer: StoredPointer, value: Typed, at: Located): Typed {
  const converted = asTarget(context, pointer, value, at);
  if (value.cardinality.multi && !pointer.multi) {
    const reason = `possibly more than one element returned by an expression for ${describePointer(pointer)} declared as 'single'`;
    throw errorAt(QueryError, reason, at, "assert_single() turns this into a check at run time");
  }
  requireDistinct(value, describePointer(pointer), at);
  return converted;
}

/** What a pointer gets when an insert leaves it out. It may read the new object's single properties. */
export function pointerDefault(context: Context, pointer: StoredPointer): Template | undefined {
  const code = pointer.default;
  const subject = { name: "__source__" };
  if (!code) return isSequence(pointer.target) ? { subject, value: nextInSequence(pointer.target) } : undefined;
  return defaults.get(pointer, `the default of ${describePointer(pointer)}`, () => {
    const object = { value: reference(subject, objectsOf(pointer.owner)), anchor: subject.name };
    const watchStep = defaultStepWatcher(context, pointer, subject);
    const value = checkCode(context, code, { subject: object, assigned: pointer, watchStep });
    checkDefault(context, pointer, code, subject, value);
    return { subject, value: asValue(context, pointer, value, code.expression) };
  });
}

/** What a link property gets when a target comes without it. */
export function linkPropertyDefault(context: Context, property: StoredPointer): Typed | undefined {
  const code = property.default;
  if (!code) return isSequence(property.target) ? nextInSequence(property.target) : undefined;
  return linkDefaults.get(property, `the default of ${describePointer(property)}`, () => {
    const value = checkCode(context, code, { readOnly: "in a link property's default" });
    return asValue(context, property, value, code.expression);
  });
}

export function assignment(
  context: Context,
  pointer: StoredPointer,
  value: Typed,
  operator: Assignment["operator"] = ":=",
): Assignment {
  const fallbacks = [...pointer.properties.values()].flatMap((property) => {
    const fallback = property.kind === "stored" && linkPropertyDefault(context, property);
    return fallback ? [{ property, value: fallback }] : [];
  });
  return { name: pointer.name, operator, value, linkDefaults: fallbacks };
}

/** None if the type has no rewrite for that kind of write. `old` is the object before an update. */
export function checkRewrites(
  context: Context,
  type: ObjectType,
  specified: ReadonlySet<string>,
  old?: Typed,
): Stage | undefined {
  const rules = [...type.pointers.values()].flatMap((pointer) => {
    const code = pointer.kind === "stored" && pointer.rewrites[old ? "update" : "insert"];
    return code ? [{ pointer, code }] : [];
  });
  if (rules.length === 0) return undefined;
  return rewriting.guard(type, `a rewrite on '${type.name}'`, () => {
    const written = { name: "__subject__" };
    const subject = { value: reference(written, objectsOf(type)), anchor: written.name };
    const anchors = new Map(old ? [["__old__", old]] : []);
    const assignments = rules.map(({ pointer, code }) => {
      const value = checkCode(context, code, { subject, anchors, specified, assigned: pointer });
      return assignment(context, pointer, asValue(context, pointer, value, code.expression));
    });
    return { subject: written, assignments };
  });
}
