// Applies functions and operators to their arguments.

import { InvalidTypeError, QueryError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Call } from "../../../../edgeql/tree.js";
import { candidateNames, lookUp, unknownName } from "../../model/lookup.js";
import type { Type } from "../../model/types.js";
import { isFree, typeName, UNTYPED } from "../../model/types.js";
import { signatures } from "../../stdlib/index.js";
import type { Signature } from "../../stdlib/signature.js";
import * as nodes from "../nodes.js";
import type { Context } from "../scope.js";
import { check, checkCode, type Scope } from "../scope.js";
import type { Argument, Typed } from "../typed.js";
import { anyDeterminate, assigned, coerce, enforceConstraints, indeterminate } from "../types/conversions.js";
import { isIndeterminate, withoutLinks } from "../types/relations.js";
import { isReflection, refuseReflection } from "../types/views.js";
import { inline } from "./inlining.js";
import { bestMatches, type Formal, instantiate, type Match, overloadsOf } from "./overloads.js";

export interface Operand {
  readonly name?: string;
  readonly value: Typed;
}

/** Gel evaluates a volatile operand once, so it cannot meet each element of another. */
export function requireUncrossed(operands: readonly Typed[], at: Located): void {
  const crossed = (operand: Typed) => operands.some((other) => other !== operand && other.cardinality.multi);
  if (operands.some((operand) => nodes.isVolatile(operand) && crossed(operand))) {
    throw errorAt(QueryError, "can not take cross product of volatile operation", at, "use 'for' over the other set");
  }
}

export function operandsRefused(operator: string, operands: readonly Typed[], at: Located, hint?: string): Error {
  if (operands.some(({ type }) => isReflection(type))) return refuseReflection(at);
  const types = operands.map(({ type }) => `'${typeName(type)}'`).join(" and ");
  const reason = `operator '${operator}' cannot be applied to operands of type ${types}`;
  return errorAt(InvalidTypeError, reason, at, hint ?? "consider an explicit type cast or a conversion function");
}

export function applyOperator(operator: string, operands: readonly Typed[], scope: Scope, at: Located): Typed {
  if (operator === "distinct" && operands.some(({ type }) => isFree(type) && !isReflection(type))) {
    throw errorAt(QueryError, "cannot use DISTINCT on free shape", at);
  }
  const actuals = operands.map(({ type }) => ({ type }));
  const [match, rival] = bestMatches(overloadsOf(scope.context.model, operator) ?? [], actuals);
  if (!match || rival) {
    const joinable =
      operator === "+" && operands.every(({ type }) => /^(std::str|std::bytes|array<)/.test(typeName(type)));
    throw operandsRefused(operator, operands, at, joinable ? "use '++' to concatenate" : undefined);
  }
  return apply(match, operands, scope, at);
}

export function checkOperands(call: Call, scope: Scope): Operand[] {
  return [
    ...call.positional.map((argument) => ({ value: check(argument, scope) })),
    ...call.named.map(({ name, value }) => ({ name, value: check(value, scope) })),
  ];
}

/** Functions of Gel's that the embedded database lacks. */
const MISSING = /^(sys|schema|cfg|std::net)::|^std::(sequence_reset|_\w+)$/;

export function checkCall(call: Call, scope: Scope): Typed {
  const { model } = scope.context;
  const overloads = lookUp(model, scope.namespace, call.name, (name) => overloadsOf(model, name));
  if (!overloads) {
    const missing = candidateNames(model, scope.namespace, call.name).find((name) => MISSING.test(name));
    if (missing) throw unsupported(`the function '${missing}'`, call);
    throw unknownName("function", scope.namespace, call, [...model.functions.keys(), ...signatures.keys()]);
  }
  const operands = checkOperands(call, scope);
  const actuals = operands.map(({ name, value }) => ({ name, type: value.type }));
  const [match, rival] = bestMatches(overloads, actuals);
  const values = operands.map(({ value }) => value);
  if (match && !rival) return apply(match, values, scope, call);

  if (actuals.some(({ type }) => isReflection(type))) throw refuseReflection(call);
  const given = actuals.map(({ name, type }) => (name === undefined ? "" : `${name} := `) + typeName(type));
  const variants = overloads.map(({ definition }) => {
    const parameters = definition.parameters.map(
      ({ name, type }) => `${name}: ${typeof type === "string" ? type : typeName(type)}`,
    );
    return `${definition.name}(${parameters.join(", ")})`;
  });
  const reason = `function ${call.name}(${given.join(", ")}) ${match ? "is not unique" : "does not exist"}`;
  throw errorAt(QueryError, reason, call, `there is ${variants.join(", ")}`);
}

function apply({ overload, positions, variable }: Match, operands: readonly Typed[], scope: Scope, at: Located): Typed {
  const { formals, definition } = overload;
  const result = withoutLinks(instantiate(overload.result, variable ?? UNTYPED));
  if (operands[0]?.type === UNTYPED && result === UNTYPED && definition.name !== "std::assert_exists")
    return nodes.empty(UNTYPED);
  if (variable === UNTYPED && definition.name === "std::array_agg") return nodes.array([], UNTYPED);
  if (isIndeterminate(result)) throw indeterminate(at);
  const settled = anyDeterminate(variable ?? UNTYPED);
  const groups = formals.map((formal, index) => {
    const type = instantiate(formal.pattern, settled);
    const given = (positions[index] ?? []).flatMap((position) => operands[position] ?? []);
    const values = given.length > 0 || !formal.default ? given : [defaultOf(formal, type, scope.context, at)];
    const converted = values.map((value) => {
      const argument = coerce(value, type, at);
      return "body" in definition ? enforceConstraints(scope.context, argument, value.type) : argument;
    });
    return { formal, type, values: converted };
  });
  const args = groups.flatMap(({ formal, type, values }): Argument[] => {
    if ("body" in definition && formal.kind === "variadic") return [nodes.single(nodes.array(values, type))];
    return values.map((value) => ({ value, passing: formal.passing }));
  });
  const elementwise = args.filter(({ passing }) => passing !== "set").map(({ value }) => value);
  requireUncrossed(elementwise, at);
  if ("body" in definition) return inline(definition, args, scope, at);
  const { name, implementation, volatility } = definition;
  return {
    ...nodes.call(name, implementation, args, result, cardinalityOf(definition, args), volatility),
    span: at.span,
  };
}

export function defaultOf(formal: Pick<Formal, "name" | "default">, type: Type, context: Context, at: Located): Typed {
  if (!formal.default) return nodes.empty(type);
  const value = checkCode(context, formal.default, { readOnly: "in a parameter's default" });
  return assigned(value, type, `the default of '${formal.name}'`, at);
}

/** The cardinality of one application, which for a few functions follows that of the set that they take. */
function cardinalityOf({ name, returns }: Signature, args: readonly Argument[]): Cardinality {
  const [first = nodes.MANY, second = nodes.MANY] = args.map(({ value }) => value.cardinality);
  switch (name) {
    case "distinct":
    case "std::assert_distinct":
    case "std::enumerate":
      return first;
    case "std::assert_exists":
      return nodes.atLeastOne(first);
    case "std::assert_single":
    case "std::min":
    case "std::max":
      return { required: first.required, multi: false };
    case "except":
      return { required: false, multi: first.multi };
    case "intersect":
      return { required: false, multi: first.multi && second.multi };
    default:
      return nodes.RESULTS[returns];
  }
}
