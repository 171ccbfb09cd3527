// A syntax tree becomes one line of EdgeQL that parses back to it.
import { BINARY, Level, UNARY } from "../grammar.js";
import type {
  Clauses,
  Expression,
  Grouping,
  Insert,
  ModuleAlias,
  NamedExpression,
  OrderKey,
  ShapeElement,
  Statement,
  TypeExpression,
  Unary,
  Variable,
} from "../tree.js";
import { escapeString, printLiteral, quoteName, quoteParameter, quoteQualified } from "./quoting.js";

export { quoteName, quoteQualified } from "./quoting.js";

export function print(node: Expression): string {
  switch (node.kind) {
    case "literal":
      return printLiteral(node);
    case "parameter":
      return quoteParameter(node.name);
    case "name":
      return quoteQualified(node.name);
    case "global":
      return `global ${quoteQualified(node.name)}`;
    case "subject":
      throw new TypeError("EdgeQL can name the subject only as the source of a step");
    case "pointer": {
      const isPosition = !node.optional && /^(0|[1-9]\d*)$/.test(node.name);
      return `${stepSource(node.source)}${node.optional ? ".?>" : "."}${isPosition ? node.name : quoteName(node.name)}`;
    }
    case "backlink":
      return `${stepSource(node.source)}.<${quoteName(node.name)}`;
    case "linkProperty":
      return `${stepSource(node.source)}@${quoteName(node.name)}`;
    case "intersection":
      return stepSource(node.source) + intersection(node.type);
    case "index":
      return `${postfixed(node.source)}[${operand(node.index)}]`;
    case "slice":
      return `${postfixed(node.source)}[${clause("", node.start)}:${clause("", node.end)}]`;
    case "set":
      return `{${list(node.elements)}}`;
    case "array":
      return `[${list(node.elements)}]`;
    case "tuple":
      return `(${list(node.elements)}${node.elements.length === 1 ? "," : ""})`;
    case "namedTuple":
      return `(${node.elements.map(named).join(", ")})`;
    case "interpolation":
      return `'${node.parts.map((part) => (typeof part === "string" ? escapeString(part) : `\\(${operand(part)})`)).join("")}'`;
    case "unary":
      return unary(node);
    case "binary": {
      const { left, right } = BINARY[node.operator];
      return `${operand(node.left, left)} ${node.operator} ${operand(node.right, right)}`;
    }
    case "typeTest":
      return `${operand(node.operand, Level.is + 1)} is ${node.negated ? "not " : ""}${simpleType(node.type)}`;
    case "conditional": {
      const alternative = operand(node.alternative, Level.conditional);
      return `if ${operand(node.condition)} then ${operand(node.consequent)} else ${alternative}`;
    }
    case "cast":
      return `<${word(node.modifier)}${printType(node.type)}>${operand(node.operand, Level.cast)}`;
    case "call": {
      const items = [...node.positional.map((item) => operand(item)), ...node.named.map(named)];
      return `${quoteQualified(node.name)}(${items.join(", ")})`;
    }
    case "introspect":
      return `introspect ${simpleType(node.type)}`;
    case "shape":
      return (node.source ? `${postfixed(node.source)} ` : "") + shape(node.elements);
    default:
      return statement(node);
  }
}

function levelOf(node: Expression): number {
  switch (node.kind) {
    case "literal":
      return node.type === "str" || node.type === "bytes"
        ? Level.atom
        : node.value[0] === "-"
          ? Level.sign
          : Level.cast;
    case "unary":
      return Math.min(UNARY[node.operator], Level.cast);
    case "binary":
      return BINARY[node.operator].level;
    case "typeTest":
      return Level.is;
    case "conditional":
      return Level.conditional;
    case "cast":
    case "global":
      return Level.cast;
    case "shape":
      return node.source ? Level.postfix : Level.atom;
    case "pointer":
    case "backlink":
    case "linkProperty":
    case "intersection":
    case "index":
    case "slice":
      return Level.postfix;
    case "introspect":
    case "with":
    case "select":
    case "for":
    case "group":
    case "insert":
    case "update":
    case "delete":
      return Level.statement;
    default:
      return Level.atom;
  }
}

/** In parentheses if it binds more loosely than `level`. */
function operand(node: Expression, level: number = Level.union): string {
  return levelOf(node) < level ? `(${print(node)})` : print(node);
}

const postfixed = (node: Expression) => operand(node, Level.postfix);
const stepSource = (node: Expression) => (node.kind === "subject" ? "" : postfixed(node));
const list = (nodes: readonly Expression[]) => nodes.map((node) => operand(node)).join(", ");
const named = ({ name, value }: NamedExpression) => `${quoteName(name)} := ${operand(value)}`;
const word = (text: string | undefined) => (text ? `${text} ` : "");
const label = (alias: string | undefined) => (alias === undefined ? "" : `${quoteName(alias)} := `);
const clause = (keyword: string, node: Expression | undefined) => (node ? keyword + operand(node) : "");
const intersection = (type: TypeExpression | undefined) => (type ? `[is ${printType(type)}]` : "");

