// The top level of a schema: modules, and what they define.
import { didYouMean } from "../errors.js";
import type { Definition, ParameterDeclaration, SchemaItem } from "../sdl.js";
import { callArguments } from "./atoms.js";
import {
  bases,
  block,
  braces,
  type Contents,
  clause,
  eachItem,
  emptyBlock,
  POINTER,
  usingClause,
  valueOrBlock,
} from "./blocks.js";
import type { Parser } from "./cursor.js";
import { qualifiers } from "./shapes.js";
import { typeExpression } from "./types.js";

const OBJECT_TYPE: Contents = {
  owner: "an object type",
  members: ["pointer", "constraint", "index", "access policy", "trigger"],
};
const SCALAR_TYPE: Contents = { owner: "a scalar type", members: ["constraint"], fields: [] };
const CONSTRAINT: Contents = { owner: "a constraint", members: ["using"], fields: ["errmessage"] };
const FUNCTION: Contents = { owner: "a function", members: ["using"], fields: ["volatility", "required_permissions"] };
const GLOBAL: Contents = { owner: "a global", members: ["using"], fields: ["default"] };
const ALIAS: Contents = { owner: "an alias", members: ["using"] };

const KEYWORDS = [
  ...["type", "abstract type", "scalar type", "abstract scalar type", "abstract link", "abstract property"],
  ...["abstract constraint", "abstract annotation", "abstract inheritable annotation", "abstract index"],
  ...["alias", "function", "permission"],
] as const;

export function schemaItems(parser: Parser): SchemaItem[] {
  const items: SchemaItem[] = [];
  eachItem(
    parser,
    () => parser.token.kind === "end",
    () => items.push(schemaItem(parser)),
  );
  return items;
}

function schemaItem(parser: Parser): SchemaItem {
  const { start } = parser.token;
  if (parser.accept("using")) {
    const kind = parser.expectOneOf("extension", "future");
    const name = parser.name();
    if (kind === "extension" && parser.accept("version") && parser.advance().kind !== "str") {
      parser.fail("an extension's version must be a string", { span: parser.spanFrom(start) });
    }
    return { kind, name, span: parser.spanFrom(start) };
  }
  if (!parser.accept("module")) return definition(parser);
  const head = { name: parser.moduleName(), span: parser.spanFrom(start) };
  const items: SchemaItem[] = [];
  braces(parser, () => items.push(schemaItem(parser)));
  return { kind: "module", ...head, items };
}

function definition(parser: Parser): Definition {
  const { start } = parser.token;
  const keyword = parser.acceptOneOf(...KEYWORDS);
  if (!keyword) return global(parser);
  const head = { name: parser.qualifiedName("pointer"), span: parser.spanFrom(start) };
  const abstract = keyword.startsWith("abstract");
  switch (keyword) {
    case "type":
    case "abstract type":
      return { kind: "objectType", ...head, abstract, bases: bases(parser), block: block(parser, OBJECT_TYPE) };
    case "scalar type":
    case "abstract scalar type":
      return { kind: "scalarType", ...head, abstract, bases: bases(parser), block: block(parser, SCALAR_TYPE) };
    case "abstract link":
    case "abstract property": {
      const [extending, body] = [bases(parser), block(parser, POINTER)];
      const word = keyword === "abstract link" ? "link" : "property";
      return { kind: "abstractPointer", ...head, keyword: word, bases: [...extending, ...body.bases], block: body };
    }
    case "abstract constraint": {
      const signature = { parameters: parser.at("(") ? parameters(parser) : [], on: clause(parser, "on") };
      return {
        kind: "abstractConstraint",
        ...head,
        ...signature,
        bases: bases(parser),
        block: block(parser, CONSTRAINT),
      };
    }
    case "abstract annotation":
    case "abstract inheritable annotation": {
      const inheritable = keyword !== "abstract annotation";
      return {
        kind: "annotation",
        ...head,
        inheritable,
        block: block(parser, { owner: "an annotation", members: [] }),
      };
    }
    case "abstract index":
      if (parser.at("(")) callArguments(parser);
      bases(parser);
      return { kind: "abstractIndex", ...head, block: block(parser, { owner: "an index", members: ["using"] }) };
    case "permission":
      return { kind: "permission", ...head, block: block(parser, { owner: "a permission", members: [] }) };
    case "alias":
      return { kind: "alias", ...head, block: usingOrBlock(parser, ALIAS, valueOrBlock) };
    case "function": {
      const declared = parameters(parser);
      parser.expect("->");
      const signature = { parameters: declared, returns: passing(parser), result: typeExpression(parser) };
      return { kind: "function", ...head, ...signature, block: usingOrBlock(parser, FUNCTION, block) };
    }
  }
}

/** A block that would hold only `using (…)` may go without its braces. */
function usingOrBlock(parser: Parser, contents: Contents, otherwise: typeof block) {
  return parser.at("using") ? emptyBlock(usingClause(parser)) : otherwise(parser, contents);
}

function global(parser: Parser): Definition {
  const { start } = parser.token;
  const declared = qualifiers(parser);
  if (!parser.accept("global")) {
    const hint = parser.at("create")
      ? "a schema file declares without 'create'"
      : didYouMean(parser.token.value, [...KEYWORDS, "module", "global", "abstract", "scalar", "using"]);
    parser.unexpected("a declaration such as 'module', 'type' or 'function'", hint);
  }
  const head = { name: parser.qualifiedName(), span: parser.spanFrom(start) };
  const target = parser.acceptOneOf(":", "->") && typeExpression(parser);
  return { kind: "global", ...head, ...declared, target, block: (target ? block : valueOrBlock)(parser, GLOBAL) };
}

function passing(parser: Parser): ParameterDeclaration["passing"] {
  if (parser.accept("set", "of")) return "set";
  return parser.accept("optional") ? "optional" : "single";
}

function parameters(parser: Parser): ParameterDeclaration[] {
  parser.expect("(");
  return parser.listUntil(")", (): ParameterDeclaration => {
    const { start } = parser.token;
    const kind = parser.accept("named", "only") ? "named" : parser.accept("variadic") ? "variadic" : "positional";
    const name = parser.name();
    parser.expect(":");
    return {
      name,
      kind,
      passing: passing(parser),
      type: typeExpression(parser),
      default: parser.accept("=") ? parser.expression() : undefined,
      span: parser.spanFrom(start),
    };
  });
}
