// The constructs that merge sets: `union`, set and array literals, `??` and `if`.

import { InvalidTypeError, QueryError, SchemaError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { ArrayLiteral, Binary, Conditional, Expression, SetLiteral } from "../../../../edgeql/tree.js";
import { std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { findPointers, isFree, isSubtype, typeName, UNTYPED } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { check, type Scope } from "../scope.js";
import type { Typed } from "../typed.js";
import { coerce } from "../types/conversions.js";
import { commonType, isIndeterminate, withoutLinks } from "../types/relations.js";
import { checkUnion } from "../types/unions.js";
import { findElement, hidden, isReflection, layersOf, redefines, refuseReflection } from "../types/views.js";
import { operandsRefused, requireUncrossed } from "./calls.js";

/** A name that one operand's shape computes, and that means something else in the others. */
function mixedName(types: readonly Type[]): string | undefined {
  const names = types.flatMap((type) =>
    [...layersOf(type)].flatMap((view) => view.elements.filter(redefines).map(({ name }) => name)),
  );
  return names.find((name) => {
    const elements = types.map((type) => findElement(type, name));
    const stored = (type: Type) => type.kind === "objects" && findPointers(type, name).length > 0;
    const everywhere = types.every((type, index) => elements[index] !== undefined || stored(type));
    return !name.startsWith("@") && everywhere && new Set(elements).size > 1;
  });
}

/** Brings the operands to one type, and builds the result from them. Objects lose their shape unless they share it. */
function merge(
  operands: readonly Typed[],
  refuse: (left: Typed, right: Typed) => Error,
  at: Located,
  build: (operands: readonly Typed[], type: Type) => Typed,
): Typed {
  const [first = nodes.empty(UNTYPED), ...others] = operands.filter(
    ({ type }, index) => index === 0 || type !== UNTYPED,
  );
  let type = withoutLinks(first.type);
  for (const other of others) {
    const common = commonType(type, other.type);
    if (!common) throw refuse({ ...first, type }, other);
    type = common;
  }
  const converted = operands.map((operand) => coerce(operand, type, at));
  if (type.kind !== "objects" || first.type.kind !== "objects" || others.length === 0) return build(converted, type);

  checkUnion(type, at);
  const types = [first, ...others].map((operand) => operand.type);
  const { view } = first.type;
  if (types.every((other) => other.kind === "objects" && other.view === view)) {
    const result = build(converted, { ...type, view });
    return isFree(type) ? result : hidden(result);
  }
  if (types.some(isReflection)) throw refuseReflection(at);
  const mixed = mixedName(types);
  if (mixed === undefined) return build(converted, type);
  const reason = `cannot create a union that causes the computed '${mixed}' to mix with other versions of it`;
  throw errorAt(SchemaError, reason, at, "apply the shape to the union instead");
}

function flatten(expression: Expression): readonly Expression[] {
  return expression.kind === "set" ? expression.elements.flatMap(flatten) : [expression];
}

export function checkSet(set: SetLiteral, scope: Scope): Typed {
  const members = flatten(set).map((element) => check(element, scope));
  const refuse = (left: Typed, right: Typed) => {
    const types = `'${typeName(left.type)}' and '${typeName(right.type)}'`;
    return errorAt(InvalidTypeError, `set constructor has arguments of incompatible types ${types}`, set);
  };
  return members.length === 1 && members[0] ? members[0] : merge(members, refuse, set, nodes.union);
}

export function checkUnionOperator(union: Binary, scope: Scope): Typed {
  const operands = [check(union.left, scope), check(union.right, scope)];
  const refuse = () => operandsRefused("union", operands, union);
  return merge(operands, refuse, union, (members, type) => {
    const nested = (member: Typed) => member.kind === "union" && member.members.length > 1;
    const flat = members.flatMap((member) => (member.kind === "union" && nested(member) ? member.members : [member]));
    return nodes.union(flat, type);
  });
}

/** Merges two operands. */
export function either(
  operator: string,
  operands: readonly [Typed, Typed],
  at: Located,
  build: (left: Typed, right: Typed, type: Type) => Typed,
): Typed {
  const refuse = () => operandsRefused(operator, operands, at);
  return merge(operands, refuse, at, ([left = operands[0], right = operands[1]], type) => build(left, right, type));
}

export function checkCoalesce(coalesce: Binary, scope: Scope): Typed {
  return either("??", [check(coalesce.left, scope), check(coalesce.right, scope)], coalesce, nodes.coalesce);
}

export function checkConditional(expression: Conditional, scope: Scope): Typed {
  const consequent = check(expression.consequent, scope);
  const condition = check(expression.condition, scope);
  const alternative = check(expression.alternative, scope);
  if (!isSubtype(condition.type, std.bool)) {
    const reason = `a condition must be of type 'std::bool', not '${typeName(condition.type)}'`;
    throw errorAt(InvalidTypeError, reason, expression.condition);
  }
  return either("if", [consequent, alternative], expression, (left, right, type) =>
    nodes.conditional(condition, left, right, type),
  );
}

export function checkArray(array: ArrayLiteral, scope: Scope): Typed {
  const elements = array.elements.map((element) => check(element, scope));
  const [first = UNTYPED, ...others] = elements.map((element) => withoutLinks(element.type));
  const type = others.reduce((left, right) => {
    const common = isIndeterminate(left) === isIndeterminate(right) && commonType(left, right);
    if (common) return common;
    const reason = `could not determine array type: it has both '${typeName(left)}' and '${typeName(right)}'`;
    throw errorAt(QueryError, reason, array);
  }, first);
  requireUncrossed(elements, array);
  const converted = elements.map((element) => coerce(element, type, array));
  return nodes.array(converted, type);
}
