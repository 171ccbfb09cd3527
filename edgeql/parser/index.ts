// Text becomes a syntax tree, by recursive descent. A fault is an `EdgeQLSyntaxError` that shows its place.
import { didYouMean, unsupported } from "../errors.js";
import type { SchemaItem } from "../sdl.js";
import type { Source } from "../source.js";
import type { Expression, Statement, TypeExpression } from "../tree.js";
import type { Parser } from "./cursor.js";
import { schemaItems } from "./definitions.js";
import { ExpressionParser } from "./expressions.js";
import { type SchemaChange, schemaChange } from "./schema-changes.js";
import { STATEMENTS, statement } from "./statements.js";
import { typeExpression } from "./types.js";

/** Statements between semicolons. DDL and session statements are refused by name. */
export function parseScript(source: Source | string): Statement[] {
  return parse(source, (parser) => betweenSemicolons(parser, () => topStatement(parser)));
}

export type ScriptPart = Statement | SchemaChange;

/** A script that may also hold the DDL that has an equal in SDL. */
export function parseChangingScript(source: Source): ScriptPart[] {
  return parse(source, (parser) =>
    betweenSemicolons(parser, () => schemaChange(parser, source) ?? topStatement(parser)),
  );
}

function betweenSemicolons<Part>(parser: Parser, read: () => Part): Part[] {
  const parts: Part[] = [];
  while (!atEnd(parser)) {
    if (parser.accept(";")) continue;
    parts.push(read());
    if (!parser.at(";") && !atEnd(parser)) parser.unexpected("';' or the end of the query", clauseHint(parser));
  }
  return parts;
}

/** An expression, or a statement without its parentheses. */
export function parseExpression(source: Source | string): Expression {
  return parse(source, (parser) => parser.value(STATEMENTS));
}

export function parseType(source: Source | string): TypeExpression {
  return parse(source, typeExpression);
}

export function parseSchema(source: Source | string): SchemaItem[] {
  return parse(source, schemaItems);
}

function parse<Tree>(source: Source | string, rule: (parser: Parser) => Tree): Tree {
  const parser = new ExpressionParser(typeof source === "string" ? { text: source } : source);
  const tree = rule(parser);
  if (!atEnd(parser)) parser.unexpected("the end of the text");
  return tree;
}

function topStatement(parser: Parser): Statement {
  if (STATEMENTS.has(parser.token.key)) return statement(parser);
  if (!parser.at("if")) refuse(parser);
  const result = parser.expression();
  return { kind: "select", result, span: result.span };
}

function atEnd(parser: Parser): boolean {
  return parser.token.kind === "end";
}

const SCHEMA_HINT = "declare it in the schema files";
const TRANSACTION_HINT = "use the client's transaction()";
const SESSION_HINT = "use 'with module', or the client's withGlobals()";

/** Gel's other statements, by their first word, each with what to do instead. */
const OTHER_STATEMENTS = new Map([
  ...["create", "alter", "drop", "populate", "abort"].map((word) => [word, SCHEMA_HINT] as const),
  ...["start", "commit", "rollback", "declare", "release"].map((word) => [word, TRANSACTION_HINT] as const),
  ...["set", "reset"].map((word) => [word, SESSION_HINT] as const),
  ...["configure", "describe", "analyze", "administer"].map((word) => [word, undefined] as const),
]);

function refuse(parser: Parser): never {
  const { key, value } = parser.token;
  if (!OTHER_STATEMENTS.has(key)) {
    parser.unexpected(
      "a statement",
      didYouMean(value, STATEMENTS) ?? "to evaluate an expression, write 'select' first",
    );
  }
  const second = key !== "analyze" && parser.peek().kind === "word" ? ` ${parser.peek().key}` : "";
  const hint = second === " migration" || second === " schema" ? SCHEMA_HINT : OTHER_STATEMENTS.get(key);
  throw unsupported(`the statement '${key}${second}'`, parser.here(), hint);
}

function clauseHint(parser: Parser): string | undefined {
  if (parser.at("where")) return "EdgeQL writes 'filter'";
  if (["filter", "order", "offset"].includes(parser.token.key)) return "the order is: filter, order by, offset, limit";
  return didYouMean(parser.token.value, ["filter", "order by", "offset", "limit"]);
}