function unary({ operator, operand: inner }: Unary): string {
  if (operator !== "+" && operator !== "-") return `${operator} ${operand(inner, UNARY[operator])}`;
  // Without parentheses, the sign would join a number or another sign.
  return operator + operand(inner, inner.kind === "literal" ? Level.postfix : Level.power);
}

function statement(node: Statement): string {
  switch (node.kind) {
    case "with": {
      if (node.declarations.length === 0) return statement(node.body);
      const body = node.body.kind === "with" ? `select (${statement(node.body)})` : statement(node.body);
      return `with ${node.declarations.map(declaration).join(", ")} ${body}`;
    }
    case "select":
      return `select ${label(node.alias)}${operand(node.result)}${clauses(node)}`;
    case "for": {
      const variable = (node.optional ? "optional " : "") + quoteName(node.variable);
      return `for ${variable} in ${operand(node.source, Level.atom)} union ${operand(node.body)}`;
    }
    case "group": {
      const using = node.using.length > 0 ? ` using ${node.using.map(named).join(", ")}` : "";
      return `group ${label(node.alias)}${operand(node.source)}${using} by ${node.by.map(grouping).join(", ")}`;
    }
    case "insert":
      return insert(node);
    case "update":
      return `update ${operand(node.source)}${clause(" filter ", node.filter)} set ${shape(node.elements)}`;
    case "delete":
      return `delete ${operand(node.source)}${clauses(node)}`;
  }
}

function declaration(node: Variable | ModuleAlias): string {
  if (node.kind === "variable") return named(node);
  return `${node.alias === undefined ? "" : `${quoteName(node.alias)} as `}module ${quoteQualified(node.name)}`;
}

function insert({ type, elements, unlessConflict }: Insert): string {
  const head = `insert ${print(type)}${elements.length > 0 ? ` ${shape(elements)}` : ""}`;
  if (!unlessConflict) return head;
  return `${head} unless conflict${clause(" on ", unlessConflict.on)}${clause(" else ", unlessConflict.otherwise)}`;
}

function grouping(node: Grouping): string {
  if (node.kind === "key") {
    const { kind, name } = node.key;
    return { name: "", pointer: ".", linkProperty: "@" }[kind] + quoteName(name);
  }
  const elements = node.elements.map(grouping).join(", ");
  return node.kind === "sets" ? `{${elements}}` : `${node.kind === "list" ? "" : node.kind}(${elements})`;
}

function clauses({ filter, order, offset, limit }: Clauses): string {
  const keys = order?.length ? ` order by ${order.map(orderKey).join(" then ")}` : "";
  return clause(" filter ", filter) + keys + clause(" offset ", offset) + clause(" limit ", limit);
}

function orderKey({ value, direction, empty }: OrderKey): string {
  return operand(value) + (direction ? ` ${direction}` : "") + (empty ? ` empty ${empty}` : "");
}

function shape(elements: readonly ShapeElement[]): string {
  return elements.length > 0 ? `{ ${elements.map(shapeElement).join(", ")} }` : "{}";
}

function shapeElement(node: ShapeElement): string {
  if (node.kind === "splat") {
    const qualifier = (node.type ? simpleType(node.type) : "") + intersection(node.intersection);
    return (qualifier ? `${qualifier}.` : "") + "*".repeat(node.depth);
  }
  const name = (node.linkProperty ? "@" : "") + quoteName(node.name);
  if (node.kind === "computedElement") {
    return `${word(node.presence)}${word(node.multiplicity)}${name} ${node.operator} ${operand(node.value)}`;
  }
  const path = (node.sourceType ? `${intersection(node.sourceType)}.` : "") + name + intersection(node.targetType);
  return path + (node.elements ? `: ${shape(node.elements)}` : "") + clauses(node);
}

export function printType(node: TypeExpression): string {
  switch (node.kind) {
    case "typeName": {
      if (!node.arguments) return quoteQualified(node.name);
      const items = node.arguments.map(
        ({ label, type }) => (label === undefined ? "" : `${quoteName(label)}: `) + printType(type),
      );
      return `${quoteQualified(node.name)}<${items.join(", ")}>`;
    }
    case "typeCombination": {
      const chains = node.left.kind === "typeCombination" && node.left.operator === node.operator;
      return `${(chains ? printType : simpleType)(node.left)} ${node.operator} ${simpleType(node.right)}`;
    }
    case "typeof":
      return `typeof ${postfixed(node.operand)}`;
  }
}

/** A bare name, or else in parentheses. */
function simpleType(node: TypeExpression): string {
  return node.kind === "typeName" && !node.arguments ? printType(node) : `(${printType(node)})`;
}
