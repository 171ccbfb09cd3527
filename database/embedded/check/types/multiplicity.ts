// Tells whether a set can hold an element twice.

import { findPointers, isFree } from "../../model/types.js";
import { isEmpty, PATH_TARGETS, REQUIRED_LINK, SetBinding } from "../nodes.js";
import type { Binding, Call, For, Typed } from "../typed.js";
import { isReferenceTo } from "../walk.js";
import { equalities } from "./exclusivity.js";
import { isKey } from "./pointers.js";

/**
 * Gel takes some sets for distinct that need not be, such as `for u in User union u.friends`. Its opinion decides
 * which queries are accepted, and only what is `proven` may change the SQL or a cardinality.
 */
export type Standard = "proven" | "accepted";

/** Variables share subtrees, so without these a chain of them would take exponential time. */
const known = { proven: new WeakMap<Typed, boolean>(), accepted: new WeakMap<Typed, boolean>() };

/** Records that a node which the checker built in place of another has the same elements as that one. */
export function inheritDistinctness(node: Typed, original: Typed): Typed {
  for (const standard of ["proven", "accepted"] as const) known[standard].set(node, isDistinct(original, standard));
  return node;
}

/** Gel does not check the schema's computed links, and takes them all for distinct. */
export function presumeDistinct(node: Typed): Typed {
  known.accepted.set(node, true);
  return node;
}

export function isDistinct(node: Typed, standard: Standard): boolean {
  if (!node.cardinality.multi) return true;
  const distinct = known[standard].get(node) ?? infer(node, standard);
  known[standard].set(node, distinct);
  return distinct;
}

function infer(node: Typed, standard: Standard): boolean {
  if (isFree(node.type) && standard === "accepted") return true;
  const distinct = (part: Typed) => isDistinct(part, standard);
  switch (node.kind) {
    case "extent":
    case "backlink":
    case "insert":
    case "update":
    case "delete":
    case "group":
      return true;
    case "reference":
      return !(node.binding instanceof SetBinding) || distinct(node.binding.value);
    case "step": {
      // A step to objects that could give duplicates is only ever seen inside a `distinct`.
      const from = node.source.type;
      if (node.type.kind === "objects" || from.kind !== "objects") return true;
      return distinct(node.source) && findPointers(from, node.name).every((pointer) => isKey(pointer, from.concrete));
    }
    case "element":
      return !node.source.cardinality.multi && distinct(node.element.value);
    case "narrow":
    case "retype":
    case "select":
    case "shape":
      return !node.source || distinct(node.source);
    case "let":
    case "unrestricted":
      return distinct(node.body);
    case "union":
      return isDistinctUnion(node.members, standard);
    case "coalesce":
      return distinct(node.left) && distinct(node.right);
    case "conditional":
      return !node.condition.cardinality.multi && distinct(node.consequent) && distinct(node.alternative);
    case "tuple":
    case "array":
      return node.elements.every(distinct);
    case "tupleElement":
      return isDistinctPart(node.source, [node.index], standard);
    case "call":
      return isDistinctCall(node, standard);
    case "for":
      return isDistinctLoop(node, standard);
    default:
      return false;
  }
}

function isDistinctUnion(all: readonly Typed[], standard: Standard): boolean {
  const members = all.filter((member) => !isEmpty(member));
  const different = (items: readonly unknown[]) => new Set(items).size === items.length;
  const literals = members.flatMap((member) => (member.kind === "literal" ? [member.value] : []));
  if (literals.length === members.length) return standard === "accepted" && different(literals);
  const stored = members.filter((member) => !isFresh(member, standard));
  const apart =
    different(stored.flatMap(({ type }) => (type.kind === "objects" ? type.concrete : []))) ||
    (standard === "accepted" && isTakenForApart(stored));
  const objects = members.every(({ type }) => type.kind === "objects");
  return (members.length === 1 || (objects && apart)) && members.every((member) => isDistinct(member, standard));
}

/**
 * Gel joins the members two at a time and compares their types. A shape, a variable and a union each have a type of
 * their own, which it finds unrelated to any other.
 */
function isTakenForApart(members: readonly Typed[]): boolean {
  const halves = [members.slice(0, members.length >> 1), members.slice(members.length >> 1)];
  if (members.length !== 2) return members.length < 2 || halves.every(isTakenForApart);
  const [left = [], right = []] = members.map(lineageOf);
  return !left.some((type) => right.includes(type));
}

