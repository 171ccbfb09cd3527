// Shapes. Applying one only records the variables around it; an element is lowered where it is read.
import { unsupported } from "../../../../edgeql/errors.js";
import type { Typed, View, ViewElement } from "../../check/typed.js";
import { cast, literal, sql } from "../../sql.js";
import { lowerScalar, PRESENT } from "../packing.js";
import { members, type Relation, single, within } from "../relations/relation.js";
import { asObject, cell, lazyCell, type ObjectValue, type Slot } from "../relations/value.js";
import { enter, loopOver, lower, type Scope } from "../scope.js";
import { typeText } from "../types.js";

const FREE_OBJECT: ObjectValue = {
  kind: "object",
  marker: cell("uuid", cast(literal("00000000-0000-0000-0000-000000000000"), sql`uuid`), true),
  overlays: [],
  read: (slot) => (slot.kind === "typeName" ? cell("text", cast(literal("std::FreeObject"), sql`text`)) : undefined),
  closureOf: () => undefined,
};

export function lowerShape(node: Extract<Typed, { kind: "shape" }>, scope: Scope): Relation {
  const { view } = node;
  const writing = view.elements.find((element) => element.value.volatility === "modifying");
  if (writing) throw unsupported("a write in this shape element", writing.value);
  const source = node.source ? lower(node.source, scope) : single(FREE_OBJECT);
  const object = asObject(source.value);
  const read = (slot: Slot) => {
    if (slot.kind === "typeName" || slot.kind === "column") return object.read(slot);
    const element = view.elements.find(({ name }) => name === `@${slot.name}`);
    if (element && slot.kind === "showsLinkProperty") return PRESENT;
    if (!element?.computed) return object.read(slot);
    const inner = loopOver(scope, view.subject, object);
    return lazyCell(typeText(element.value.type), () => lowerScalar(element.value, inner).sql());
  };
  const closureOf = (wanted: View) => (wanted === view ? scope : object.closureOf(wanted));
  return { ...source, value: { ...object, read, closureOf } };
}

/** The scope of a view's elements, for one object that is present. */
export function viewScope(object: ObjectValue, view: View, scope: Scope): Scope {
  return loopOver(enter(scope, object.closureOf(view) ?? scope), view.subject, object);
}

export function lowerElement(node: Extract<Typed, { kind: "element" }>, scope: Scope): Relation {
  const source = members(lower(node.source, scope));
  const view = node.source.type.kind === "objects" ? viewWith(node.element, node.source.type.view) : undefined;
  if (!view) throw unsupported(`reading '${node.element.name}' of objects that have lost their shape`, node);
  return within(source, lower(node.element.value, viewScope(asObject(source.value), view, scope)));
}

function viewWith(element: ViewElement, view: View | undefined): View | undefined {
  return !view || view.elements.includes(element) ? view : viewWith(element, view.previous);
}
