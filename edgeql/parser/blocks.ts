// What stands between the braces of a declaration in a schema: pointers, constraints, policies and the rest.
import { didYouMean, unsupported } from "../errors.js";
import type {
  Block,
  ConstraintDeclaration,
  IndexDeclaration,
  PointerDeclaration,
  PolicyDeclaration,
  RewriteDeclaration,
  TriggerDeclaration,
} from "../sdl.js";
import type { Expression, NamedExpression, TypeName } from "../tree.js";
import { callArguments } from "./atoms.js";
import type { Parser } from "./cursor.js";
import { qualifiers } from "./shapes.js";
import { STATEMENTS } from "./statements.js";
import { typeExpression, typeName } from "./types.js";

type Member =
  | ("using" | "field" | "annotation" | "pointer" | "constraint" | "index")
  | ("access policy" | "trigger" | "rewrite" | "deletion policy" | "extending");

/** What a kind of declaration may hold, besides annotations. */
export interface Contents {
  readonly owner: string;
  readonly members: readonly Member[];
  readonly fields?: readonly string[];
}

export const POINTER: Contents = {
  owner: "a property or a link",
  members: ["using", "pointer", "constraint", "index", "rewrite", "deletion policy", "extending"],
  fields: ["default", "readonly", "splat_strategy"],
};

type OpenBlock = { -readonly [Key in keyof Block]: Block[Key] extends readonly (infer Item)[] ? Item[] : Block[Key] };

/** A block, with the bases that its `extending` members name. */
export type ReadBlock = OpenBlock & { bases: TypeName[] };

export function emptyBlock(using?: Expression): ReadBlock {
  const lists = { pointers: [], constraints: [], indexes: [], policies: [], triggers: [], rewrites: [], bases: [] };
  return { using, fields: [], annotations: [], ...lists };
}

/** Items up to `}` or the end of the text. Each ends with a block of its own, or else with a semicolon. */
export function eachItem(parser: Parser, isEnd: () => boolean, item: () => void): void {
  while (!isEnd()) {
    if (parser.accept(";")) continue;
    item();
    if (parser.at(";") || isEnd() || parser.previous?.key === "}") continue;
    const end = parser.spanFrom(parser.previous?.end ?? 0);
    if (parser.token.kind === "end" || end.source.text.slice(end.start, parser.token.start).includes("\n")) {
      parser.fail("Missing ';'", { span: end }, "end the declaration with a semicolon");
    }
    parser.unexpected("';'", parser.at(",") ? "declarations end with a semicolon, not a comma" : undefined);
  }
}

export function braces(parser: Parser, item: () => void): void {
  const opening = parser.here();
  parser.expect("{");
  parser.nested(() => eachItem(parser, () => parser.at("}") || parser.token.kind === "end", item));
  if (!parser.accept("}")) parser.fail("Missing '}'", opening, "this brace is never closed");
}

/** Reads a block if one stands here. */
export function block(parser: Parser, contents: Contents): ReadBlock {
  const result = emptyBlock();
  if (parser.at("{")) braces(parser, () => member(parser, contents, result));
  return result;
}

/** `:= value`, or else a block. */
export function valueOrBlock(parser: Parser, contents: Contents): ReadBlock {
  return parser.accept(":=") ? emptyBlock(parser.value()) : block(parser, contents);
}

/** `keyword (expression)`, if the keyword stands here. */
export function clause(parser: Parser, keyword: string): Expression | undefined {
  return parser.accept(keyword) ? inParentheses(parser) : undefined;
}

/** `using (…)`, or the older `using edgeql $$ … $$`. */
export function usingClause(parser: Parser): Expression {
  parser.expect("using");
  if (parser.at("sql")) throw unsupported("functions written in SQL", parser.here());
  return parser.accept("edgeql") ? parser.quoted(STATEMENTS) : inParentheses(parser);
}

