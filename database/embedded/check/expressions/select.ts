// `select`, with its shapes and clauses, and the statements that bind variables: `with` and `for`.
import { InvalidReferenceError, QueryError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { Clauses, Expression, For, ModuleAlias, Namespace, Select, Shape, With } from "../../../../edgeql/tree.js";
import { std } from "../../model/standard.js";
import { isFree, UNTYPED } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { check, newRoot, type Scope, unexposed, withSubject, withVariable } from "../scope.js";
import type { Binding, Select as Selection, Typed } from "../typed.js";
import { expect, requireDeterminate } from "../types/conversions.js";
import { fixesKey } from "../types/exclusivity.js";
import { inheritDistinctness, isDistinct } from "../types/multiplicity.js";
import { isIndeterminate, withoutLinks } from "../types/relations.js";
import { mentions } from "../walk.js";
import { type Hoisted, openSubject } from "./paths.js";
import { checkShape } from "./shapes.js";

/** A statement's subject with its shapes applied, before its clauses are checked. */
export interface Focus {
  readonly value: Typed;
  readonly key?: string;
  readonly scope: Scope;
  finish(): { readonly loops: readonly Hoisted[]; readonly value: Typed };
}

export function focusOn(expression: Expression, scope: Scope): Focus {
  const shapes: Shape[] = [];
  let path = expression;
  for (; path.kind === "shape" && path.source; path = path.source) shapes.unshift(path);
  const subject = openSubject(path, shapes.length === 0 ? scope : unexposed(path, scope));
  let { value } = subject;
  const shapers = shapes.map((shape) => {
    const exposed = shape === expression && scope.exposed;
    const apply = checkShape(shape, value.type, subject.key, { ...subject.scope, exposed });
    value = apply(value);
    return apply;
  });
  const finish = () => {
    const { loops, value: rest } = subject.finish();
    return { loops, value: loops.length === 0 ? value : shapers.reduce((source, apply) => apply(source), rest) };
  };
  return { ...subject, value, finish };
}

export function inLoops(loops: readonly Hoisted[], body: Typed): Typed {
  return loops.reduceRight((inner, { binding, source }) => nodes.loop(binding, source, inner), body);
}

export function requireSingle(value: Typed, what: string, at: Expression): Typed {
  if (!value.cardinality.multi) return value;
  const reason = `possibly more than one element returned by an expression in ${what}, where only singletons are allowed`;
  throw errorAt(QueryError, reason, at);
}

function checkBound(expression: Expression | undefined, what: string, scope: Scope): Typed | undefined {
  if (!expression) return undefined;
  const value = check(expression, { ...scope, subject: undefined, element: undefined });
  return requireSingle(expect(value, std.int64, what, expression), what, expression);
}

function checkOrder({ order = [] }: Clauses, scope: Scope): Selection["order"] {
  return order.map(({ value: expression, direction, empty }) => {
    const value = requireDeterminate(check(expression, { ...scope, readOnly: "in an ORDER BY clause" }), expression);
    if (isFree(value.type)) throw errorAt(QueryError, "free objects have no order", expression);
    const descending = direction === "desc";
    const emptyFirst = empty === undefined ? !descending : empty === "first";
    return { value: requireSingle(value, "an ORDER BY clause", expression), descending, emptyFirst };
  });
}

export function checkFilter(filter: Expression | undefined, scope: Scope): Typed | undefined {
  return filter && expect(check(filter, { ...scope, readOnly: "in a FILTER clause" }), std.bool, "a filter", filter);
}

export function filteredCardinality(source: Typed, binding: Binding, filter: Typed | undefined): Cardinality {
  if (!filter) return source.cardinality;
  const { cardinality, type } = source;
  return {
    required: false,
    multi: cardinality.multi && !(fixesKey(filter, binding, type) && isDistinct(source, "proven")),
  };
}

function limitedCardinality({ required, multi }: Cardinality, offset?: Typed, limit?: Typed): Cardinality {
  const count = limit?.kind === "literal" ? Number(limit.value) : undefined;
  return { required: required && !offset && (!limit || (count ?? 0) > 0), multi: multi && count !== 1 };
}

/** The elements of an expression that pass the clauses, in their order. */
export function checkSelection(result: Expression, clauses: Clauses, outer: Scope): Typed {
  const focus = focusOn(result, outer);
  const binding = { name: "element" };
  const element = nodes.reference(binding, focus.value.type);
  const scope = { ...withSubject(focus.scope, focus.key, element), element: undefined };
  const filter = checkFilter(clauses.filter, scope);
  const order = checkOrder(clauses, scope);
  const offset = checkBound(clauses.offset, "an OFFSET clause", outer);
  const limit = checkBound(clauses.limit, "a LIMIT clause", outer);
  if (focus.value.type === UNTYPED) return focus.value;

  const filtered = filteredCardinality(focus.value, binding, filter);
  const cardinality = limitedCardinality(filtered, offset, limit);
  const { loops, value } = focus.finish();
  const ordered = order.length > 0 || offset !== undefined || limit !== undefined;
  if (loops.length === 0) {
    if (!filter && !ordered) return value;
    return nodes.select(binding, requireDeterminate(value, result), { filter, order, offset, limit }, cardinality);
  }

  const passing = filter ? nodes.select(binding, value, { filter }, { ...value.cardinality, required: false }) : value;
  const done = (node: Typed) => inheritDistinctness(nodes.retype(node, focus.value.type, cardinality), focus.value);
  if (!ordered) return done(inLoops(loops, passing));

  // The order spans the loops, so each element travels to it in a tuple with the loops' variables.
  const parts = [...loops, { binding, source: passing }];
  const rows = inLoops(parts, nodes.tuple(parts.map((part) => nodes.reference(part.binding, part.source.type))));
  const row = { name: "row" };
  const unpacked = (key: Typed) =>
    parts.reduce((inner, part, index) => {
      return nodes.bind(
        part.binding,
        nodes.tupleElement(nodes.reference(row, rows.type), index, part.source.type),
        inner,
      );
    }, key);
  const keys = order.map((key) => ({ ...key, value: unpacked(key.value) }));
  const sorted = nodes.select(
    row,
    rows,
    { order: keys, offset, limit },
    limitedCardinality(rows.cardinality, offset, limit),
  );
  return done(nodes.tupleElement(sorted, loops.length, passing.type));
}

/** In `select alias := result`, the clauses see a variable in the place of the result. */
export function withAlias(
  alias: string | undefined,
  result: Expression,
  scope: Scope,
  checkRest: (result: Expression, scope: Scope) => Typed,
): Typed {
  if (alias === undefined) return checkRest(result, scope);
  const binding = new nodes.SetBinding(alias, check(result, { ...scope, exposed: Boolean(scope.exposed) }));
  return define(checkRest({ kind: "name", name: alias, span: result.span }, declare(binding, scope)), binding);
}

export function checkSelect(select: Select, outer: Scope): Typed {
  return withAlias(select.alias, select.result, outer, (result, scope) => checkSelection(result, select, scope));
}

export function checkWith({ declarations, body }: With, outer: Scope): Typed {
  const bindings: nodes.SetBinding[] = [];
  let scope = outer;
  for (const declaration of declarations) {
    if (declaration.kind === "module") {
      scope = { ...scope, namespace: withModule(declaration, scope) };
      continue;
    }
    const value = check(declaration.value, { ...scope, element: undefined, exposed: false });
    const binding = new nodes.SetBinding(declaration.name, value);
    bindings.push(binding);
    scope = declare(binding, scope);
  }
  return bindings.reduceRight(define, check(body, scope));
}

/** An untyped `{}` or `[]` is written out wherever its variable is used, and gets its type there. */
function declare(binding: nodes.SetBinding, scope: Scope): Scope {
  const { name, value } = binding;
  const use = isIndeterminate(value.type)
    ? value
    : nodes.reference(binding, withoutLinks(value.type), value.cardinality);
  return withVariable(scope, name, newRoot(use, false));
}

function define(body: Typed, binding: nodes.SetBinding): Typed {
  const untyped =
    isIndeterminate(binding.value.type) || (isIndeterminate(body.type) && !nodes.isVolatile(binding.value));
  return untyped && !mentions(body, binding) ? body : nodes.bind(binding, binding.value, body);
}

function withModule(declaration: ModuleAlias, scope: Scope): Namespace {
  const { namespace } = scope;
  const { modules } = scope.context.model;
  const { alias, name } = declaration;
  if (/^(schema|sys|cfg)$/.test(name)) throw unsupported(`the module '${name}'`, declaration);
  if (!modules.has(name) && !modules.has(`std::${name}`)) {
    throw errorAt(InvalidReferenceError, `module '${name}' does not exist`, declaration);
  }
  if (alias === undefined) return { ...namespace, module: name };
  return { ...namespace, aliases: new Map(namespace.aliases).set(alias, name) };
}

export function checkFor(loop: For, scope: Scope): Typed {
  const source = check(
    loop.source,
    loop.transparent ? scope : { ...unexposed(loop.source, scope), element: undefined },
  );
  if (isIndeterminate(source.type))
    throw errorAt(QueryError, "FOR statement has iterator of indeterminate type", loop.source);
  const binding = { name: loop.variable };
  const each = loop.optional && !source.cardinality.required ? nodes.AT_MOST_ONE : nodes.ONE;
  const root = newRoot(nodes.reference(binding, source.type, each), true);
  const body = check(loop.body, withVariable(scope, loop.variable, root));
  return body.type === UNTYPED ? body : nodes.loop(binding, source, body, loop.optional);
}
