// Visits a syntax tree, or rebuilds it one level at a time.
import type { Clauses, Expression, NamedExpression, ShapeElement, Statement, Step } from "./tree.js";

type Visit = (child: Expression) => Expression;

const STATEMENTS: ReadonlySet<string> = new Set(["with", "select", "for", "group", "insert", "update", "delete"]);

export function isStatement(node: Expression): node is Statement {
  return STATEMENTS.has(node.kind);
}

export function isStep(node: Expression): node is Step {
  return (
    node.kind === "pointer" || node.kind === "backlink" || node.kind === "linkProperty" || node.kind === "intersection"
  );
}

/** The node and all under it, each before its children and in the order in which they are written. */
export function descendants(root: Expression): Expression[] {
  const nodes: Expression[] = [];
  const visit = (node: Expression): Expression => {
    nodes.push(node);
    return mapChildren(node, visit);
  };
  visit(root);
  return nodes;
}

/** The node with each direct child replaced, in the order in which they are written. Types are left as they are. */
export function mapChildren(node: Expression, visit: Visit): Expression {
  switch (node.kind) {
    case "literal":
    case "parameter":
    case "name":
    case "global":
    case "subject":
    case "introspect":
      return node;
    case "pointer":
    case "backlink":
    case "linkProperty":
    case "intersection":
      return { ...node, source: visit(node.source) };
    case "index":
      return { ...node, source: visit(node.source), index: visit(node.index) };
    case "slice":
      return {
        ...node,
        source: visit(node.source),
        start: node.start && visit(node.start),
        end: node.end && visit(node.end),
      };
    case "set":
    case "array":
    case "tuple":
      return { ...node, elements: node.elements.map((element) => visit(element)) };
    case "namedTuple":
      return { ...node, elements: mapValues(node.elements, visit) };
    case "interpolation":
      return { ...node, parts: node.parts.map((part) => (typeof part === "string" ? part : visit(part))) };
    case "unary":
    case "typeTest":
    case "cast":
      return { ...node, operand: visit(node.operand) };
    case "binary":
      return { ...node, left: visit(node.left), right: visit(node.right) };
    case "conditional": {
      const condition = visit(node.condition);
      return { ...node, condition, consequent: visit(node.consequent), alternative: visit(node.alternative) };
    }
    case "call":
      return { ...node, positional: node.positional.map((item) => visit(item)), named: mapValues(node.named, visit) };
    case "shape":
      return { ...node, source: node.source && visit(node.source), elements: mapElements(node.elements, visit) };
    default:
      return mapStatement(node, visit);
  }
}

/** The body of a `with` counts as part of the same node. */
function mapStatement(node: Statement, visit: Visit): Statement {
  switch (node.kind) {
    case "with": {
      const declarations = node.declarations.map((item) =>
        item.kind === "variable" ? { ...item, value: visit(item.value) } : item,
      );
      return { ...node, declarations, body: mapStatement(node.body, visit) };
    }
    case "select":
      return { ...node, result: visit(node.result), ...mapClauses(node, visit) };
    case "for":
      return { ...node, source: visit(node.source), body: visit(node.body) };
    case "group":
      return { ...node, source: visit(node.source), using: mapValues(node.using, visit) };
    case "insert": {
      const elements = mapElements(node.elements, visit);
      const { on, otherwise } = node.unlessConflict ?? {};
      const unlessConflict = node.unlessConflict && { on: on && visit(on), otherwise: otherwise && visit(otherwise) };
      return { ...node, elements, unlessConflict };
    }
    case "update": {
      const [source, filter] = [visit(node.source), node.filter && visit(node.filter)];
      return { ...node, source, filter, elements: mapElements(node.elements, visit) };
    }
    case "delete":
      return { ...node, source: visit(node.source), ...mapClauses(node, visit) };
  }
}

function mapValues(items: readonly NamedExpression[], visit: Visit): NamedExpression[] {
  return items.map((item) => ({ ...item, value: visit(item.value) }));
}

function mapClauses({ filter, order, offset, limit }: Clauses, visit: Visit): Clauses {
  return {
    filter: filter && visit(filter),
    order: order?.map((key) => ({ ...key, value: visit(key.value) })),
    offset: offset && visit(offset),
    limit: limit && visit(limit),
  };
}

function mapElements(elements: readonly ShapeElement[], visit: Visit): ShapeElement[] {
  return elements.map((element) => {
    if (element.kind === "splat") return element;
    if (element.kind === "computedElement") return { ...element, value: visit(element.value) };
    const nested = element.elements && mapElements(element.elements, visit);
    return { ...element, elements: nested, ...mapClauses(element, visit) };
  });
}