function requiredClause(parser: Parser, keyword: string): Expression {
  parser.expect(keyword);
  return inParentheses(parser);
}

function inParentheses(parser: Parser): Expression {
  parser.expect("(");
  const expression = parser.value(STATEMENTS);
  if (parser.at(",")) parser.unexpected("')'", "a tuple needs parentheses of its own: ((.a, .b))");
  parser.expect(")");
  return expression;
}

export function bases(parser: Parser): TypeName[] {
  return parser.accept("extending") ? parser.separated(",", () => typeName(parser, true)) : [];
}

/** Most of SDL's words are not reserved: one begins a member only if a pointer of that name could not go on so. */
function atKeyword(parser: Parser, keyword: string): boolean {
  return parser.at(keyword) && ![":", "->", ":=", "{", ";", "}", "extending"].includes(parser.peek().key);
}

function nextMember(parser: Parser, contents: Contents): Member {
  if (parser.at("on") && parser.peek().kind === "word") return "deletion policy";
  if (parser.at("extending")) return "extending";
  if (parser.at("access", "policy")) return "access policy";
  if (parser.at("delegated", "constraint")) return "constraint";
  if (parser.at("deferred", "index")) return "index";
  const keywords = ["using", "annotation", "constraint", "index", "trigger", "rewrite"] as const;
  const keyword = keywords.find((word) => atKeyword(parser, word));
  return keyword ?? (contents.fields && parser.peek().key === ":=" ? "field" : "pointer");
}

function member(parser: Parser, contents: Contents, result: ReadBlock): unknown {
  const kind = nextMember(parser, contents);
  if (kind !== "annotation" && kind !== "field" && !contents.members.includes(kind)) {
    const hint = didYouMean(parser.token.value, [...contents.members, ...(contents.fields ?? []), "annotation"]);
    parser.fail(`Unexpected '${parser.token.value}' in ${contents.owner}`, parser.here(), hint);
  }
  switch (kind) {
    case "using":
      if (result.using) parser.fail("more than one 'using' clause", parser.here());
      result.using = usingClause(parser);
      return undefined;
    case "field":
      return result.fields.push(field(parser, contents, result));
    case "annotation":
      parser.advance();
      return result.annotations.push(assignment(parser));
    case "extending":
      return result.bases.push(...bases(parser));
    case "pointer":
      return result.pointers.push(pointer(parser));
    case "constraint":
      return result.constraints.push(constraint(parser));
    case "index":
      return result.indexes.push(index(parser));
    case "access policy":
      return result.policies.push(policy(parser));
    case "trigger":
      return result.triggers.push(trigger(parser));
    case "rewrite":
      return result.rewrites.push(rewrite(parser));
    case "deletion policy":
      return deletionPolicy(parser, result);
  }
}

function assignment(parser: Parser): NamedExpression {
  const { start } = parser.token;
  const name = parser.qualifiedName();
  const span = parser.spanFrom(start);
  parser.expect(":=");
  return { name, value: parser.value(), span };
}

function field(parser: Parser, { fields = [], owner }: Contents, { fields: earlier }: Block): NamedExpression {
  const written = assignment(parser);
  const name = written.name.toLowerCase();
  if (!fields.includes(name))
    parser.fail(`'${name}' is not a valid field of ${owner}`, written, didYouMean(name, fields));
  if (earlier.some((other) => other.name === name)) parser.fail(`'${name}' is set more than once`, written);
  return { ...written, name };
}

