// A small request can ask for much work by saying one thing many times: a field, an argument or a variable.
import { type ArgumentNode, type ExecutableDefinitionNode, Kind, type SelectionSetNode, type ValueNode } from "graphql";
import { overLimit } from "../../http/refusal.js";
import type { Fragments } from "./size.js";

export interface Allowance {
  /** Validation compares each pair of fields that share a place in the response, and each pair of fragments there. */
  readonly comparisons: number;
  /** In arguments, each time that their fragment is spread. */
  readonly values: number;
}

interface Place {
  count: number;
  readonly inside: Map<string, Place>;
}

const CHARACTERS_PER_VALUE = 64;

/** Expands the fragments, whose size must have been checked. Gives how often each variable is used. */
export function checkRepeats(
  roots: readonly ExecutableDefinitionNode[],
  fragments: Fragments,
  allowance: Allowance,
): ReadonlyMap<string, number> {
  const uses = new Map<string, number>();
  const defaults = new Map<string, ValueNode | undefined>();
  let comparisons = 0;
  let values = 0;

  function countValue(node: ValueNode): void {
    values += node.kind === Kind.STRING ? 1 + Math.floor(node.value.length / CHARACTERS_PER_VALUE) : 1;
    if (values > allowance.values) {
      throw overLimit("fields", `With fragments expanded, the arguments hold more than ${allowance.values} values`);
    }
    if (node.kind === Kind.LIST) node.values.forEach(countValue);
    if (node.kind === Kind.OBJECT) for (const field of node.fields) countValue(field.value);
    if (node.kind !== Kind.VARIABLE) return;
    uses.set(node.name.value, (uses.get(node.name.value) ?? 0) + 1);
    const fallback = defaults.get(node.name.value);
    if (fallback) countValue(fallback);
  }

  function countArguments(given: readonly ArgumentNode[] = []): number {
    const before = values;
    for (const { value } of given) countValue(value);
    return values - before;
  }

  function walk({ selections }: SelectionSetNode, parent: Place): void {
    for (const node of selections) {
      const isField = node.kind === Kind.FIELD;
      const key = isField ? (node.alias ?? node.name).value : "...";
      const place = parent.inside.get(key) ?? { count: 0, inside: new Map() };
      parent.inside.set(key, place);
      for (const directive of node.directives ?? []) countArguments(directive.arguments);
      comparisons += place.count++ * (1 + (isField ? countArguments(node.arguments) : 0));
      if (comparisons > allowance.comparisons) {
        throw overLimit("fields", `The document repeats ${isField ? `"${key}"` : "fragments"} too often`);
      }
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value)?.selectionSet : node.selectionSet;
      if (inner) walk(inner, isField ? place : parent);
    }
  }

  for (const root of roots) {
    defaults.clear();
    for (const { variable, defaultValue } of root.variableDefinitions ?? [])
      defaults.set(variable.name.value, defaultValue);
    walk(root.selectionSet, { count: 0, inside: new Map() });
  }
  return uses;
}