function lineageOf(node: Typed): readonly unknown[] {
  if (node.kind === "select") return lineageOf(node.source);
  if (node.kind === "reference" && node.binding instanceof SetBinding) return [node.binding];
  if (node.type.kind !== "objects" || node.type.members.length > 1) return [];
  return node.type.view ? [node.type.view] : node.type.concrete;
}

/** Of the part of some tuples that the positions lead to, outermost first. */
function isDistinctPart(tuples: Typed, positions: readonly number[], standard: Standard): boolean {
  const [position, ...inner] = positions;
  if (position === undefined) return isDistinct(tuples, standard);
  const within = (source: Typed) => isDistinctPart(source, positions, standard);
  switch (tuples.kind) {
    case "reference":
      return tuples.binding instanceof SetBinding && within(tuples.binding.value);
    case "element":
      return !tuples.source.cardinality.multi && within(tuples.element.value);
    case "select":
      return within(tuples.source);
    case "tupleElement":
      return isDistinctPart(tuples.source, [tuples.index, ...positions], standard);
    case "call":
      if (tuples.name !== "std::enumerate") return false;
      return position === 0 || tuples.arguments.every(({ value }) => isDistinctPart(value, inner, standard));
    case "tuple":
      return tuples.elements.every((element, index) =>
        index === position ? isDistinctPart(element, inner, standard) : !element.cardinality.multi,
      );
    default:
      return false;
  }
}

function isDistinctCall({ name, arguments: args }: Call, standard: Standard): boolean {
  const distinct = args.map(({ value }) => isDistinct(value, standard));
  if (["distinct", "std::assert_distinct", "std::enumerate", PATH_TARGETS].includes(name)) return true;
  if (["except", "std::assert_exists", REQUIRED_LINK].includes(name)) return distinct[0] === true;
  if (name === "intersect") return distinct.includes(true);
  const injective = ["+", "++"].includes(name) || name.endsWith("cast");
  const varying = args.filter(({ value }) => value.cardinality.multi).length;
  return standard === "accepted" && injective && varying === 1 && !distinct.includes(false);
}

function isDistinctLoop({ binding, source, body }: For, standard: Standard): boolean {
  if (isFresh(body, standard)) return true;
  if (!source.cardinality.multi) return isDistinct(body, standard);
  return isDistinct(source, standard) && isDistinct(body, standard) && differsByRound(body, binding, standard);
}

/** Whether all its elements are objects that it inserts. */
function isFresh(node: Typed, standard: Standard): boolean {
  switch (node.kind) {
    case "insert":
      return standard === "accepted" || !node.conflict?.otherwise;
    case "reference":
      return standard === "accepted" && node.binding instanceof SetBinding && isFresh(node.binding.value, standard);
    case "let":
    case "for":
      return isFresh(node.body, standard);
    case "select":
    case "shape":
      return node.source !== undefined && isFresh(node.source, standard);
    case "union":
      return node.members.every((member) => isFresh(member, standard));
    default:
      return false;
  }
}

/** Whether two rounds of a loop, with different values of its variable, give no element in common. */
function differsByRound(node: Typed, variable: Binding, standard: Standard): boolean {
  const differs = (part: Typed) => differsByRound(part, variable, standard);
  switch (node.kind) {
    case "reference":
      return isReferenceTo(node, variable);
    case "narrow":
    case "retype":
    case "shape":
      return node.source !== undefined && differs(node.source);
    case "select": {
      const tested = standard === "accepted" && node.filter ? equalities(node.filter, node.binding) : [];
      return differs(node.source) || tested.some(({ value }) => differs(value));
    }
    case "let":
      return differs(node.body) || (standard === "accepted" && differs(node.value));
    default:
      return standard === "accepted" && isTakenToDiffer(node, differs);
  }
}

function isTakenToDiffer(node: Typed, differs: (part: Typed) => boolean): boolean {
  switch (node.kind) {
    case "insert":
      return true;
    case "union":
      return node.members.every(differs);
    case "call":
      return [PATH_TARGETS, REQUIRED_LINK].includes(node.name) && node.arguments.some(({ value }) => differs(value));
    case "step":
    case "backlink":
    case "element":
    case "tupleElement":
    case "for":
      return differs(node.source);
    default:
      return false;
  }
}
