// The values that a write gives to pointers: those that it states, the defaults, and the rewrites.
import {
  EdgeQLSyntaxError,
  InvalidLinkTargetError,
  InvalidPropertyTargetError,
  InvalidReferenceError,
  QueryError,
  SchemaError,
} from "gel";
import { didYouMean, errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { ComputedElement, ShapeElement } from "../../../../edgeql/tree.js";
import type { ObjectType, Pointer, StoredPointer } from "../../model/model.js";
import type { ObjectsType } from "../../model/types.js";
import { isSequence, objectsOf, typeName, UNTYPED } from "../../model/types.js";
import { nextInSequence } from "../expressions/special-calls.js";
import { reference } from "../nodes.js";
import { Memo } from "../schema/memo.js";
import { type Context, check, checkCode, newRoot, type Scope, type Setting } from "../scope.js";
import type { Assignment, Binding, Stage, Typed, ViewElement } from "../typed.js";
import { convert, enforceConstraints } from "../types/conversions.js";
import { isDistinct } from "../types/multiplicity.js";
import { describePointer, findPointers, pointerNames } from "../types/pointers.js";
import { objectsFit } from "../types/relations.js";
import { computedElement } from "../types/views.js";
import { mentions } from "../walk.js";

/** The object that is being written, as defaults and rewrites know it. */
export const WRITTEN: Binding = { name: "__subject__" };

const defaults = new Memo<StoredPointer, Typed>();
const rewriting = new Memo<ObjectType, Stage>();

export function requireDistinct(value: Typed, what: string, at: Located): void {
  if (value.type.kind !== "objects" || isDistinct(value, "accepted")) return;
  const hint = "assert_distinct() checks this at run time, and 'distinct' drops the duplicates";
  throw errorAt(QueryError, `possibly not a distinct set returned by an expression for ${what}`, at, hint);
}

/** Converts a value to the pointer's type. Storage enforces the constraints of a scalar, but not of one in a collection. */
function asTarget(context: Context, pointer: StoredPointer, value: Typed, at: Located): Typed {
  const { target } = pointer;
  const converted = objectsFit(value.type, target) ? convert(value, target, "assignment") : undefined;
  if (converted) return target.kind === "scalar" ? converted : enforceConstraints(context, converted, value.type);
  const errorClass = target.kind === "objects" ? InvalidLinkTargetError : InvalidPropertyTargetError;
  const reason = `invalid target for ${describePointer(pointer)}: '${typeName(value.type)}' (expecting '${typeName(target)}')`;
  throw errorAt(errorClass, reason, at);
}

function asValue(context: Context, pointer: StoredPointer, value: Typed, at: Located): Typed {
  const converted = asTarget(context, pointer, value, at);
  if (value.cardinality.multi && !pointer.multi) {
    const reason = `possibly more than one element returned by an expression for ${describePointer(pointer)} declared as 'single'`;
    throw errorAt(QueryError, reason, at, "assert_single() turns this into a check at run time");
  }
  requireDistinct(value, describePointer(pointer), at);
  return converted;
}

/** What a pointer gets when an insert leaves it out. It may read `WRITTEN`. */
export function defaultValue(context: Context, pointer: StoredPointer, isLinkProperty = false): Typed | undefined {
  const code = pointer.default;
  if (!code) return isSequence(pointer.target) ? nextInSequence(pointer.target) : undefined;
  return defaults.get(pointer, `the default of ${describePointer(pointer)}`, () => {
    const subject = { value: reference(WRITTEN, objectsOf(pointer.owner)), anchor: "__source__" };
    const setting: Setting = isLinkProperty
      ? { readOnly: "in a link property's default" }
      : { subject, assigned: pointer };
    return asValue(context, pointer, checkCode(context, code, setting), code.expression);
  });
}

export function assignment(
  context: Context,
  pointer: StoredPointer,
  value: Typed,
  operator: Assignment["operator"] = ":=",
): Assignment {
  const linkDefaults = [...pointer.properties.values()].flatMap((property) => {
    const fallback = property.kind === "stored" && defaultValue(context, property, true);
    return fallback ? [{ property, value: fallback }] : [];
  });
  return { name: pointer.name, operator, value, linkDefaults };
}

/** Checks a value in a scope where `__default__` is the pointer's default. */
function checkAssigned(pointer: StoredPointer, element: ComputedElement, scope: Scope): Typed {
  const anchors = new Map(scope.anchors).set("__default__", (at) => {
    const value = pointer.default && defaultValue(scope.context, pointer, element.linkProperty);
    if (value && value.volatility !== "modifying" && !mentions(value, WRITTEN)) return newRoot(value, false);
    const hint = value ? "the default writes, or reads the object" : "no default expression exists";
    throw errorAt(InvalidReferenceError, "__default__ cannot be used in this expression", at, hint);
  });
  return check(element.value, { ...scope, anchors, exposed: true, element: { assigned: pointer } });
}

export function assignLinkProperty(link: Pointer, element: ComputedElement, scope: Scope): ViewElement {
  const property = link.properties.get(element.name);
  if (!property) {
    const hint = didYouMean(element.name, link.properties.keys());
    throw errorAt(InvalidReferenceError, `${describePointer(link)} has no property '${element.name}'`, element, hint);
  }
  if (property.kind === "computed") {
    throw errorAt(QueryError, `modification of computed link property '${element.name}' is prohibited`, element);
  }
  const value = checkAssigned(property, element, scope);
  // Only an insert's own shape assigns. Any other redefines the property, which takes no assignment cast.
  if (!scope.element?.inInsert && !convert(value, property.target, "implicit")) {
    const reason = `cannot redefine property '${property.name}' of ${describePointer(link)} as '${typeName(value.type)}'`;
    throw errorAt(SchemaError, reason, element, `it is defined as '${typeName(property.target)}'`);
  }
  return computedElement(`@${element.name}`, asValue(scope.context, property, value, element));
}

function assignedPointer(
  element: ComputedElement,
  type: ObjectsType,
  kind: "insert" | "update",
  scope: Scope,
): StoredPointer[] {
  const pointers = findPointers(type, element.name);
  const refuse = (reason: string, hint?: string) => errorAt(QueryError, reason, element, hint);
  if (element.name === "__type__") throw refuse("cannot assign to link '__type__'");
  if (pointers.length === 0) {
    const reason = `object type '${typeName(type)}' has no link or property '${element.name}'`;
    throw errorAt(InvalidReferenceError, reason, element, didYouMean(element.name, pointerNames(type)));
  }
  return pointers.map((pointer) => {
    if (pointer.kind === "computed") throw refuse(`modification of computed ${describePointer(pointer)} is prohibited`);
    if (kind === "update" && pointer.readonly)
      throw refuse(`cannot update ${describePointer(pointer)}: it is declared as read-only`);
    if (pointer.name === "id" && !scope.allowUserSpecifiedId) {
      throw refuse("cannot assign to property 'id'", "the setting 'allow_user_specified_id' allows it");
    }
    return pointer;
  });
}

/** The assignments that an insert or an update states. */
export function checkAssignments(
  elements: readonly ShapeElement[],
  type: ObjectsType,
  kind: "insert" | "update",
  scope: Scope,
): Assignment[] {
  const names = new Set<string>();
  return elements.flatMap((element) => {
    if (element.kind !== "computedElement")
      throw errorAt(QueryError, "mutation queries must specify values with ':='", element);
    if (element.linkProperty)
      throw errorAt(QueryError, "invalid reference to link property in top level shape", element);
    const { operator } = element;
    if (operator !== ":=" && kind === "insert") throw errorAt(EdgeQLSyntaxError, `unexpected '${operator}'`, element);
    const [pointer, ...others] = assignedPointer(element, type, kind, scope);
    if (!pointer) return [];
    if (names.has(pointer.name))
      throw errorAt(QueryError, `duplicate definition of ${describePointer(pointer)}`, element);
    names.add(pointer.name);
    if (
      (element.multiplicity && (element.multiplicity === "multi") !== pointer.multi) ||
      (element.presence === "optional" && pointer.required)
    ) {
      throw errorAt(QueryError, `cannot redefine the cardinality of ${describePointer(pointer)}`, element);
    }
    if (operator === "+=" && [pointer, ...others].some(({ multi }) => !multi)) {
      throw errorAt(
        QueryError,
        `'+=' could give more than one element to ${describePointer(pointer)} declared as 'single'`,
        element,
      );
    }
    const found = checkAssigned(pointer, element, scope);
    const fit = (own: StoredPointer) => (operator === ":=" ? asValue : asTarget)(scope.context, own, found, element);
    if (found.type !== UNTYPED) others.forEach(fit);
    return [assignment(scope.context, pointer, fit(pointer), operator)];
  });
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
    const subject = { value: reference(WRITTEN, objectsOf(type)), anchor: WRITTEN.name };
    const anchors = new Map(old ? [["__old__", old]] : []);
    const assignments = rules.map(({ pointer, code }) => {
      const value = checkCode(context, code, { subject, anchors, specified, assigned: pointer });
      return assignment(context, pointer, asValue(context, pointer, value, code.expression));
    });
    return { subject: WRITTEN, assignments };
  });
}
