// The entry to the rules: it sends each kind of expression to its own, and holds the small ones itself.
import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type * as Syntax from "../../../../edgeql/tree.js";
import { lookUp, unknownName } from "../../model/lookup.js";
import { std } from "../../model/standard.js";
import { holdsObjects, isFree, isSubtype, typeName } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { globalValue } from "../schema/definitions.js";
import { type Scope, typeOf } from "../scope.js";
import type { Typed } from "../typed.js";
import { anyDeterminate, coerce } from "../types/conversions.js";
import { isReflection, refuseReflection, typeObjects } from "../types/views.js";
import { checkInsert } from "../writes/insert.js";
import { checkDelete, checkUpdate } from "../writes/update.js";
import { applyOperator, checkCall, requireUncrossed } from "./calls.js";
import { castTo, checkCast, misplacedParameter } from "./casts.js";
import { checkGroup } from "./group.js";
import { checkPath } from "./paths.js";
import { checkFor, checkSelect, checkSelection, checkWith } from "./select.js";
import { checkArray, checkCoalesce, checkConditional, checkSet, checkUnionOperator } from "./sets.js";
import { checkFreeObject } from "./shapes.js";
import { checkSpecialCall } from "./special-calls.js";

export function checkExpression(expression: Syntax.Expression, scope: Scope): Typed {
  switch (expression.kind) {
    case "literal":
      return nodes.literal(expression.value, std[expression.type]);
    case "parameter":
      throw misplacedParameter(expression, scope);
    case "name":
    case "subject":
    case "pointer":
    case "backlink":
    case "linkProperty":
    case "intersection":
      return checkPath(expression, scope);
    case "global":
      return checkGlobal(expression, scope);
    case "index":
      return checkOperator("[]", [expression.source, expression.index], scope, expression);
    case "slice": {
      const { source, start = integer(0n), end = integer(2n ** 63n - 1n) } = expression;
      return checkOperator("[:]", [source, start, end], scope, expression);
    }
    case "set":
      return checkSet(expression, scope);
    case "array":
      return checkArray(expression, scope);
    case "tuple":
    case "namedTuple":
      return checkTuple(expression, scope);
    case "interpolation":
      return checkInterpolation(expression, scope);
    case "unary":
      if (expression.operator !== "detached")
        return checkOperator(expression.operator, [expression.operand], scope, expression);
      return checkExpression(expression.operand, {
        ...scope,
        variables: new Map(),
        bound: undefined,
        subject: undefined,
      });
    case "binary":
      return checkBinary(expression, scope);
    case "typeTest":
      return checkTypeTest(expression, scope);
    case "conditional":
      return checkConditional(expression, scope);
    case "cast":
      return checkCast(expression, scope);
    case "call":
      return checkSpecialCall(expression, scope) ?? checkCall(expression, scope);
    case "introspect":
      return checkIntrospect(expression, scope);
    case "shape":
      return expression.source ? checkSelection(expression, {}, scope) : checkFreeObject(expression, scope);
    case "with":
      return checkWith(expression, scope);
    case "select":
      return checkSelect(expression, scope);
    case "for":
      return checkFor(expression, scope);
    case "group":
      return checkGroup(expression, scope);
    case "insert":
      return checkInsert(expression, scope);
    case "update":
      return checkUpdate(expression, scope);
    case "delete":
      return checkDelete(expression, scope);
  }
}

function integer(value: bigint): Syntax.Literal {
  return { kind: "literal", type: "int64", value: String(value) };
}

function checkGlobal(global: Syntax.GlobalName, scope: Scope): Typed {
  const { model } = scope.context;
  const found = lookUp(model, scope.namespace, global.name, (name) => model.globals.get(name));
  if (!found) throw unknownName("global", scope.namespace, global, model.globals.keys());
  return globalValue(scope.context, found);
}

function checkOperator(
  operator: string,
  operands: readonly Syntax.Expression[],
  scope: Scope,
  at: Syntax.Expression,
): Typed {
  const values = operands.map((operand) => checkExpression(operand, scope));
  return applyOperator(operator, values, scope, at);
}

function checkBinary(binary: Syntax.Binary, scope: Scope): Typed {
  const { operator, left, right } = binary;
  if (operator === "union") return checkUnionOperator(binary, scope);
  if (operator === "??") return checkCoalesce(binary, scope);
  if (operator === "not in")
    return nodes.logical("not", nodes.single(checkOperator("in", [left, right], scope, binary)));
  return checkOperator(operator, [left, right], scope, binary);
}

function checkTuple(tuple: Syntax.TupleLiteral | Syntax.NamedTupleLiteral, scope: Scope): Typed {
  const names = tuple.kind === "tuple" ? [] : tuple.elements.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) throw errorAt(QueryError, `named tuple has duplicate field '${repeated}'`, tuple);
  const elements = tuple.elements.map((element) => checkExpression("kind" in element ? element : element.value, scope));
  requireUncrossed(elements, tuple);
  return nodes.tuple(elements, names);
}

function checkInterpolation(text: Syntax.Interpolation, scope: Scope): Typed {
  const parts = text.parts.map((part) =>
    typeof part === "string" ? nodes.literal(part) : castTo(checkExpression(part, scope), std.str, scope, part),
  );
  // By halves, so that the tree stays low however many parts there are.
  const join = (items: readonly Typed[]): Typed => {
    const halves = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
    return items.length < 2 ? (items[0] ?? nodes.literal("")) : applyOperator("++", halves.map(join), scope, text);
  };
  return join(parts);
}

function checkTypeTest(test: Syntax.TypeTest, scope: Scope): Typed {
  const found = checkExpression(test.operand, scope);
  const source = coerce(found, anyDeterminate(found.type), test);
  const { type } = source;
  if (isReflection(type)) throw refuseReflection(test);
  if (type.kind !== "objects" && holdsObjects(type)) {
    throw errorAt(QueryError, "type checks on non-primitive collections are not supported", test);
  }
  const pseudo = test.type.kind === "typeName" && /^any(tuple|object)$/.test(test.type.name);
  const wanted = pseudo ? undefined : typeOf(test.type, scope);
  if (type.kind !== "objects" || isFree(type) || wanted?.kind !== "objects") {
    const holds = wanted !== undefined && isSubtype(type, wanted);
    return nodes.forEach({ name: "tested" }, source, nodes.truth(holds !== test.negated));
  }
  const passes = nodes.typed({ kind: "typeTest", source, concrete: wanted.concrete }, std.bool, source.cardinality, [
    source,
  ]);
  return test.negated ? nodes.logical("not", nodes.single(passes)) : passes;
}

function checkIntrospect(introspect: Syntax.Introspect, scope: Scope): Typed {
  const type = typeOf(introspect.type, scope);
  const named = type.kind === "objects" ? type.members.flat().length === 1 && !type.view : type.kind === "scalar";
  if (!named) throw refuseReflection(introspect);
  return typeObjects(nodes.literal(typeName(type)));
}
