// The depth and the number of fields that a document would have with its fragments expanded, found without expanding them.
import {
  type DocumentNode,
  type ExecutableDefinitionNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  GraphQLError,
  isExecutableDefinitionNode,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import type { Limits } from "../../config/config.js";
import { overLimit } from "../../http/refusal.js";

/** Tools' introspection queries must fit under any limits, so they have an allowance of their own. */
const INTROSPECTION_FIELDS = 500;

export type Fragments = ReadonlyMap<string, FragmentDefinitionNode>;

interface Size {
  readonly fields: number;
  readonly introspected: number;
  readonly depth: number;
  /** Fragments count as levels here. */
  readonly nesting: number;
}

const EMPTY: Size = { fields: 0, introspected: 0, depth: 0, nesting: 0 };

function beside(left: Size, right: Size): Size {
  return {
    fields: left.fields + right.fields,
    introspected: left.introspected + right.introspected,
    depth: Math.max(left.depth, right.depth),
    nesting: Math.max(left.nesting, right.nesting),
  };
}

/** Measures each fragment once, however often it is spread. Gives the operations, and the fragments that none uses. */
export function measure(document: DocumentNode, fragments: Fragments, limits: Limits): ExecutableDefinitionNode[] {
  const sizes = new Map<SelectionSetNode, Size | "measuring">();
  const tooNested = () => overLimit("depth", `Fields and fragments nest more than ${limits.nesting} levels deep`);

  function ofSet(set: SelectionSetNode, level: number): Size {
    if (level > limits.nesting) throw tooNested();
    const size = set.selections.reduce((sum, selection) => beside(sum, ofSelection(selection, level + 1)), EMPTY);
    return { ...size, nesting: size.nesting + 1 };
  }

  function ofSelection(node: SelectionNode, level: number): Size {
    if (node.kind === Kind.INLINE_FRAGMENT) return ofSet(node.selectionSet, level);
    if (node.kind === Kind.FRAGMENT_SPREAD) return ofSpread(node, level);
    const inner = node.selectionSet ? ofSet(node.selectionSet, level) : EMPTY;
    if (!["__schema", "__type"].includes(node.name.value))
      return { ...inner, fields: inner.fields + 1, depth: inner.depth + 1 };
    return { fields: 1, introspected: inner.fields + inner.introspected, depth: 1, nesting: inner.nesting };
  }

  function ofSpread(spread: FragmentSpreadNode, level: number): Size {
    const set = fragments.get(spread.name.value)?.selectionSet;
    if (!set) return { ...EMPTY, fields: 1 };
    const known = sizes.get(set);
    if (known === "measuring") throw cycleError(spread);
    if (known) return known;
    sizes.set(set, "measuring");
    const size = ofSet(set, level);
    sizes.set(set, size);
    return size;
  }

  const roots: ExecutableDefinitionNode[] = [];
  let total = EMPTY;
  const definitions = document.definitions.filter(isExecutableDefinitionNode);
  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION]) {
    for (const root of definitions.filter((definition) => definition.kind === kind)) {
      if (sizes.has(root.selectionSet)) continue;
      roots.push(root);
      total = beside(total, ofSet(root.selectionSet, 0));
    }
  }
  if (total.nesting > limits.nesting) throw tooNested();
  if (total.depth > limits.depth)
    throw overLimit("depth", `Fields nest ${total.depth} deep, more than ${limits.depth}`);
  if (total.fields > limits.fields) throw overLimit("fields", `The document selects more than ${limits.fields} fields`);
  if (total.introspected > INTROSPECTION_FIELDS) {
    throw overLimit("fields", `Introspection selects more than ${INTROSPECTION_FIELDS} fields, its fixed share`);
  }
  return roots;
}

function cycleError(spread: FragmentSpreadNode): GraphQLError {
  const extensions = { code: "GRAPHQL_VALIDATION_FAILED", http: { status: 400, spec: true } };
  return new GraphQLError(`Cannot spread fragment "${spread.name.value}" within itself.`, {
    nodes: spread,
    extensions,
  });
}
