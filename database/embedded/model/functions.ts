// The schema's functions.

import { DuplicateFunctionDefinitionError, InvalidFunctionDefinitionError, UnsupportedFeatureError } from "gel";
import { type ErrorClass, errorAt, unsupported } from "../../../edgeql/errors.js";
import type { ParameterDeclaration } from "../../../edgeql/sdl.js";
import type { TypeExpression } from "../../../edgeql/tree.js";
import { annotationsOf, choiceField, codeOf } from "./fields.js";
import type { FunctionParameter, SchemaFunction } from "./model.js";
import { VOLATILITIES } from "./model.js";
import { checkDistinct, type Defined, type Outline } from "./outline.js";
import { checkFlatArrays } from "./pointer-rules.js";
import { resolveType, type Types } from "./type-expressions.js";
import { isGeneric, type Type, typeName, UNTYPED } from "./types.js";

/** The overloads of each name. */
export function buildFunctions(outline: Outline, types: Types): Map<string, SchemaFunction[]> {
  const functions = new Map<string, SchemaFunction[]>();
  for (const definition of outline.all("function")) {
    const built = buildFunction(outline, types, definition);
    const overloads = functions.get(built.name) ?? [];
    for (const other of overloads) checkOverloads(built, other);
    functions.set(built.name, [...overloads, built]);
  }
  return functions;
}

function signatureOf(parameters: readonly FunctionParameter[]): string {
  const written = (wanted: FunctionParameter["kind"], prefix: (name: string) => string) =>
    parameters.filter(({ kind }) => kind === wanted).map(({ name, type }) => prefix(name) + typeName(type));
  return [
    ...written("positional", () => ""),
    ...written("variadic", () => "variadic "),
    ...written("named", (name) => `named only ${name}: `).sort(),
  ].join(", ");
}

function checkOverloads(added: SchemaFunction, earlier: SchemaFunction): void {
  const signature = signatureOf(added.parameters);
  const fault = (errorClass: ErrorClass, reason: string) =>
    errorAt(errorClass, `cannot create the \`${added.name}(${signature})\` function: ${reason}`, added);
  if (signature === signatureOf(earlier.parameters)) {
    throw fault(DuplicateFunctionDefinitionError, "one with the same signature is already defined");
  }
  const namedOnly = ({ parameters }: SchemaFunction) =>
    parameters.flatMap(({ kind, name }) => (kind === "named" ? [name] : [])).sort();
  if (namedOnly(added).join() !== namedOnly(earlier).join()) {
    throw fault(InvalidFunctionDefinitionError, "it overloads another with different named only parameters");
  }
  const pairs = differingParameters(added, earlier);
  if (!pairs.some(({ own, other }) => own.type.kind === "objects" && other.type.kind === "objects")) return;
  const isAlike = added.parameters.every(({ name, passing }, index) => {
    return name === earlier.parameters[index]?.name && passing === earlier.parameters[index]?.passing;
  });
  const isAsLong = added.parameters.length === earlier.parameters.length;
  if (pairs.length > 1 || !isAlike || !isAsLong || pairs[0]?.own.passing === "optional") {
    const reason = "overloads on an object type must differ in nothing else, and that parameter cannot be optional";
    throw fault(UnsupportedFeatureError, reason);
  }
}

/** The parameters to which two overloads give different types. */
export function differingParameters(first: SchemaFunction, second: SchemaFunction) {
  return first.parameters.flatMap((own, position) => {
    const other = second.parameters[position] ?? own;
    return typeName(own.type) === typeName(other.type) ? [] : [{ position, own, other }];
  });
}

function buildFunction(outline: Outline, types: Types, definition: Defined<"function">): SchemaFunction {
  const { name, span, module, block, returns } = definition;
  const body = codeOf(block.using, module);
  if (!body) throw errorAt(InvalidFunctionDefinitionError, "missing a USING clause", definition, "add: using (…)");
  const resolve = (type: TypeExpression) => signatureType(outline, types, module, type);
  checkParameters(definition.parameters);
  const parameters = definition.parameters.map(({ name, kind, passing, type, default: value }) => {
    return { name, kind, passing, type: resolve(type), default: codeOf(value, module) };
  });
  const annotations = annotationsOf(outline, module, block);
  return {
    name,
    span,
    annotations,
    parameters,
    result: resolve(definition.result),
    returns,
    volatility: choiceField(block, "volatility", VOLATILITIES),
    body,
  };
}

function signatureType(outline: Outline, types: Types, module: string, expression: TypeExpression): Type {
  const type = resolveType(types, { module }, expression, (part) => {
    if (part.kind !== "typeName") return undefined;
    if (outline.lookUp("alias", module, part.name))
      throw unsupported("an alias as a type in a function's signature", part);
    return /^any(type|tuple|object)$/.test(part.name) ? UNTYPED : undefined;
  });
  if (isGeneric(type)) {
    const reason = "generic types are not supported in user-defined functions";
    throw errorAt(InvalidFunctionDefinitionError, reason, expression);
  }
  checkFlatArrays(type, expression);
  return type;
}

function checkParameters(parameters: readonly ParameterDeclaration[]): void {
  checkDistinct("parameter", parameters);
  parameters.forEach((parameter, index) => {
    const fault = (reason: string) => errorAt(InvalidFunctionDefinitionError, reason, parameter);
    const { name, kind } = parameter;
    const previous = parameters[index - 1];
    if (parameter.passing === "set") {
      const reason = "SET OF parameters in user-defined EdgeQL functions are not supported";
      throw errorAt(UnsupportedFeatureError, reason, parameter, "take an array, and unpack it");
    }
    if (kind === "variadic" && parameter.default)
      throw fault(`VARIADIC argument \`${name}\` cannot have a default value`);
    if (kind === "variadic" && parameter.passing === "optional")
      throw fault(`VARIADIC argument \`${name}\` cannot be OPTIONAL`);
    if (!previous || kind === "named") return;
    if (previous.kind !== "positional")
      throw fault(`${kind} argument \`${name}\` follows ${previous.kind} argument \`${previous.name}\``);
    if (kind === "positional" && previous.default && !parameter.default) {
      throw fault(`positional argument \`${name}\` without default follows argument \`${previous.name}\` with default`);
    }
  });
}
