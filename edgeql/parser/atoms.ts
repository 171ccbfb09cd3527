// The expressions that need no operator: literals, names, calls, and whatever stands in brackets.
import { SPECIAL_VALUES } from "../grammar.js";
import type { Call, Expression, NamedExpression } from "../tree.js";
import type { Parser } from "./cursor.js";
import { filterAndOrder, shapeElements } from "./shapes.js";
import { SIMPLE_STATEMENTS, STATEMENTS } from "./statements.js";

const STEPS = new Set([".", ".<", ".?>", "@"]);

export function atStep(parser: Parser): boolean {
  return STEPS.has(parser.token.key) || parser.at("[", "is");
}

export function atom(parser: Parser): Expression {
  const { kind, key, value, start } = parser.token;
  switch (kind) {
    case "str":
    case "bytes":
    case "int64":
    case "float64":
    case "bigint":
    case "decimal":
      parser.advance();
      return { kind: "literal", type: kind, value, span: parser.spanFrom(start) };
    case "parameter":
      parser.advance();
      return { kind, name: value, span: parser.spanFrom(start) };
    case "head":
      return interpolation(parser);
  }
  if (parser.isName() || key === "__std__") {
    const name = parser.qualifiedName();
    if (!parser.at("(")) return { kind: "name", name, span: parser.spanFrom(start) };
    return { kind: "call", name, ...callArguments(parser), span: parser.spanFrom(start) };
  }
  if (atStep(parser)) return { kind: "subject", ...parser.here() };
  if (key === "(") return parenthesized(parser);
  if (key === "{") return braced(parser);
  if (parser.accept("[")) {
    return { kind: "array", elements: parser.listUntil("]", () => parser.value()), span: parser.spanFrom(start) };
  }
  if (parser.accept("true") || parser.accept("false")) {
    return { kind: "literal", type: "bool", value: key, span: parser.spanFrom(start) };
  }
  if (SPECIAL_VALUES.has(key)) return { kind: "name", name: parser.advance().key, span: parser.spanFrom(start) };
  if (key === "=") parser.unexpected("an expression", "EdgeQL compares with a single '='");
  return parser.unexpected(
    "an expression",
    STATEMENTS.has(key) ? "a subquery needs parentheses" : parser.keywordHint(),
  );
}

function interpolation(parser: Parser): Expression {
  const { start, value } = parser.advance();
  const parts: (string | Expression)[] = [value];
  for (;;) {
    parts.push(parser.expression());
    const { kind } = parser.token;
    if (kind !== "middle" && kind !== "tail") parser.unexpected("')'");
    parts.push(parser.advance().value);
    if (kind === "tail") break;
  }
  return { kind: "interpolation", parts: parts.filter((part) => part !== ""), span: parser.spanFrom(start) };
}

function parenthesized(parser: Parser): Expression {
  const { start } = parser.advance();
  if (parser.accept(")")) return { kind: "tuple", elements: [], span: parser.spanFrom(start) };
  if (parser.peek().key === ":=") {
    const elements = parser.listUntil(")", () => namedElement(parser));
    return { kind: "namedTuple", elements, span: parser.spanFrom(start) };
  }
  const first = parser.value(STATEMENTS);
  if (!parser.accept(",")) {
    parser.expect(")");
    return first;
  }
  const elements = [first, ...parser.listUntil(")", () => parser.value())];
  return { kind: "tuple", elements, span: parser.spanFrom(start) };
}

function namedElement(parser: Parser): NamedExpression {
  const { start } = parser.token;
  const name = parser.name();
  parser.expect(":=");
  return { name, value: parser.value(), span: parser.spanFrom(start) };
}

/** A set, or a free object. */
function braced(parser: Parser): Expression {
  const { start } = parser.token;
  if (!atFreeObject(parser)) {
    parser.advance();
    return { kind: "set", elements: parser.listUntil("}", () => parser.value()), span: parser.spanFrom(start) };
  }
  const elements = shapeElements(parser);
  const stray = elements.find((item) => item.kind !== "computedElement" || item.operator !== ":=" || item.linkProperty);
  if (stray) parser.fail("each element of a free object needs a name and a value", stray, "write 'name := value'");
  return { kind: "shape", elements, span: parser.spanFrom(start) };
}

function atFreeObject(parser: Parser): boolean {
  for (let distance = 1; distance <= 3; distance++) {
    if (parser.peek(distance + 1).key === ":=") return true;
    if (!["required", "optional", "single", "multi"].includes(parser.peek(distance).key)) break;
  }
  return false;
}

/** `(a, b, name := c)` */
export function callArguments(parser: Parser): Pick<Call, "positional" | "named"> {
  const positional: Expression[] = [];
  const named = new Map<string, NamedExpression>();
  parser.expect("(");
  parser.listUntil(")", () => {
    const { start } = parser.token;
    const name = parser.acceptLabel("any");
    const value = argument(parser);
    const at = { span: parser.spanFrom(start) };
    if (name === undefined) {
      if (named.size > 0) parser.fail(`positional argument after named argument \`${[...named.keys()].at(-1)}\``, at);
      positional.push(value);
    } else {
      if (named.has(name)) parser.fail(`duplicate named argument \`${name}\``, at);
      named.set(name, { name, value, ...at });
    }
  });
  return { positional, named: [...named.values()] };
}

function argument(parser: Parser): Expression {
  const { start } = parser.token;
  const result = parser.value(SIMPLE_STATEMENTS);
  if (!parser.at("filter") && !parser.at("order", "by")) return result;
  return { kind: "select", result, ...filterAndOrder(parser), span: parser.spanFrom(start) };
}
