// Where in a statement an expression is lowered.
import { unsupported } from "../../../edgeql/errors.js";
import type { Binding, Rules, Typed } from "../check/typed.js";
import { join, type Sql, sql } from "../sql.js";
import type { StatementBuilder } from "./builder.js";
import { open } from "./relations/collect.js";
import type { Relation, Rows } from "./relations/relation.js";
import type { Bound, Cell, Closure, Value } from "./relations/value.js";

/** What is the same throughout a statement. The functions are here so that the files they call need not import them. */
export interface Context {
  readonly rules: Rules;
  readonly builder: StatementBuilder;
  lower(node: Typed, scope: Scope): Relation;
  condition(node: Typed, scope: Scope): Sql;
}

/** A CTE with a row for each time that the code in it runs. Writes can be lowered only directly in a frame. */
export interface Frame {
  readonly rows: Rows;
  /** Bound to a number that tells the rows apart. */
  readonly key: Binding;
  /** Whether it can have more than one row. */
  readonly repeats: boolean;
}

export interface Scope extends Closure {
  readonly context: Context;
  readonly frame?: Frame;
  /** Access policies must be tested before anything else that is asked of an object. */
  readonly fencesPolicies?: boolean;
  /** A cell from each loop around. A volatile call must depend on them, or Postgres would make it only once. */
  readonly loops: readonly Cell[];
}

export function lower(node: Typed, scope: Scope): Relation {
  return scope.context.lower(node, scope);
}

/** True if any of the node's values is true; otherwise false or null. */
export function condition(node: Typed, scope: Scope): Sql {
  return scope.context.condition(node, scope);
}

export function bind<Outer extends Closure>(scope: Outer, binding: Binding, bound: Bound): Outer {
  return { ...scope, lookUp: (wanted: Binding) => (wanted === binding ? bound : scope.lookUp(wanted)) };
}

export function bindOne<Outer extends Closure>(scope: Outer, binding: Binding, value: Value, nullable = false): Outer {
  return bind(scope, binding, { kind: "one", value, nullable });
}

/** The scope of what is evaluated for each element of a set. */
export function loopOver(scope: Scope, binding: Binding, value: Value, nullable = false): Scope {
  return { ...bindOne(scope, binding, value, nullable), frame: undefined, loops: [...scope.loops, value.marker] };
}

export function enter(scope: Scope, { appliesPolicies, overlays, lookUp }: Closure): Scope {
  return { ...scope, frame: undefined, appliesPolicies, overlays, lookUp };
}

export function lowerReference(binding: Binding, at: Typed, scope: Scope): Relation {
  const bound = scope.lookUp(binding);
  if (!bound) {
    throw unsupported(`a shape that uses '${binding.name}' on objects that an array or set function has passed on`, at);
  }
  return bound.kind === "inline" ? lower(bound.node, enter(scope, bound.closure)) : open(bound);
}

/** Has a volatile call made anew in each turn of the loops around it. */
export function eachTime(call: Sql, { loops }: Scope): Sql {
  if (loops.length === 0) return call;
  return sql`case when num_nulls(${join(loops.map((loop) => loop.sql()))}) >= 0 then ${call} end`;
}
