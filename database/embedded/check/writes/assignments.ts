// The assignments that an insert or an update states, link properties among them.

import { EdgeQLSyntaxError, InvalidReferenceError, QueryError, SchemaError } from "gel";
import { didYouMean, errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { ComputedElement, ShapeElement } from "../../../../edgeql/tree.js";
import type { Pointer, StoredPointer } from "../../model/model.js";
import type { ObjectsType } from "../../model/types.js";
import { findPointers, pointerNames, typeName, UNTYPED } from "../../model/types.js";
import { type Context, check, newRoot, type Scope } from "../scope.js";
import type { Assignment, Typed, ViewElement } from "../typed.js";
import { convert } from "../types/conversions.js";
import { describePointer } from "../types/pointers.js";
import { areStoredAlike } from "../types/unions.js";
import { computedElement } from "../types/views.js";
import { mentions } from "../walk.js";
import { assignment, asTarget, asValue, linkPropertyDefault, pointerDefault } from "./values.js";

/** The default, if it neither writes nor reads the object. */
function standaloneDefault(context: Context, pointer: StoredPointer): Typed | undefined {
  const found = pointerDefault(context, pointer);
  return found && found.value.volatility !== "modifying" && !mentions(found.value, found.subject)
    ? found.value
    : undefined;
}

/** Checks a value in a scope where `__default__` is the pointer's default. */
function checkAssigned(pointer: StoredPointer, element: ComputedElement, scope: Scope): Typed {
  const anchors = new Map(scope.anchors).set("__default__", (at) => {
    const value = element.linkProperty
      ? linkPropertyDefault(scope.context, pointer)
      : standaloneDefault(scope.context, pointer);
    if (value && pointer.default) return newRoot(value, false);
    const hint = pointer.default ? "the default writes, or reads the object" : "no default expression exists";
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

type Write = "insert" | "update";

/** The pointer that an element names, in each member of a union type. */
function assignedPointers(
  element: ComputedElement,
  type: ObjectsType,
  kind: Write,
  scope: Scope,
): [StoredPointer, ...StoredPointer[]] {
  const refuse = (reason: string, hint?: string) => errorAt(QueryError, reason, element, hint);
  if (element.name === "__type__") throw refuse("cannot assign to link '__type__'");
  const [first, ...others] = findPointers(type, element.name).map((pointer) => {
    const what = describePointer(pointer);
    if (pointer.kind === "computed") throw refuse(`modification of computed ${what} is prohibited`);
    if (kind === "update" && pointer.readonly) throw refuse(`cannot update ${what}: it is declared as read-only`);
    if (pointer.name === "id" && !scope.allowUserSpecifiedId) {
      throw refuse("cannot assign to property 'id'", "the setting 'allow_user_specified_id' allows it");
    }
    if (element.operator === "+=" && !pointer.multi) {
      throw refuse(`'+=' could give more than one element to ${what} declared as 'single'`);
    }
    return pointer;
  });
  if (!first) {
    const reason = `object type '${typeName(type)}' has no link or property '${element.name}'`;
    throw errorAt(InvalidReferenceError, reason, element, didYouMean(element.name, pointerNames(type)));
  }
  if (!areStoredAlike([first, ...others])) {
    throw unsupported(
      `an update of types that give '${element.name}' different types`,
      element,
      "update each by itself",
    );
  }
  const { multiplicity, presence } = element;
  if ((multiplicity && (multiplicity === "multi") !== first.multi) || (presence === "optional" && first.required)) {
    throw refuse(`cannot redefine the cardinality of ${describePointer(first)}`);
  }
  return [first, ...others];
}

/** The assignments that an insert or an update states. */
export function checkAssignments(
  elements: readonly ShapeElement[],
  type: ObjectsType,
  kind: Write,
  scope: Scope,
): Assignment[] {
  const names = new Set<string>();
  return elements.map((written) => {
    const element = assigningElement(written, kind);
    const [pointer, ...others] = assignedPointers(element, type, kind, scope);
    if (names.has(pointer.name)) {
      throw errorAt(QueryError, `duplicate definition of ${describePointer(pointer)}`, element);
    }
    names.add(pointer.name);
    const found = checkAssigned(pointer, element, scope);
    const fit = element.operator === ":=" ? asValue : asTarget;
    if (found.type !== UNTYPED) for (const other of others) fit(scope.context, other, found, element);
    return assignment(scope.context, pointer, fit(scope.context, pointer, found, element), element.operator);
  });
}

function assigningElement(element: ShapeElement, kind: Write): ComputedElement {
  const refuse = (reason: string) => errorAt(QueryError, reason, element);
  if (element.kind !== "computedElement") throw refuse("mutation queries must specify values with ':='");
  if (element.linkProperty) throw refuse("invalid reference to link property in top level shape");
  if (element.operator !== ":=" && kind === "insert") {
    throw errorAt(EdgeQLSyntaxError, `unexpected '${element.operator}'`, element);
  }
  return element;
}
