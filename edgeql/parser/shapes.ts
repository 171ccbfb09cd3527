// Shapes, and the clauses that their elements share with `select`.
import type { Clauses, ComputedElement, OrderKey, ShapeElement, TypeExpression } from "../tree.js";
import type { Parser } from "./cursor.js";
import { acceptIntersection, typeExpression, typeName } from "./types.js";

export function clauses(parser: Parser): Clauses {
  return {
    ...filterAndOrder(parser),
    offset: parser.accept("offset") ? parser.expression() : undefined,
    limit: parser.accept("limit") ? parser.expression() : undefined,
  };
}

export function filterAndOrder(parser: Parser): Clauses {
  return {
    filter: parser.accept("filter") ? parser.expression() : undefined,
    order: parser.accept("order", "by") ? parser.separated("then", () => orderKey(parser)) : undefined,
  };
}

function orderKey(parser: Parser): OrderKey {
  const { start } = parser.token;
  return {
    value: parser.expression(),
    direction: parser.acceptOneOf("asc", "desc"),
    empty: parser.accept("empty") ? parser.expectOneOf("first", "last") : undefined,
    span: parser.spanFrom(start),
  };
}

export type Qualifiers = Pick<ComputedElement, "presence" | "multiplicity">;

/** `required` and `multi` are not reserved, so each is a qualifier only before a name. */
export function qualifiers(parser: Parser): Qualifiers {
  const qualifies = () => {
    const { kind, key } = parser.peek();
    if (kind === "word")
      return !["filter", "offset", "limit", "extending"].includes(key) && parser.peek(2).key !== "by";
    return kind === "quotedName" || key === "@";
  };
  return {
    presence: (parser.at("required") || parser.at("optional")) && qualifies() ? presence(parser) : undefined,
    multiplicity: (parser.at("multi") || parser.at("single")) && qualifies() ? multiplicity(parser) : undefined,
  };
}

const presence = (parser: Parser) => parser.acceptOneOf("required", "optional");
const multiplicity = (parser: Parser) => parser.acceptOneOf("multi", "single");

/** `{ … }` */
export function shapeElements(parser: Parser): ShapeElement[] {
  parser.expect("{");
  return parser.nested(() => parser.listUntil("}", () => shapeElement(parser)));
}

export function pointerName(parser: Parser): string {
  return parser.at("__type__") ? parser.advance().key : parser.name("pointer");
}

function shapeElement(parser: Parser): ShapeElement {
  const { start } = parser.token;
  if (atSplat(parser)) return splat(parser, start);
  if (parser.at("(") || parser.peek().key === "::") {
    const type = parser.at("(") ? typeExpression(parser) : typeName(parser, false);
    return qualifiedSplat(parser, start, type, acceptIntersection(parser));
  }
  const sourceType = acceptIntersection(parser);
  if (sourceType) {
    parser.expect(".");
    if (atSplat(parser)) return splat(parser, start, undefined, sourceType);
  }
  const declared = sourceType ? {} : qualifiers(parser);
  const linkProperty = (!sourceType && parser.accept("@")) || undefined;
  const at = parser.here();
  const name = pointerName(parser);
  const isDeclared = declared.presence || declared.multiplicity;
  const operator = isDeclared ? parser.expectOneOf(":=") : !sourceType && parser.acceptOneOf(":=", "+=", "-=");
  if (operator) {
    const value = parser.value();
    return { kind: "computedElement", name, linkProperty, operator, value, ...declared, span: parser.spanFrom(start) };
  }
  const targetType = linkProperty ? undefined : acceptIntersection(parser);
  if (parser.at(".") && !sourceType && !linkProperty) {
    return qualifiedSplat(parser, start, { kind: "typeName", name, ...at }, targetType);
  }
  if (parser.at("{")) parser.fail("Missing ':' before '{' in a sub-shape", parser.here(), `write '${name}: { … }'`);
  if (parser.at("=")) parser.unexpected("':='", "a shape assigns with ':='");
  const nested = parser.accept(":");
  if (nested && !parser.at("{")) parser.unexpected("'{'", "a shape assigns with ':='");
  const elements = nested ? shapeElements(parser) : undefined;
  const rest = clauses(parser);
  const span = parser.spanFrom(start);
  return { kind: "pointerElement", name, linkProperty, sourceType, targetType, elements, ...rest, span };
}

function atSplat(parser: Parser): boolean {
  return parser.at("*") || parser.at("**");
}

function qualifiedSplat(parser: Parser, start: number, type: TypeExpression, intersection?: TypeExpression) {
  parser.expect(".");
  return splat(parser, start, type, intersection);
}

function splat(parser: Parser, start: number, type?: TypeExpression, intersection?: TypeExpression): ShapeElement {
  const depth = parser.expectOneOf("*", "**") === "*" ? 1 : 2;
  return { kind: "splat", depth, type, intersection, span: parser.spanFrom(start) };
}
