// The schema's functions.

import { DuplicateFunctionDefinitionError, InvalidFunctionDefinitionError, UnsupportedFeatureError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { ParameterDeclaration } from "../../../edgeql/sdl.js";
import type { TypeExpression } from "../../../edgeql/tree.js";
import { annotationsOf, choiceField, codeOf } from "./fields.js";
import type { SchemaFunction } from "./model.js";
import { VOLATILITIES } from "./model.js";
import { checkDistinct, type Defined, type Outline } from "./outline.js";
import { resolveType, type Types } from "./type-expressions.js";
import { typeName } from "./types.js";

/** The overloads of each name. */
export function buildFunctions(outline: Outline, types: Types): Map<string, SchemaFunction[]> {
  const functions = new Map<string, SchemaFunction[]>();
  for (const definition of outline.all("function")) {
    const built = buildFunction(outline, types, definition);
    const overloads = functions.get(built.name) ?? [];
    if (overloads.some((other) => signatureOf(other) === signatureOf(built))) {
      const reason = `cannot create the \`${signatureOf(built)}\` function: one with the same signature is already defined`;
      throw errorAt(DuplicateFunctionDefinitionError, reason, definition);
    }
    functions.set(built.name, [...overloads, built]);
  }
  return functions;
}

function signatureOf({ name, parameters }: SchemaFunction): string {
  const written = parameters.map(({ name, kind, passing, type }) => {
    const prefix = { positional: "", variadic: "variadic ", named: `named only ${name}: ` }[kind];
    return `${prefix}${passing === "optional" ? "optional " : ""}${typeName(type)}`;
  });
  return `${name}(${written.join(", ")})`;
}

function buildFunction(outline: Outline, types: Types, definition: Defined<"function">): SchemaFunction {
  const { name, span, module, block, returns } = definition;
  const body = codeOf(block.using, module);
  if (!body) throw errorAt(InvalidFunctionDefinitionError, "missing a USING clause", definition, "add: using (…)");
  const resolve = (type: TypeExpression) =>
    resolveType(types, { module }, type, (part) => {
      if (part.kind !== "typeName" || !/^any(type|tuple|object)$/.test(part.name)) return undefined;
      throw errorAt(InvalidFunctionDefinitionError, "generic types are not supported in user-defined functions", part);
    });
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
