// Type expressions.
import { Level } from "../grammar.js";
import type { TypeExpression, TypeName } from "../tree.js";
import type { Parser } from "./cursor.js";

const PSEUDO_TYPES = new Set(["anytype", "anytuple", "anyobject"]);

/** After `is` and `introspect`, `<` is a comparison, so there a collection type needs parentheses. */
export function typeExpression(parser: Parser, collections = true): TypeExpression {
  return combination(parser, "|", () => combination(parser, "&", () => typeOperand(parser, collections)));
}

function combination(parser: Parser, operator: "|" | "&", operand: () => TypeExpression): TypeExpression {
  return parser.nested(() => {
    const { start } = parser.token;
    let left = operand();
    while (parser.accept(operator)) {
      parser.deepen();
      left = { kind: "typeCombination", operator, left, right: operand(), span: parser.spanFrom(start) };
    }
    return left;
  });
}

function typeOperand(parser: Parser, collections: boolean): TypeExpression {
  const { start } = parser.token;
  if (parser.accept("typeof")) {
    return { kind: "typeof", operand: parser.expression(Level.sign), span: parser.spanFrom(start) };
  }
  if (!parser.accept("(")) return typeName(parser, collections);
  const type = typeExpression(parser);
  parser.expect(")");
  return type;
}

export function typeName(parser: Parser, collections: boolean): TypeName {
  const { start, key } = parser.token;
  if (PSEUDO_TYPES.has(key)) return { kind: "typeName", name: parser.advance().key, span: parser.spanFrom(start) };
  if (!parser.isName("pointer") && key !== "__std__") parser.unexpected("a type", parser.keywordHint());
  const name = parser.qualifiedName("pointer");
  if (!collections || !parser.accept("<")) return { kind: "typeName", name, span: parser.spanFrom(start) };
  const areStrings = new Set<boolean>();
  const items = parser.listUntil(">", () => {
    areStrings.add(parser.token.kind === "str");
    return typeArgument(parser);
  });
  const at = { span: parser.spanFrom(start) };
  const labelled = items.filter(({ label }) => label !== undefined).length;
  if (items.length === 0) parser.fail("parametrized type must have at least one argument", at);
  if (areStrings.size > 1) {
    parser.fail("mixing string type literals and type names is not supported", at, "quote every label, or none");
  }
  if (labelled > 0 && labelled < items.length) {
    parser.fail("mixing named and unnamed subtype declarations is not supported", at);
  }
  return { kind: "typeName", name, arguments: items, ...at };
}

function typeArgument(parser: Parser): { label?: string; type: TypeExpression } {
  // An enum's label may be a string, and an extension's type may take a number.
  if (parser.token.kind === "str" || parser.token.kind === "int64") {
    const { value, start } = parser.advance();
    return { type: { kind: "typeName", name: value, span: parser.spanFrom(start) } };
  }
  if (!parser.isName() || parser.peek().key !== ":") return { type: typeExpression(parser) };
  const label = parser.name();
  parser.expect(":");
  return { label, type: typeExpression(parser) };
}

/** Takes `[is Type]`, if that stands here. */
export function acceptIntersection(parser: Parser): TypeExpression | undefined {
  if (!parser.accept("[", "is")) return undefined;
  const type = typeExpression(parser);
  parser.expect("]");
  return type;
}
