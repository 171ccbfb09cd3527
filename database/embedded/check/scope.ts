// What names mean at one place in a query, and what is allowed there.

import { QueryError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";
import type { Expression, Namespace, TypeExpression } from "../../../edgeql/tree.js";
import { lookUp } from "../model/lookup.js";
import type { Code, Model, ObjectType, Pointer } from "../model/model.js";
import { resolveType } from "../model/type-expressions.js";
import type { Type } from "../model/types.js";
import { UNTYPED } from "../model/types.js";
import type { QueryParameter } from "./checked.js";
import type { Factoring } from "./factoring.js";
import type { Typed } from "./typed.js";
import { checkUnion } from "./types/unions.js";

/** What all scopes over one model share. The rules for each construct recur through `check`. */
export interface Context {
  readonly model: Model;
  readonly factor: Factoring;
  check(expression: Expression, scope: Scope): Typed;
}

/** Where a path starts. Two paths with the same key speak of the same set. */
export interface Root {
  readonly key: string;
  readonly value: Typed;
  /** It is one element at a time already, as the variable of a `for` is. */
  readonly iterated: boolean;
}

/** A path that stands for one element here, because it is the subject of a statement or a shape around. */
export interface BoundPath {
  readonly key: string;
  readonly resolve: (at: Located) => Typed;
  /** It is the conflicting object in the `else` of an insert, which a write may take as its subject. */
  readonly writable?: boolean;
  readonly outer?: BoundPath;
}

/** Sees each step along a pointer that an expression's own text takes. */
export type StepWatcher = (source: Typed, step: Located & { readonly name: string }) => void;

export interface Scope {
  readonly context: Context;
  readonly namespace: Namespace;
  readonly variables: ReadonlyMap<string, Root>;
  /** `__subject__`, a function's parameters and the like, which `detached` keeps. */
  readonly anchors: ReadonlyMap<string, (at: Located) => Root>;
  readonly bound?: BoundPath;
  /** What a leading dot stands on. */
  readonly subject?: Root;
  /** The query's parameters so far. A schema's expressions can have none. */
  readonly parameters?: Map<string, QueryParameter>;
  readonly allowUserSpecifiedId?: boolean;
  /** Completes the sentence "writes are not allowed …". */
  readonly readOnly?: string;
  /** Set inside the value of a shape's element, where `@name` elements have a link to belong to. */
  readonly element?: { readonly assigned?: Pointer; readonly inInsert?: boolean };
  /**
   * A shape written here shows in the output. One in a variable, in the schema or under another shape only adds
   * elements for paths to reach. With "subject", the expression is a `group`, and only its subject's shape shows.
   */
  readonly exposed?: boolean | "subject";
  /** Access policies do not apply here. */
  readonly unrestricted?: boolean;
  /** `@source` and `@target` can be read here. */
  readonly endpoints?: boolean;
  /** In a rewrite, the pointers that the statement assigns. */
  readonly specified?: ReadonlySet<string>;
  /** Completes the sentence "an alias cannot be used …". */
  readonly aliasFree?: string;
  readonly watchStep?: StepWatcher;
}

export function check(expression: Expression, scope: Scope): Typed {
  return scope.context.check(expression, scope);
}

export function emptyScope(context: Context, module = "default"): Scope {
  return { context, namespace: { module }, variables: new Map(), anchors: new Map() };
}

let keyCount = 0;

export function newRoot(value: Typed, iterated: boolean): Root {
  return { key: `#${keyCount++}`, value, iterated };
}

export function withVariable(scope: Scope, name: string, root: Root): Scope {
  return { ...scope, variables: new Map(scope.variables).set(name, root) };
}

export function withAnchor(scope: Scope, name: string, root: Root): Scope {
  return { ...scope, anchors: new Map(scope.anchors).set(name, () => root) };
}

/** Makes one element the subject. If it is an element of a path, the path stands for it too. */
export function withSubject(scope: Scope, key: string | undefined, value: Typed): Scope & { readonly subject: Root } {
  if (key === undefined) return { ...scope, subject: newRoot(value, true) };
  return {
    ...scope,
    subject: { key, value, iterated: true },
    bound: { key, resolve: () => value, outer: scope.bound },
  };
}

/** The scope for a set that is taken apart, and not shown as it is. */
export function unexposed(expression: Expression, scope: Scope): Scope {
  return { ...scope, exposed: expression.kind === "group" && scope.exposed === true && "subject" };
}

export function findBound(scope: Scope, key: string): BoundPath | undefined {
  let path = scope.bound;
  while (path && path.key !== key) path = path.outer;
  return path;
}

export interface Setting
  extends Pick<Scope, "readOnly" | "exposed" | "unrestricted" | "endpoints" | "specified" | "aliasFree" | "watchStep"> {
  /** The value of a leading dot, with the anchor that names it too, and the type whose name does. */
  readonly subject?: { readonly value: Typed; readonly anchor: string; readonly type?: ObjectType };
  readonly anchors?: ReadonlyMap<string, Typed>;
  /** The pointer that gets the value. */
  readonly assigned?: Pointer;
}

/** Types one of the schema's expressions. */
export function checkCode(context: Context, code: Code, { subject, anchors, assigned, ...rules }: Setting): Typed {
  let scope: Scope = {
    ...emptyScope(context, code.module),
    exposed: assigned !== undefined,
    ...rules,
    element: { assigned },
  };
  for (const [name, value] of anchors ?? []) scope = withAnchor(scope, name, newRoot(value, !value.cardinality.multi));
  if (subject) {
    const inner = withSubject(scope, subject.type?.name, subject.value);
    scope = withAnchor(inner, subject.anchor, inner.subject);
  }
  // A constraint or an index sees one row, so it has nothing to factor.
  if (rules.endpoints) return check(code.expression, scope);
  const sets = [...(anchors ?? [])].filter(([, value]) => value.cardinality.multi).map(([name]) => name);
  return check(context.factor(code.expression, code.module, sets), scope);
}

export function requireWritable(scope: Scope, what: string, at: Located): void {
  if (scope.readOnly === undefined) return;
  const hint = scope.parameters && "move the write to a variable in the statement's 'with' block";
  throw errorAt(QueryError, `${what} cannot be used ${scope.readOnly}`, at, hint);
}

/** What a type expression means here, where variables, aliases and `typeof` are types too. */
export function typeOf(expression: TypeExpression, scope: Scope): Type {
  const { model } = scope.context;
  const type = resolveType(model, scope.namespace, expression, (part) => {
    if (part.kind === "typeof") return check(part.operand, scope).type;
    if (part.name === UNTYPED.name) return UNTYPED;
    const found = lookUp(model, scope.namespace, part.name, (name) => {
      return model.aliases.get(name) ?? model.objectTypes.get(name) ?? model.scalarTypes.get(name);
    });
    const isValue = found ? "code" in found : scope.variables.has(part.name);
    return isValue ? check({ kind: "name", name: part.name, span: part.span }, scope).type : undefined;
  });
  if (expression.kind === "typeCombination") checkUnion(type, expression);
  return type;
}
