// The shapes that objects carry: which elements a path can reach, and which the output shows.
import { unsupported } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Expression, Shape } from "../../../../edgeql/tree.js";
import { std } from "../../model/standard.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { contains, isFree } from "../../model/types.js";
import { bind, isVolatile, loop, mapEach, ONE, reference, SetBinding, typed } from "../nodes.js";
import type { Typed, View, ViewElement } from "../typed.js";
import { inheritDistinctness } from "./multiplicity.js";
import { FREE_OBJECT } from "./relations.js";

/** Views of the objects that stand in for `schema::ObjectType`. */
const reflections = new WeakSet<View>();

export function* layersOf(type: Type): Generator<View> {
  for (let view = type.kind === "objects" ? type.view : undefined; view; view = view.previous) yield view;
}

/** An element that only shows a stored property adds nothing that a path could see. */
export function redefines({ computed, value }: ViewElement): boolean {
  return computed || value.kind !== "step" || value.type.kind === "objects";
}

export function findElement(type: Type, name: string): ViewElement | undefined {
  for (const view of layersOf(type)) {
    const element = view.elements.find((candidate) => candidate.name === name);
    if (element && redefines(element)) return element;
  }
  return undefined;
}

function shape(source: Typed | undefined, type: ObjectsType, view: View): Typed {
  const parts = [source, ...view.elements.map(({ value }) => value)];
  return typed({ kind: "shape", source, view }, { ...type, view }, source?.cardinality ?? ONE, parts);
}

/**
 * Gives a function that applies a view to objects of that type. Lowering evaluates an element at each use, so a
 * volatile one moves into a variable.
 */
export function shaper(type: ObjectsType, written: View): (source?: Typed) => Typed {
  const hoisted: SetBinding[] = [];
  const elements = written.elements.map((element) => {
    if (!isVolatile(element.value)) return element;
    const binding = new SetBinding(element.name, element.value);
    hoisted.push(binding);
    return { ...element, value: reference(binding, element.value.type, element.value.cardinality) };
  });
  const view = { ...written, elements };
  const declare = (body: Typed) => hoisted.reduceRight((inner, binding) => bind(binding, binding.value, inner), body);
  return (source) => {
    if (!source || hoisted.length === 0) return declare(shape(source, type, view));
    const body = declare(shape(reference(view.subject, type), type, view));
    return inheritDistinctness(loop(view.subject, source, body), source);
  };
}

export function computedElement(name: string, value: Typed, multi = value.cardinality.multi): ViewElement {
  return { name, value, multi, computed: true };
}

export function freeObject(elements: readonly ViewElement[]): Typed {
  return shaper(FREE_OBJECT, { subject: { name: "object" }, elements })();
}

/** The view of a shape that names no element: it shows `id`. */
export function bareView(type: ObjectsType): View {
  const subject = { name: "object" };
  const value = typed({ kind: "step", source: reference(subject, type), name: "id" }, std.uuid, ONE);
  const elements = isFree(type) ? [] : [{ name: "id", value, multi: false, computed: false }];
  return { subject, elements, previous: type.view };
}

/** Objects whose output is only their `id`, while paths still reach the elements of their shape. */
export function hidden(value: Typed): Typed {
  const { type } = value;
  if (type.kind !== "objects" || !type.view) return value;
  return shape(value, type, bareView(type));
}

/** For each name, an object with that `name` and nothing else of what Gel's schema reflection has. */
export function typeObjects(names: Typed): Typed {
  return mapEach(names, (name) => {
    const object = freeObject([computedElement("name", name)]);
    for (const view of layersOf(object.type)) reflections.add(view);
    return hidden(object);
  });
}

export function isReflection(type: Type): boolean {
  return isFree(type) && [...layersOf(type)].some((view) => reflections.has(view));
}

export function refuseReflection(at: Located): Error {
  return unsupported(
    "schema reflection beyond the name of a type",
    at,
    "select '.__type__.name' or '__type__: {name}'",
  );
}

/** Refuses an output that would show more of a type than its name. */
export function requireShowable(type: Type, at: Located): void {
  contains(type, (part) => {
    const elements = (part.kind === "objects" && part.view?.elements) || [];
    if (elements.length === 0 && isReflection(part)) throw refuseReflection(at);
    for (const { value } of elements) requireShowable(value.type, at);
    return false;
  });
}

/** The shape that is written on the expression's result. */
export function finalShape(expression: Expression): Shape | undefined {
  if (expression.kind === "select") return finalShape(expression.result);
  return expression.kind === "shape" ? expression : undefined;
}
