// The two forms of DDL that say no more than SDL does, read as the SDL that they stand for.
import { unsupported } from "../errors.js";
import type { Source } from "../source.js";
import type { Parser } from "./cursor.js";

/** A `migration` replaces the schema, and a `declaration` adds to it. */
export interface SchemaChange {
  readonly kind: "migration" | "declaration";
  readonly sdl: Source;
}

const OPENING = new Set(["{", "(", "["]);
const CLOSING = new Set(["}", ")", "]"]);
const QUALIFIERS = new Set(["required", "optional", "single", "multi", "abstract", "scalar"]);
const DECLARED = new Set(["function", "alias", "global", "type"]);

/** None, with nothing consumed, if something else stands here. */
export function schemaChange(parser: Parser, source: Source): SchemaChange | undefined {
  if (parser.at("start", "migration") && parser.peek(2).key === "to") return migration(parser, source);
  if (!parser.at("create")) return undefined;
  let distance = 1;
  while (QUALIFIERS.has(parser.peek(distance).key)) distance++;
  return DECLARED.has(parser.peek(distance).key) ? declaration(parser, source) : undefined;
}

/** Takes the tokens up to a closing bracket or a semicolon that no bracket among them encloses. */
function skip(parser: Parser, until: string, onCommand: () => void = () => {}): void {
  for (let depth = 0; parser.token.kind !== "end" && !(depth === 0 && parser.at(until)); parser.advance()) {
    if (depth > 0 && ["{", ";"].includes(parser.previous?.key ?? "")) onCommand();
    if (OPENING.has(parser.token.key)) depth++;
    if (CLOSING.has(parser.token.key)) depth--;
  }
}

/** `start migration to { … }; populate migration; commit migration` */
function migration(parser: Parser, source: Source): SchemaChange {
  for (const key of ["start", "migration", "to", "{"]) parser.expect(key);
  const { start } = parser.token;
  skip(parser, "}");
  const text = source.text.slice(start, parser.token.start);
  for (const key of ["}", ";", "populate", "migration", ";", "commit", "migration"]) parser.expect(key);
  return { kind: "migration", sdl: { name: source.name, text } };
}

/** `create function …` is its SDL, but for the words `create` and `set` that begin it and the commands in its blocks. */
function declaration(parser: Parser, source: Source): SchemaChange {
  let [text, start] = ["", parser.advance().end];
  skip(parser, ";", () => {
    if (parser.at("alter") || parser.at("drop")) throw unsupported(`the command '${parser.token.key}'`, parser.here());
    if (!parser.at("set") && !parser.at("create")) return;
    text += source.text.slice(start, parser.token.start);
    start = parser.token.end;
  });
  text += source.text.slice(start, parser.previous?.end);
  return { kind: "declaration", sdl: { name: source.name, text: `module default {${text}; }` } };
}
