// Visits the nodes of a typed tree.
import type { Binding, Stage, Typed } from "./typed.js";

function stageValues({ assignments }: Stage): Typed[] {
  return assignments.flatMap(({ value, linkDefaults }) => [value, ...linkDefaults.map((item) => item.value)]);
}

function children(node: Typed): readonly (Typed | undefined)[] {
  switch (node.kind) {
    case "literal":
    case "parameter":
    case "global":
    case "reference":
    case "extent":
      return [];
    case "union":
      return node.members;
    case "tuple":
    case "array":
      return node.elements;
    case "call":
      return node.arguments.map(({ value }) => value);
    case "coalesce":
      return [node.left, node.right];
    case "conditional":
      return [node.condition, node.consequent, node.alternative];
    case "let":
      return [node.value, node.body];
    case "for":
      return [node.source, node.body];
    case "select":
      return [node.source, node.filter, node.offset, node.limit, ...node.order.map(({ value }) => value)];
    case "shape":
      return [node.source, ...node.view.elements.map(({ value }) => value)];
    case "unrestricted":
      return [node.body];
    case "group":
      return [node.source, node.body, ...node.keys.map(({ value }) => value)];
    case "insert":
      return [
        ...node.stages.flatMap(stageValues),
        node.conflict?.existing,
        ...(node.conflict?.yieldsBy.flat() ?? []),
        node.conflict?.otherwise?.body,
      ];
    case "update":
      return [node.source, ...[node.stage, ...node.rewrites.values()].flatMap(stageValues)];
    default:
      return [node.source];
  }
}

/** Every node under the roots, each once however often it is shared. */
export function nodesOf(...roots: readonly Typed[]): Set<Typed> {
  const nodes = new Set(roots);
  for (const node of nodes) for (const child of children(node)) if (child) nodes.add(child);
  return nodes;
}

export function isReferenceTo(node: Typed, binding: Binding): boolean {
  return node.kind === "reference" && node.binding === binding;
}

export function mentions(root: Typed, binding: Binding): boolean {
  return [...nodesOf(root)].some((node) => isReferenceTo(node, binding));
}

/** The names of the stored pointers that an expression reads from an object, through variables too. */
export function pointersRead(root: Typed, subject: Binding): Set<string> {
  const aliases = new Set([subject]);
  const isSubject = (node: Typed): boolean =>
    node.kind === "reference" ? aliases.has(node.binding) : node.kind === "narrow" && isSubject(node.source);
  const names = new Set<string>();
  for (const node of nodesOf(root)) {
    if (node.kind === "let" && isSubject(node.value)) aliases.add(node.binding);
    if ((node.kind === "for" || node.kind === "select") && isSubject(node.source)) aliases.add(node.binding);
    if (node.kind === "step" && isSubject(node.source)) names.add(node.name);
  }
  return names;
}
