// Finds the parameters in a script.
import { descendants } from "./traverse.js";
import type { Cast, Expression, Parameter } from "./tree.js";

export interface ParameterUse {
  readonly parameter: Parameter;
  /** The cast that gives it its type. */
  readonly cast?: Cast;
}

export function parameterUses(script: readonly Expression[]): ParameterUse[] {
  const nodes = script.flatMap(descendants);
  const casts = new Map(nodes.filter((node) => node.kind === "cast").map((cast) => [cast.operand, cast]));
  return nodes
    .filter((node) => node.kind === "parameter")
    .map((parameter) => ({ parameter, cast: casts.get(parameter) }));
}
