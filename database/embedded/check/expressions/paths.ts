// Resolves a path: what its first name means, and how much of it a statement or a shape around has bound.

import { EdgeQLSyntaxError, InvalidReferenceError, QueryError, UnsupportedFeatureError } from "gel";
import { didYouMean, errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import { isStep } from "../../../../edgeql/traverse.js";
import type { Expression, Name, Step } from "../../../../edgeql/tree.js";
import { candidateNames, lookUp, unknownName } from "../../model/lookup.js";
import type { ScalarType } from "../../model/model.js";
import { findPointers, objectsOf, typeName } from "../../model/types.js";
import { extent, literal, reference, truth } from "../nodes.js";
import { aliasValue } from "../schema/definitions.js";
import { check, findBound, newRoot, type Root, type Scope, typeOf } from "../scope.js";
import type { Binding, Typed } from "../typed.js";
import { findElement, freeObject } from "../types/views.js";
import { backlinkStep, intersectionStep, linkPropertyStep, pointerStep, typeNames } from "./steps.js";

/** The longest start of a path that has a meaning of its own, and the steps that remain. */
interface Start {
  readonly value: Typed;
  readonly key?: string;
  readonly iterated: boolean;
  readonly steps: readonly Step[];
}

function keyAfter(key: string, step: Step, scope: Scope): string {
  if (step.kind === "intersection") return `${key}\n[${typeName(typeOf(step.type, scope))}`;
  return `${key}\n${{ pointer: ".", backlink: "<", linkProperty: "@" }[step.kind]}${step.name}`;
}

function nameRoot(name: Name, scope: Scope): Root | ScalarType {
  const local = scope.variables.get(name.name) ?? scope.anchors.get(name.name)?.(name);
  if (local) return local;
  if (/^__\w+__$/.test(name.name)) {
    throw errorAt(InvalidReferenceError, `${name.name} cannot be used in this expression`, name);
  }
  const { model } = scope.context;
  const found = lookUp(model, scope.namespace, name.name, (qualified) => {
    const scalar = model.scalarTypes.get(qualified);
    return model.objectTypes.get(qualified) ?? model.aliases.get(qualified) ?? (scalar?.labels && scalar);
  });
  if (!found && candidateNames(model, scope.namespace, name.name).includes("std::FreeObject")) {
    return newRoot(freeObject([]), false);
  }
  if (!found) {
    const variables = [...scope.variables.keys(), ...scope.anchors.keys()].map((other) => `std::${other}`);
    const known = [...model.objectTypes.keys(), ...model.aliases.keys(), ...variables];
    throw unknownName("object type or alias", scope.namespace, name, known);
  }
  if ("kind" in found) return found;
  if ("code" in found && scope.aliasFree) {
    const hint = "write out the alias's expression, or call a function that reads it";
    throw errorAt(UnsupportedFeatureError, `the alias '${found.name}' cannot be used ${scope.aliasFree}`, name, hint);
  }
  const value = "code" in found ? aliasValue(scope.context, found) : extent(objectsOf(found));
  return { key: found.name, value, iterated: false };
}

function enumLabel(type: ScalarType, step: Step | undefined, at: Located): Typed {
  const labels = type.labels ?? [];
  if (step?.kind !== "pointer") {
    throw errorAt(QueryError, `an enum member name must follow the enum's, as in '${type.name}.${labels[0]}'`, at);
  }
  if (labels.includes(step.name)) return literal(step.name, type);
  const reason = `'${type.name}' enum has no member called '${step.name}'`;
  throw errorAt(InvalidReferenceError, reason, step, didYouMean(step.name, labels));
}

function startOf(path: Expression, scope: Scope): Start {
  const steps: Step[] = [];
  let head = path;
  for (; isStep(head); head = head.source) steps.unshift(head);
  const [first, ...rest] = steps;

  if (first?.kind === "linkProperty" && !["name", "subject", "shape"].includes(head.kind)) {
    const reason = `unexpected reference to link property '${first.name}' outside of a path expression`;
    throw errorAt(EdgeQLSyntaxError, reason, first);
  }
  if (head.kind !== "name" && head.kind !== "subject") return { value: check(head, scope), iterated: false, steps };
  if (head.kind === "name" && head.name === "__specified__" && scope.specified && first?.kind === "pointer") {
    if (scope.subject) pointerStep(scope.subject.value, first, scope);
    return { value: truth(scope.specified.has(first.name)), iterated: false, steps: rest };
  }
  const root = head.kind === "name" ? nameRoot(head, scope) : scope.subject;
  if (!root)
    throw errorAt(QueryError, "could not resolve partial path: nothing here is the subject of a leading dot", path);
  if ("kind" in root) return { value: enumLabel(root, first, path), iterated: false, steps: rest };

  const keys = [root.key];
  for (const step of steps) keys.push(keyAfter(keys.at(-1) ?? "", step, scope));
  for (let length = steps.length; length >= 0; length--) {
    const bound = findBound(scope, keys[length] ?? "");
    if (bound) return { value: bound.resolve(path), key: bound.key, iterated: true, steps: steps.slice(length) };
  }
  return { ...root, steps };
}

function follow(start: Typed, steps: readonly Step[], scope: Scope): Typed {
  let value = start;
  for (let index = 0; index < steps.length; index++) {
    const [step, next] = [steps[index], steps[index + 1]];
    if (step?.kind === "intersection") value = intersectionStep(value, typeOf(step.type, scope), step);
    if (step?.kind === "backlink") value = backlinkStep(value, step, scope);
    if (step?.kind === "linkProperty") value = linkPropertyStep(value, step, scope);
    if (step?.kind !== "pointer") continue;
    scope.watchStep?.(value, step);
    const named = step.name === "__type__" && next?.kind === "pointer" && next.name === "name";
    const direct = named && value.type.kind === "objects" && !findElement(value.type, step.name);
    value = direct ? typeNames(value) : pointerStep(value, step, scope);
    if (direct) index++;
  }
  return value;
}

export function checkPath(path: Expression, scope: Scope): Typed {
  const { value, steps } = startOf(path, scope);
  return follow(value, steps, scope);
}

/** A loop over one start of a subject's path. */
export interface Hoisted {
  readonly binding: Binding;
  readonly source: Typed;
}

/** The subject of a statement or a shape, whose path and the starts of that path its clauses may mention. */
export interface Subject {
  readonly value: Typed;
  /** None unless it is a path. */
  readonly key?: string;
  /** For the clauses. */
  readonly scope: Scope;
  /** After the clauses are checked: a loop for each start that they mention, and the rest of the path inside those. */
  finish(): { readonly loops: readonly Hoisted[]; readonly value: Typed };
}

/** In `select User.name order by User.age`, `User` is the user whose name is being sorted. */
export function openSubject(path: Expression, outer: Scope): Subject {
  const { value: start, key: startKey, iterated, steps } = startOf(path, outer);
  const value = follow(start, steps, outer);
  const loops: Hoisted[] = [];
  const first = iterated ? 1 : 0;
  const element = (length: number): Typed => {
    if (length < first) return start;
    const known = loops[length - first];
    if (known) return reference(known.binding, known.source.type);
    const source = length === 0 ? start : follow(element(length - 1), steps.slice(length - 1, length), outer);
    loops.push({ binding: { name: "prefix" }, source });
    return element(length);
  };

  let [scope, key] = [outer, startKey];
  for (const [length, step] of steps.entries()) {
    if (key === undefined) break;
    const resolve = (at: Located) => {
      if (!iterated && mergesDuplicates(start, steps, outer)) {
        const reason = "this reference changes the interpretation of the path that is the subject of the statement";
        throw errorAt(InvalidReferenceError, reason, at, "use 'for' to speak of one element at a time, or 'detached'");
      }
      return element(length);
    };
    if (length >= first) scope = { ...scope, bound: { key, resolve, outer: scope.bound } };
    key = keyAfter(key, step, outer);
  }
  const finish = () => {
    const length = first + loops.length - 1;
    return { loops, value: loops.length === 0 ? value : follow(element(length), steps.slice(length), outer) };
  };
  return { value, key, scope, finish };
}

/** Whether the path follows a link, whose targets would then come once for each source and not once in all. */
function mergesDuplicates(start: Typed, steps: readonly Step[], scope: Scope): boolean {
  return steps.some((step, index) => {
    if (step.kind === "intersection" || step.kind === "linkProperty") return false;
    if (steps.slice(index + 1).find(({ kind }) => kind !== "intersection")?.kind === "linkProperty") return false;
    const { type } = follow(start, steps.slice(0, index), scope);
    if (type.kind !== "objects") return false;
    const isPointer = step.kind === "backlink" || findPointers(type, step.name).length > 0 || type.view !== undefined;
    return isPointer && follow(start, steps.slice(0, index + 1), scope).type.kind === "objects";
  });
}

/** Gel lets no write take as its subject the very objects that a statement around it is going through. */
export function requireUncorrelated(path: Expression, scope: Scope): void {
  const root = path.kind === "name" ? nameRoot(path, scope) : undefined;
  const bound = root && !("kind" in root) && !root.iterated && findBound(scope, root.key);
  if (!bound || bound.writable || path.kind !== "name") return;
  bound.resolve(path);
  const hint = "use 'for' to speak of one object at a time, or 'detached' for all of them";
  throw errorAt(InvalidReferenceError, `cannot reference correlated set '${path.name}' here`, path, hint);
}
