// Tells when a filter can pass at most one object, because it fixes the value of a key.

import type { Constraint, ObjectType } from "../../model/model.js";
import { extendsScalar, std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { findPointers } from "../../model/types.js";
import { IMPLICIT_CAST, REQUIRED_LINK } from "../nodes.js";
import type { Binding, Typed } from "../typed.js";
import { isReferenceTo, mentions } from "../walk.js";
import { isKey, pointersNamed, spans } from "./pointers.js";

export interface Equality {
  /** The stored pointers that lead from the object, first to last, each with the type that it starts from. */
  readonly path: readonly { readonly from: Type; readonly name: string }[];
  readonly value: Typed;
}

const isInteger = (type: Type) => type.kind === "scalar" && extendsScalar(type, std.anyint);

function pathFrom(node: Typed, subject: Binding): Equality["path"] | undefined {
  switch (node.kind) {
    case "reference":
      return isReferenceTo(node, subject) ? [] : undefined;
    case "retype":
    case "shape":
      return node.source && pathFrom(node.source, subject);
    case "element":
      return node.element.computed ? undefined : extend(node.source, node.element.name, subject);
    case "step":
      return extend(node.source, node.name, subject);
    case "for": {
      const rest = node.body.kind === "call" && node.body.name === REQUIRED_LINK && pathFrom(node.body, node.binding);
      const start = rest && pathFrom(node.source, subject);
      return rest && start ? [...start, ...rest] : undefined;
    }
    case "call": {
      const inner = node.arguments[0]?.value;
      const lossless = node.name === IMPLICIT_CAST && isInteger(node.type);
      return inner && (lossless || node.name === REQUIRED_LINK) ? pathFrom(inner, subject) : undefined;
    }
    default:
      return undefined;
  }
}

function extend(source: Typed, name: string, subject: Binding): Equality["path"] | undefined {
  const path = pathFrom(source, subject);
  return path && [...path, { from: source.type, name }];
}

/** The parts of a conjunction that say "this path from the object equals that one value". */
export function equalities(filter: Typed, subject: Binding): Equality[] {
  if (filter.kind !== "call") return [];
  const [left, right] = filter.arguments.map(({ value }) => value);
  if (!left || !right) return [];
  if (filter.name === "and") return [...equalities(left, subject), ...equalities(right, subject)];
  if (filter.name !== "=" || filter.cardinality.multi) return [];
  const [leftPath, rightPath] = [pathFrom(left, subject), pathFrom(right, subject)];
  const [path, value] = leftPath ? [leftPath, right] : [rightPath, left];
  const fixed = path && value.volatility !== "volatile" && !mentions(value, subject);
  return fixed ? [{ path, value }] : [];
}

function isKeyStep({ from, name }: Equality["path"][number]): boolean {
  if (from.kind !== "objects") return false;
  const pointers = findPointers(from, name);
  return pointers.length > 0 && (name === "id" || pointers.every((pointer) => isKey(pointer, from.concrete)));
}

/** Whether the filter passes at most one of any set of different objects of that type. */
export function fixesKey(filter: Typed, subject: Binding, type: Type): boolean {
  if (type.kind !== "objects") return false;
  const fixed = new Set<string>();
  for (const { path } of equalities(filter, subject)) {
    const [first, ...rest] = path;
    if (!rest.every(isKeyStep)) continue;
    if (!first || isKeyStep(first)) return true;
    fixed.add(first.name);
  }
  if (fixed.size === 0) return false;
  const isFixed = (constraint: Constraint, owner: ObjectType) => {
    const parts = constraint.on ? pointersNamed(constraint.on.expression, owner) : [];
    return parts.length > 0 && parts.every((name) => fixed.has(name)) && spans(constraint, type.concrete);
  };
  return type.members.flat().some((owner) => owner.constraints.some((constraint) => isFixed(constraint, owner)));
}
