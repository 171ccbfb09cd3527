// What the schema says of pointers: which are keys, and which a constraint or a computed one names.
import { descendants } from "../../../../edgeql/traverse.js";
import type { Expression } from "../../../../edgeql/tree.js";
import { moduleOf, shortName } from "../../model/lookup.js";
import type { Constraint, ObjectType, Pointer } from "../../model/model.js";

/** The types that agree on something, by what they agree on. */
export function groupTypes<Key>(
  types: readonly ObjectType[],
  keyOf: (type: ObjectType) => Key,
): Map<Key, ObjectType[]> {
  const groups = new Map<Key, ObjectType[]>();
  for (const type of types) {
    const key = keyOf(type);
    const group = groups.get(key) ?? [];
    group.push(type);
    groups.set(key, group);
  }
  return groups;
}

export function describePointer(pointer: Pointer, isLink = pointer.target?.kind === "objects"): string {
  return `${isLink ? "link" : "property"} '${pointer.name}' of object type '${pointer.owner.name}'`;
}

export function isExclusive(constraint: Constraint): boolean {
  return constraint.condition === undefined;
}

/** Whether an exclusive constraint holds among all of those types' objects together, with no exception. */
export function spans(constraint: Constraint, types: readonly ObjectType[]): boolean {
  const { owner, except } = constraint;
  return isExclusive(constraint) && !except && types.every((type) => owner?.concrete.includes(type));
}

/** Whether no two objects of those types share a value of the pointer. */
export function isKey(pointer: Pointer, types: readonly ObjectType[]): boolean {
  return pointer.constraints.some(
    (constraint) => spans(constraint, types) && !readsLinkProperties(pointer, constraint),
  );
}

/** Such an exclusive constraint tells links apart, and not objects. */
export function readsLinkProperties(pointer: Pointer, constraint: Constraint): boolean {
  return constraint.on !== undefined && pointer.target?.kind === "objects";
}

/** The pointers that a type's constraint is on, if it is on nothing else: `.a`, or `(.a, .b)`. */
export function keyPointers({ on, owner }: Constraint): string[] | undefined {
  if (!on) return undefined;
  const parts = on.expression.kind === "tuple" ? on.expression.elements : [on.expression];
  const ownNames = owner && moduleOf(owner.name) === on.module ? [owner.name, shortName(owner.name)] : [owner?.name];
  const names = parts.flatMap((part) => {
    if (part.kind !== "pointer") return [];
    const { source } = part;
    const own = source.kind === "name" && ["__subject__", ...ownNames].includes(source.name);
    return own || source.kind === "subject" ? [part.name] : [];
  });
  return names.length === parts.length ? names : undefined;
}

/** The pointers of a type that the expression of its constraint or index names, in the order written. */
export function pointersNamed(expression: Expression, type: ObjectType): string[] {
  const isObject = (source: Expression) =>
    source.kind === "subject" || (source.kind === "name" && !/\bfts::(Language|Weight)$/.test(source.name));
  const names = descendants(expression).flatMap((node) =>
    node.kind === "pointer" && isObject(node.source) && type.pointers.has(node.name) ? [node.name] : [],
  );
  return [...new Set(names)];
}

/** The link of a computed pointer that is just `.<link[is Type]`. */
export function backlinkName(expression: Expression): string | undefined {
  if (expression.kind === "select") {
    const { filter, order, offset, limit, result } = expression;
    return filter || order || offset || limit ? undefined : backlinkName(result);
  }
  if (expression.kind !== "intersection" || expression.type.kind !== "typeName") return undefined;
  const step = expression.source;
  return step.kind === "backlink" && isOwnObject(step.source) ? step.name : undefined;
}

/** A leading dot, or `__source__`. */
export function isOwnObject(expression: Expression): boolean {
  return expression.kind === "subject" || (expression.kind === "name" && expression.name === "__source__");
}
