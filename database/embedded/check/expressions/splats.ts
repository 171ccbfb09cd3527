// Expands `*` and `**` into the elements that they stand for.
import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { ComputedElement, PointerElement, ShapeElement, Splat } from "../../../../edgeql/tree.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { findPointers, intersectionOf, isSubtype, pointerNames, typeName } from "../../model/types.js";
import { reference } from "../nodes.js";
import { computedPointer } from "../schema/definitions.js";
import { type Scope, typeOf } from "../scope.js";
import { isReflection, layersOf, refuseReflection } from "../types/views.js";
import { nodesOf } from "../walk.js";
import { pointerStep } from "./steps.js";

export type NamedElement = PointerElement | ComputedElement;

export function elementName({ name, linkProperty }: NamedElement): string {
  return linkProperty ? `@${name}` : name;
}

function objects(type: Type, splat: Splat): ObjectsType {
  if (type.kind === "objects") return type;
  throw errorAt(QueryError, `splat operator expects an object type, got '${typeName(type)}'`, splat);
}

/** The type whose pointers a splat names. */
function splatType(splat: Splat, subject: ObjectsType, scope: Scope): ObjectsType {
  const named = splat.type && objects(typeOf(splat.type, scope), splat);
  const wanted = splat.intersection && objects(typeOf(splat.intersection, scope), splat);
  if (named && !isSubtype(subject, named)) {
    const reason = `splat type must be '${typeName(subject)}' or its parent type, got '${typeName(named)}'`;
    throw errorAt(QueryError, reason, splat);
  }
  return named && wanted ? intersectionOf(named, wanted) : (named ?? wanted ?? subject);
}

/** Under this future, `*` also leaves out the computed properties that read other objects. */
function readsLinks(type: ObjectsType, name: string, { context }: Scope): boolean {
  const [pointer] = findPointers(type, name);
  if (pointer?.kind !== "computed" || !context.model.futures.has("no_linkful_computed_splats")) return false;
  return [...nodesOf(computedPointer(context, pointer).value)].some(
    (node) => node.type.kind === "objects" && node.kind !== "reference",
  );
}

function expand(splat: Splat, type: ObjectsType, subject: ObjectsType, scope: Scope): PointerElement[] {
  if (isReflection(type)) throw refuseReflection(splat);
  const { span } = splat;
  const shaped = [...layersOf(type)].reverse().flatMap((view) => view.elements.map(({ name }) => name));
  // Gel promises no order. For a type that extends nothing it mostly has this one.
  const stored = pointerNames(type).sort((a, b) => Number(b === "id") - Number(a === "id") || (a < b ? -1 : 1));
  const names = [...new Set([...stored, ...shaped])].filter((name) => !/^(@|__.*__$)/.test(name));
  const isLink = (name: string) => pointerStep(reference({ name }, type), { name }, scope).type.kind === "objects";
  const strategy = (name: string) => findPointers(type, name)[0]?.splat ?? "Default";
  const isDeep = (name: string) => splat.depth === 2 && isLink(name) && strategy(name) !== "Explicit";
  const isShallow = (name: string) =>
    strategy(name) === "Default"
      ? !isLink(name) && !readsLinks(type, name, scope)
      : strategy(name) === "Implicit" && !isDeep(name);
  const element = (name: string): PointerElement => {
    return { kind: "pointerElement", name, sourceType: name === "id" ? undefined : splat.intersection, span };
  };
  const links = subject.via?.links ?? [];
  const linkProperties = [...(links[0]?.properties.values() ?? [])]
    .filter(
      ({ name, kind }) =>
        links.every((link) => link.properties.has(name)) && (kind === "stored" || !subject.via?.backward),
    )
    .map(({ name }): PointerElement => ({ kind: "pointerElement", name, linkProperty: true, span }));
  const nested = [{ kind: "splat", depth: 1, span } as const];
  return [
    ...names.filter(isShallow).map(element),
    ...(scope.element ? linkProperties : []),
    ...names.filter(isDeep).map((name) => ({ ...element(name), elements: nested })),
  ];
}

/** The elements that are written out come first, and take the place of a splat's. */
export function expandSplats(elements: readonly ShapeElement[], subject: ObjectsType, scope: Scope): NamedElement[] {
  const written = elements.filter((element) => element.kind !== "splat");
  if (written.length === elements.length) return written;
  const taken = new Set(written.map(elementName));
  const added = new Map<string, { readonly element: PointerElement; readonly from: ObjectsType }>();
  for (const splat of elements.filter((element) => element.kind === "splat")) {
    const from = splatType(splat, subject, scope);
    for (const element of expand(splat, from, subject, scope)) {
      const name = elementName(element);
      const earlier = added.get(name)?.from;
      const common = element.linkProperty || name === "id";
      if (taken.has(name) || (earlier && (common || isSubtype(from, earlier)))) continue;
      if (earlier && !isSubtype(earlier, from) && findPointers(subject, name).length === 0) {
        const reason = `'${name}' appears in splats for unrelated types: '${typeName(earlier)}' and '${typeName(from)}'`;
        throw errorAt(QueryError, reason, splat);
      }
      added.set(name, { element, from });
    }
  }
  return [...written, ...[...added.values()].map(({ element }) => element)];
}