function pointer(parser: Parser): PointerDeclaration {
  const { start } = parser.token;
  const overloaded = atKeyword(parser, "overloaded") && parser.accept("overloaded");
  const declared = qualifiers(parser);
  const hasKeyword = atKeyword(parser, "link") || atKeyword(parser, "property");
  const keyword = hasKeyword ? parser.acceptOneOf("link", "property") : undefined;
  const name = parser.name("pointer");
  const extending = bases(parser);
  const target = parser.acceptOneOf(":", "->") && typeExpression(parser);
  const span = parser.spanFrom(start);
  if (!target && !overloaded && !parser.at(":=") && !parser.at("{")) {
    const keywords = ["required", "optional", "multi", "single", "property", "link", "constraint", "index"];
    const hint = didYouMean(name, [...keywords, "annotation", "overloaded", "trigger", "rewrite", "access"]);
    parser.unexpected("':' and a type", hint ?? `write '${name}: str;' or '${name} := expression;'`);
  }
  const body = target ? block(parser, POINTER) : valueOrBlock(parser, POINTER);
  return { name, keyword, overloaded, ...declared, bases: [...extending, ...body.bases], target, block: body, span };
}

function constraint(parser: Parser): ConstraintDeclaration {
  const { start } = parser.token;
  const delegated = parser.accept("delegated");
  parser.expect("constraint");
  const name = parser.qualifiedName();
  const { positional, named } = parser.at("(") ? callArguments(parser) : { positional: [], named: [] };
  if (named[0]) parser.fail("a constraint takes no named arguments", named[0]);
  const head = { on: clause(parser, "on"), except: clause(parser, "except"), span: parser.spanFrom(start) };
  const contents = { owner: "a constraint", members: [], fields: ["errmessage"] };
  return { name, delegated, arguments: positional, ...head, block: block(parser, contents) };
}

function index(parser: Parser): IndexDeclaration {
  const { start } = parser.token;
  parser.accept("deferred");
  parser.expect("index");
  const name = parser.at("on") ? undefined : parser.qualifiedName();
  // An index's arguments only tune it.
  if (parser.at("(")) callArguments(parser);
  const head = { on: requiredClause(parser, "on"), except: clause(parser, "except"), span: parser.spanFrom(start) };
  return { name, ...head, block: block(parser, { owner: "an index", members: [], fields: ["build_concurrently"] }) };
}

function policy(parser: Parser): PolicyDeclaration {
  const { start } = parser.token;
  parser.accept("access", "policy");
  const access = () => parser.expectOneOf("all", "select", "insert", "update read", "update write", "update", "delete");
  return {
    name: parser.name(),
    span: parser.spanFrom(start),
    when: clause(parser, "when"),
    effect: parser.expectOneOf("allow", "deny"),
    accesses: parser.separated(",", access),
    using: clause(parser, "using"),
    block: block(parser, { owner: "an access policy", members: [], fields: ["errmessage"] }),
  };
}

function trigger(parser: Parser): TriggerDeclaration {
  const { start } = parser.advance();
  return {
    name: parser.name(),
    span: parser.spanFrom(start),
    timing: parser.expectOneOf("after commit of", "after"),
    kinds: parser.separated(",", () => parser.expectOneOf("insert", "update", "delete")),
    scope: parser.expectOneOf("for each", "for all") === "for each" ? "each" : "all",
    when: clause(parser, "when"),
    action: requiredClause(parser, "do"),
    block: block(parser, { owner: "a trigger", members: [] }),
  };
}

function rewrite(parser: Parser): RewriteDeclaration {
  const { start } = parser.advance();
  const kinds = parser.separated(",", () => parser.expectOneOf("insert", "update"));
  const result = { kinds, span: parser.spanFrom(start), using: requiredClause(parser, "using") };
  block(parser, { owner: "a rewrite", members: [] });
  return result;
}

function deletionPolicy(parser: Parser, result: ReadBlock): void {
  const at = parser.here();
  const event = parser.expectOneOf("on target delete", "on source delete");
  const ofTarget = event === "on target delete";
  if (ofTarget ? result.onTargetDelete : result.onSourceDelete)
    parser.fail(`more than one '${event}' specification`, at);
  if (ofTarget) result.onTargetDelete = parser.expectOneOf("restrict", "deferred restrict", "allow", "delete source");
  else result.onSourceDelete = parser.expectOneOf("allow", "delete target if orphan", "delete target");
}
