// Gives a value another type: implicitly, in an assignment, or by a cast.
import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Constraint } from "../../model/model.js";
import { std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { contains, isSubtype, mapLeaves, typeName, UNTYPED } from "../../model/types.js";
import { literal as quoted, sql } from "../../sql.js";
import { nth } from "../../stdlib/define.js";
import { findCast } from "../../stdlib/index.js";
import { raise } from "../../stdlib/raise.js";
import { postgresType } from "../../stdlib/representation.js";
import type { Cast, Implementation } from "../../stdlib/signature.js";
import * as nodes from "../nodes.js";
import { IMPLICIT_CAST } from "../nodes.js";
import { checkConstraint } from "../schema/constraints.js";
import type { Context } from "../scope.js";
import type { Typed } from "../typed.js";
import { alike, isIndeterminate, objectsFit } from "./relations.js";

export function indeterminate(at: Located): Error {
  return errorAt(QueryError, "expression returns value of indeterminate type", at, "consider an explicit type cast");
}

export function requireDeterminate(value: Typed, at: Located): Typed {
  if (isIndeterminate(value.type)) throw indeterminate(at);
  return value;
}

/** For a place where the type of a `{}` or a `[]` makes no difference. */
export function anyDeterminate(type: Type): Type {
  return isIndeterminate(type) ? mapLeaves(type, (leaf) => (leaf === UNTYPED ? std.str : leaf)) : type;
}

/** Rebuilds an expression that has an untyped `{}` or `[]` in it, converting its other parts with `change`. */
function settle(value: Typed, to: Type, change: (part: Typed, to: Type) => Typed | undefined): Typed | undefined {
  if (value.type === UNTYPED) return nodes.empty(to);
  const all = (parts: readonly Typed[], typeAt: (index: number) => Type) => {
    const changed = parts.flatMap((part, index) => change(part, typeAt(index)) ?? []);
    return changed.length === parts.length ? changed : undefined;
  };
  if (value.kind === "union") {
    const members = all(value.members, () => to);
    return members && nodes.union(members, to);
  }
  if (value.kind === "array" && to.kind === "array") {
    const elements = all(value.elements, () => to.element);
    return elements && nodes.array(elements, to.element);
  }
  if (value.kind === "tuple" && to.kind === "tuple" && value.elements.length === to.elements.length) {
    const elements = all(value.elements, (index) => nth(to.elements, index).type);
    const names = to.elements.map(({ name }) => name);
    return elements && nodes.tuple(elements, names);
  }
  return undefined;
}

const CONTEXTS: readonly Cast["context"][] = ["implicit", "assignment", "explicit"];

/** None if the context allows no such cast. It checks no constraints, and leaves objects as they are. */
export function convert(value: Typed, to: Type, context: Cast["context"]): Typed | undefined {
  const from = value.type;
  if (alike(from, to)) return value;
  if (isIndeterminate(from)) return settle(value, to, (part, type) => convert(part, type, context));
  const cast = findCast(from, to);
  if (!cast || CONTEXTS.indexOf(cast.context) > CONTEXTS.indexOf(context)) return undefined;
  if (nodes.isEmpty(value)) return nodes.empty(to);
  if (value.kind === "tuple" && context === "implicit") return settle(value, to, (part, type) => coerce(part, type));
  if (!cast.implementation) return nodes.retype(value, to);
  const name = cast.context === "implicit" ? IMPLICIT_CAST : "cast";
  return nodes.call(name, cast.implementation, [nodes.single(value)], to, nodes.RESULTS[cast.returns]);
}

/** Converts to a type that resolution has found to suit. */
export function coerce(value: Typed, to: Type, at: Located = value): Typed {
  const converted = convert(value, to, "implicit");
  if (!converted) throw indeterminate(at);
  return converted;
}

/** Converts implicitly, where a place takes one type only. */
export function expect(value: Typed, to: Type, what: string, at: Located): Typed {
  const converted = objectsFit(value.type, to) ? convert(value, to, "implicit") : undefined;
  if (converted) return converted;
  throw errorAt(QueryError, `${what} must be of type '${typeName(to)}', not '${typeName(value.type)}'`, at);
}

/** The same, where an assignment cast is allowed too. */
export function assigned(value: Typed, to: Type, what: string, at: Located): Typed {
  return convert(value, to, "assignment") ?? expect(value, to, what, at);
}

function isConstrained(type: Type): boolean {
  return contains(type, (part) => part.kind === "scalar" && part.constraints.length > 0);
}

/** Fails when it meets a value that breaks a constraint of its own type, or of a type inside that. */
export function enforceConstraints(context: Context, value: Typed, from?: Type): Typed {
  if (!isConstrained(value.type) || nodes.isEmpty(value) || (from && isSubtype(from, value.type))) return value;
  return nodes.mapEach(value, (element) => {
    const conditions = conditionsOn(context, element);
    const args = [nodes.single(element), ...conditions.map(({ holds }) => nodes.optional(holds))];
    return nodes.call("constrained cast", guard(conditions), args, element.type);
  });
}

interface Condition {
  readonly constraint: Constraint;
  readonly holds: Typed;
}

function conditionsOn(context: Context, value: Typed): Condition[] {
  const { type } = value;
  switch (type.kind) {
    case "scalar":
      return type.constraints.flatMap((constraint) => {
        const { subject, condition } = checkConstraint(context, constraint, type);
        return condition ? [{ constraint, holds: nodes.bind(subject, value, condition) }] : [];
      });
    case "tuple":
      return type.elements.flatMap((part, index) => conditionsOn(context, nodes.tupleElement(value, index, part.type)));
    case "array": {
      const item = { name: "item" };
      const items = nodes.intrinsic("array_unpack", [nodes.single(value)], type.element, nodes.MANY);
      return conditionsOn(context, nodes.reference(item, type.element)).map(({ constraint, holds }) => {
        return { constraint, holds: nodes.logical("std::all", nodes.whole(nodes.loop(item, items, holds))) };
      });
    }
    default:
      return [];
  }
}

function guard(conditions: readonly Condition[]): Implementation {
  return {
    kind: "scalar",
    strict: false,
    template: (args, { result }) =>
      conditions.reduceRight(
        (otherwise, { constraint }, index) => {
          const failure = raise(postgresType(result), "ConstraintViolationError", quoted(constraint.message));
          return sql`(case when not ${nth(args, index + 1)} then ${failure} else ${otherwise} end)`;
        },
        nth(args, 0),
      ),
  };
}
