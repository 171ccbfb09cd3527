// Finds the parameters in a script.
import { mapChildren } from "./traverse.js";
import type { Cast, Expression, Parameter } from "./tree.js";

export interface ParameterUse {
  readonly parameter: Parameter;
  /** The cast that gives it its type. */
  readonly cast?: Cast;
}

export function parameterUses(script: readonly Expression[]): ParameterUse[] {
  const uses: ParameterUse[] = [];
  const visit = (node: Expression): Expression => {
    if (node.kind === "parameter") uses.push({ parameter: node });
    else if (node.kind === "cast" && node.operand.kind === "parameter")
      uses.push({ parameter: node.operand, cast: node });
    else mapChildren(node, visit);
    return node;
  };
  for (const statement of script) visit(statement);
  return uses;
}
