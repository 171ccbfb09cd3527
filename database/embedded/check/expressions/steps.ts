// One step of a path: along a pointer, back along a link, to a link property, or to a narrower type.

import { InvalidReferenceError, QueryError, SchemaError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { didYouMean, errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import { checkIntersection, computationOf } from "../../model/combinations.js";
import type { ObjectType, Pointer } from "../../model/model.js";
import { BASE_OBJECT, std } from "../../model/standard.js";
import type { ObjectsType, TupleType, Type } from "../../model/types.js";
import {
  findPointers,
  intersectionOf,
  isFree,
  isSubtype,
  objectsOf,
  pointerNames,
  typeName,
  unionOf,
} from "../../model/types.js";
import * as nodes from "../nodes.js";
import { PATH_TARGETS, REQUIRED_LINK } from "../nodes.js";
import { computedPointer } from "../schema/definitions.js";
import type { Scope } from "../scope.js";
import type { Typed } from "../typed.js";
import { coerce } from "../types/conversions.js";
import { isDistinct } from "../types/multiplicity.js";
import { groupTypes, isKey } from "../types/pointers.js";
import { withoutLinks } from "../types/relations.js";
import { areStoredAlike, commonTarget, representationOf } from "../types/unions.js";
import { findElement, hidden, isReflection, layersOf, refuseReflection, typeObjects } from "../types/views.js";

/** What a step is called, and where it is written. */
export interface Named extends Located {
  readonly name: string;
  readonly optional?: boolean;
}

/** A path gives each object once, however many sources lead to it. Which link led to it is then lost. */
function targetsOnce(targets: Typed, source: Typed): Typed {
  if (targets.type.kind !== "objects" || isFree(targets.type) || !source.cardinality.multi) return targets;
  const implementation = { kind: "intrinsic", name: "distinct" } as const;
  return nodes.call(
    PATH_TARGETS,
    implementation,
    [nodes.whole(targets)],
    withoutLinks(targets.type),
    targets.cardinality,
  );
}

/** The same targets, once for each link to them. */
export function withDuplicates(targets: Typed): Typed {
  if (targets.kind === "call" && targets.name === PATH_TARGETS) return targets.arguments[0]?.value ?? targets;
  if (targets.kind !== "narrow" || targets.type.kind !== "objects") return targets;
  const source = withDuplicates(targets.source);
  return source.type.kind === "objects" ? nodes.narrow(source, { ...targets.type, via: source.type.via }) : targets;
}

export function pointerStep(source: Typed, step: Named, scope: Scope): Typed {
  const { type } = source;
  if (type.kind === "tuple") return tupleStep(source, type, step);
  if (type.kind !== "objects") {
    const reason = `invalid property reference on an expression of primitive type '${typeName(type)}'`;
    throw errorAt(InvalidReferenceError, reason, step);
  }
  const fromView = elementStep(source, step.name);
  if (fromView) return fromView;
  if (step.name === "__type__") return typeObjects(typeNames(source));
  const pointers = findPointers(type, step.name);
  if (pointers.length === 0) throw unknownPointer(type, step);

  const variants = groupTypes(type.concrete, (owner) => variantOf(owner.pointers.get(step.name)));
  const declared = new Set(pointers.map(variantOf));
  const uniform = declared.size === 1 && [...variants.keys()].every((variant) => declared.has(variant));
  if (uniform || variants.size === 0) return uniformStep(source, type, pointers, step, scope);
  return targetsOnce(dispatchedStep(source, [...variants.values()], step, scope), source);
}

/** The same for the versions of a pointer that one step can read together. */
function variantOf(pointer: Pointer | undefined) {
  return computationOf(pointer) ?? representationOf(pointer);
}

function unknownPointer(type: ObjectsType, step: Named): Error {
  if (isReflection(type)) return refuseReflection(step);
  const elements = [...layersOf(type)].flatMap((view) => view.elements.map(({ name }) => name));
  const hint = didYouMean(step.name, [...pointerNames(type), ...elements]);
  const reason = `object type '${typeName(type)}' has no link or property '${step.name}'`;
  return errorAt(InvalidReferenceError, reason, step, hint);
}

function elementStep(source: Typed, name: string): Typed | undefined {
  const found = findElement(source.type, name);
  if (!found) return undefined;
  const { value, multi } = found;
  const cardinality = nodes.product(source.cardinality, { required: value.cardinality.required, multi });
  const node = { kind: "element", source, element: found } as const;
  const element = nodes.typed(node, value.type, cardinality, [source, value]);
  return targetsOnce(element, source);
}

/** The different names of the objects' types. */
export function typeNames(source: Typed): Typed {
  const names = isFree(source.type)
    ? nodes.mapEach(source, () => nodes.literal(isReflection(source.type) ? "schema::ObjectType" : "std::FreeObject"))
    : nodes.typed({ kind: "typeName", source }, std.str, source.cardinality, [source]);
  return names.cardinality.multi
    ? nodes.intrinsic("distinct", [nodes.whole(names)], std.str, names.cardinality)
    : names;
}

function tupleStep(source: Typed, type: TupleType, step: Named): Typed {
  const index = /^\d+$/.test(step.name) ? Number(step.name) : type.elements.findIndex(({ name }) => name === step.name);
  const element = type.elements[index];
  if (element) return nodes.tupleElement(source, index, element.type);
  const hint = didYouMean(
    step.name,
    type.elements.flatMap(({ name }) => name ?? []),
  );
  throw errorAt(InvalidReferenceError, `${step.name} is not a member of ${typeName(type)}`, step, hint);
}

function mergeTargets(types: readonly Type[], step: Named): Type {
  const common = commonTarget(types);
  if (common) return common;
  const names = [...new Set(types.map(typeName))].join("' and '");
  throw errorAt(SchemaError, `'${step.name}' has the incompatible types '${names}' in this union`, step);
}

/** A step that has one meaning for all of the source's types. */
function uniformStep(source: Typed, from: ObjectsType, pointers: readonly Pointer[], step: Named, scope: Scope): Typed {
  const computed = pointers.find((pointer) => pointer.kind === "computed");
  if (computed) {
    const { subject, value } = computedPointer(scope.context, computed);
    return targetsOnce(nodes.forEach(subject, source, value), source);
  }
  const stored = pointers.filter((pointer) => pointer.kind === "stored");
  const targets = stored.map((pointer) => pointer.target);
  const target = mergeTargets(targets, step);
  const each = nodes.product(...stored, step.optional ? nodes.AT_MOST_ONE : nodes.ONE);
  const type = target.kind === "objects" ? { ...target, via: { links: stored, backward: false } } : target;
  const follow = (objects: Typed, cardinality: Cardinality) => {
    const node = { kind: "step", source: objects, name: step.name } as const;
    return nodes.typed(node, type, nodes.product(objects.cardinality, cardinality), [objects]);
  };
  if (target.kind !== "objects") return follow(source, each);

  if (each.required && !scope.unrestricted && target.concrete.some(({ policies }) => policies.length > 0)) {
    const message = `required link '${step.name}' of object type '${typeName(from)}' is hidden by access policy`;
    const visible = (object: Typed) =>
      nodes.assertExists(REQUIRED_LINK, follow(object, { ...each, required: false }), nodes.literal(message));
    return targetsOnce(nodes.mapEach(source, visible), source);
  }
  const unshared = stored.every((link) => isKey(link, from.concrete)) && isDistinct(source, "proven");
  return unshared ? follow(source, each) : targetsOnce(follow(source, each), source);
}

/** A step that the types store or compute in different ways. */
function dispatchedStep(source: Typed, groups: readonly ObjectType[][], step: Named, scope: Scope): Typed {
  return nodes.mapEach(source, (object) => {
    const branches = groups.map((concrete) => {
      const type: ObjectsType = { kind: "objects", members: concrete.map((owner) => [owner]), concrete };
      return uniformStep(nodes.narrow(object, type), type, findPointers(type, step.name), step, scope);
    });
    const types = branches.map((branch) => branch.type);
    const type = mergeTargets(types, step);
    const members = branches.map((branch) => coerce(branch, type));
    return { ...nodes.union(members, type), cardinality: nodes.product(...branches.map((part) => part.cardinality)) };
  });
}

export function backlinkStep(source: Typed, step: Named, scope: Scope): Typed {
  const { type } = source;
  const { objectTypes } = scope.context.model;
  const base = objectTypes.get(BASE_OBJECT);
  if (type.kind !== "objects" || !base) {
    const reason = `invalid backlink on an expression of primitive type '${typeName(type)}'`;
    throw errorAt(InvalidReferenceError, reason, step);
  }
  const named = [...objectTypes.values()].flatMap((owner) => owner.pointers.get(step.name) ?? []);
  const links = named.filter((link) => link.kind === "stored" && mayLeadTo(link.target, type));
  if (links.length === 0) {
    const reason = named.some((link) => link.kind === "computed")
      ? `cannot follow backlink '${step.name}' because that link is computed`
      : `'${typeName(type)}.<${step.name}' does not resolve to any known path`;
    throw errorAt(InvalidReferenceError, reason, step);
  }
  const concrete = links.map((link) => link.owner).filter((owner) => !owner.abstract);
  return backlink(source, step.name, { ...objectsOf(base), concrete, via: { links, backward: true } });
}

function mayLeadTo(target: Type, type: ObjectsType): boolean {
  if (target.kind !== "objects") return false;
  const shared = target.concrete.some((candidate) => type.concrete.includes(candidate));
  return shared || isSubtype(type, target) || isSubtype(target, type);
}

function backlink(source: Typed, name: string, type: ObjectsType): Typed {
  const links = type.concrete.flatMap((owner) => owner.pointers.get(name) ?? []);
  const declared = links.length > 0 ? links : (type.via?.links ?? []);
  const exclusive = declared.length > 0 && declared.every((link) => isKey(link, type.concrete));
  const cardinality = nodes.product(source.cardinality, { required: false, multi: !exclusive });
  const owners = nodes.typed({ kind: "backlink", source, name }, type, cardinality, [source], "stable");
  const unshared = links.every((link) => !link.multi) && isDistinct(source, "proven");
  return unshared ? owners : targetsOnce(owners, source);
}

export function intersectionStep(source: Typed, wanted: Type, at: Located): Typed {
  const { type } = source;
  if (type.kind !== "objects" || wanted.kind !== "objects") {
    const culprit = typeName(type.kind === "objects" ? wanted : type);
    throw errorAt(QueryError, `cannot apply type intersection operator to '${culprit}': it is not an object type`, at);
  }
  if (isReflection(type)) throw refuseReflection(at);
  if (isSubtype(type, wanted) && source.kind !== "backlink") return source;
  checkIntersection(type, wanted, at);
  const narrower = intersectionOf(type, wanted);
  const direct = withDuplicates(source);
  if (direct.kind === "backlink" && direct.type.kind === "objects" && direct.type.via) {
    // Only the links of the wanted types count, for the cardinality and for link properties.
    const within = (link: Pointer) =>
      isSubtype(objectsOf(link.owner), wanted) || narrower.concrete.includes(link.owner);
    const links = direct.type.via.links.filter(within);
    return backlink(direct.source, direct.name, { ...narrower, via: { links, backward: true } });
  }
  return hidden(nodes.narrow(source, { ...narrower, view: type.view, via: type.via }));
}

export function linkPropertyStep(targets: Typed, step: Named, scope: Scope): Typed {
  const source = withDuplicates(targets);
  const fromView = elementStep(source, `@${step.name}`);
  if (fromView) return fromView;
  const via = source.type.kind === "objects" ? source.type.via : undefined;
  const [link] = via?.links ?? [];
  if (!via || !link) {
    throw errorAt(QueryError, `improper reference to link property '${step.name}' on a non-link object`, step);
  }
  const read = (type: Type, each: Cardinality) => {
    const node = { kind: "linkProperty", source, name: step.name } as const;
    return nodes.typed(node, type, nodes.product(source.cardinality, each), [source]);
  };
  if (step.name === "source" || step.name === "target") {
    if (scope.endpoints)
      return read(step.name === "source" ? unionOf([objectsOf(link.owner)]) : source.type, nodes.ONE);
    throw errorAt(QueryError, `@${step.name} may only be used in index and constraint definitions`, step);
  }
  const properties = via.links.flatMap((each) => each.properties.get(step.name) ?? []);
  const [property] = properties;
  if (!property || properties.length < via.links.length) {
    const reason = `link '${link.name}' of object type '${link.owner.name}' has no property '${step.name}'`;
    throw errorAt(InvalidReferenceError, reason, step, didYouMean(step.name, link.properties.keys()));
  }
  if (via.backward && (property.kind === "computed" || typeName(source.type) === BASE_OBJECT)) {
    const hint =
      property.kind === "computed" ? "it is computed" : `name the link's owner: .<${link.name}[is ${link.owner.name}]`;
    throw errorAt(InvalidReferenceError, `the backlink '${link.name}' has no property '${step.name}'`, step, hint);
  }
  if (property.kind === "stored") {
    if (!areStoredAlike(properties)) throw unsupported(`@${step.name} of links that give it different types`, step);
    const targets = properties.flatMap(({ target }) => target ?? []);
    return read(mergeTargets(targets, step), { required: property.required, multi: false });
  }
  const { subject, value } = computedPointer(scope.context, property, link);
  return nodes.forEach(subject, source, value);
}
