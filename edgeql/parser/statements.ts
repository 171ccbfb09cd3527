// The statements that read and write data.
import type { Grouping, Insert, ModuleAlias, NamedExpression, Statement, Variable } from "../tree.js";
import type { Parser } from "./cursor.js";
import { clauses, shapeElements } from "./shapes.js";

/** The statements that need no parentheses in a list or after `:=`. */
export const BARE_STATEMENTS: ReadonlySet<string> = new Set(["select", "insert", "update", "delete", "for"]);
/** Those that need none as an argument or a variable's value. */
export const SIMPLE_STATEMENTS: ReadonlySet<string> = new Set([...BARE_STATEMENTS, "with"]);
export const STATEMENTS: ReadonlySet<string> = new Set([...SIMPLE_STATEMENTS, "group"]);

export function statement(parser: Parser): Statement {
  return parser.nested(() => {
    const { start } = parser.token;
    if (!parser.accept("with")) return plainStatement(parser);
    const declarations = [declaration(parser)];
    const declares = () => !STATEMENTS.has(parser.token.key);
    while (parser.accept(",") && declares()) declarations.push(declaration(parser));
    return { kind: "with", declarations, body: plainStatement(parser), span: parser.spanFrom(start) };
  });
}

function declaration(parser: Parser): Variable | ModuleAlias {
  const { start } = parser.token;
  const alias = parser.at("module") ? undefined : parser.name();
  if (alias !== undefined && !parser.accept("as")) {
    parser.expect(":=");
    return { kind: "variable", name: alias, value: parser.value(SIMPLE_STATEMENTS), span: parser.spanFrom(start) };
  }
  parser.expect("module");
  return { kind: "module", alias, name: parser.moduleName(), span: parser.spanFrom(start) };
}

function plainStatement(parser: Parser): Statement {
  const { start } = parser.token;
  return { ...afterKeyword(parser), span: parser.spanFrom(start) };
}

function afterKeyword(parser: Parser): Statement {
  const kind = parser.expectOneOf("select", "insert", "update", "delete", "for", "group");
  switch (kind) {
    case "select":
      return { kind, alias: parser.acceptLabel(), result: parser.expression(), ...clauses(parser) };
    case "insert":
      return insert(parser);
    case "update": {
      const source = parser.expression();
      const filter = parser.accept("filter") ? parser.expression() : undefined;
      parser.expect("set");
      return { kind, source, filter, elements: shapeElements(parser) };
    }
    case "delete":
      return { kind, source: parser.expression(), ...clauses(parser) };
    case "for":
      return loop(parser);
    case "group":
      return group(parser);
  }
}

function insert(parser: Parser): Insert {
  const { start } = parser.token;
  const subject = parser.expression();
  const type = subject.kind === "shape" ? subject.source : subject;
  if (type?.kind !== "name") {
    const hint = "an insert that is an operand needs parentheses: (insert Type { … }) ?? other";
    parser.fail(
      "INSERT only works with object types, not arbitrary expressions",
      { span: parser.spanFrom(start) },
      hint,
    );
  }
  const elements = subject.kind === "shape" ? subject.elements : [];
  if (!parser.accept("unless")) return { kind: "insert", type, elements };
  parser.expect("conflict");
  const on = parser.accept("on") ? parser.expression() : undefined;
  const otherwise = on && parser.accept("else") ? parser.expression() : undefined;
  return { kind: "insert", type, elements, unlessConflict: { on, otherwise } };
}

function loop(parser: Parser): Statement {
  const optional = parser.accept("optional") || undefined;
  const variable = parser.name();
  parser.expect("in");
  const source = parser.iterable();
  if (!parser.at("union") && !STATEMENTS.has(parser.token.key)) {
    parser.unexpected("'union' or a statement", "put the expression after 'in' in parentheses");
  }
  const body = parser.accept("union") ? parser.expression() : statement(parser);
  return { kind: "for", variable, optional, source, body };
}

function group(parser: Parser): Statement {
  const alias = parser.acceptLabel();
  const source = parser.expression();
  const using: NamedExpression[] = [];
  if (parser.accept("using")) {
    do {
      const { start } = parser.token;
      const name = parser.name();
      parser.expect(":=");
      using.push({ name, value: parser.expression(), span: parser.spanFrom(start) });
    } while (parser.accept(",") && !parser.at("by"));
  }
  parser.expect("by");
  const by = [grouping(parser)];
  const ended = () => parser.at(")") || parser.at(";") || parser.token.kind === "end";
  while (parser.accept(",") && !ended()) by.push(grouping(parser));
  return { kind: "group", alias, source, using, by };
}

function grouping(parser: Parser): Grouping {
  if (parser.accept("{")) {
    return { kind: "sets", elements: parser.nested(() => parser.listUntil("}", () => grouping(parser))) };
  }
  const kind = parser.peek().key === "(" ? parser.acceptOneOf("rollup", "cube") : undefined;
  if (!kind) return groupingAtom(parser);
  parser.expect("(");
  return { kind, elements: parser.listUntil(")", () => groupingAtom(parser)) };
}

function groupingAtom(parser: Parser): Grouping {
  if (!parser.accept("(")) return groupingKey(parser);
  return { kind: "list", elements: parser.listUntil(")", () => groupingKey(parser)) };
}

function groupingKey(parser: Parser): Grouping {
  const { start } = parser.token;
  const step = parser.acceptOneOf(".", "@");
  const named = { name: parser.name(), span: parser.spanFrom(start) };
  if (!step) return { kind: "key", key: { kind: "name", ...named } };
  const source = { kind: "subject", span: named.span } as const;
  return { kind: "key", key: { kind: step === "." ? "pointer" : "linkProperty", source, ...named } };
}
