// Parses a document within the limits. Each check comes before the step that an oversized document would stall.
import { type DocumentNode, type GraphQLError, Kind, Lexer, parse, Source, TokenKind } from "graphql";
import { stringifyJson } from "../../../schema/json.js";
import type { Limits } from "../../config/config.js";
import { overLimit } from "../../http/refusal.js";
import { checkRepeats } from "./repeats.js";
import { measure } from "./size.js";

const TOKENS_PER_FIELD = 50;
const COMPARISONS_PER_FIELD = 20;
/** Room for an introspection query, and for ordinary arguments, however low `limits.fields` is. */
const LEAST_FIELDS = 1000;

/** What a request has used so far. The documents of a batch share one allowance. */
export interface Usage {
  tokens: number;
}

const reusedVariables = new WeakMap<DocumentNode, readonly [name: string, uses: number][]>();

export function parseWithin(text: string | Source, limits: Limits, usage: Usage = { tokens: 0 }): DocumentNode {
  const source = typeof text === "string" ? new Source(text) : text;
  const scale = Math.max(limits.fields, LEAST_FIELDS);
  const { tokens, lines } = scan(source, TOKENS_PER_FIELD * scale, limits.nesting, usage);
  // graphql-js reads the text from its start for each node that an error names, so errors in a large one have no place.
  const document = parse(source, { noLocation: tokens * (lines + source.body.length / 100) > 2e6 });
  const fragments = new Map(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
  const allowance = { comparisons: COMPARISONS_PER_FIELD * scale, values: TOKENS_PER_FIELD * scale };
  const uses = checkRepeats(measure(document, fragments, limits), fragments, allowance);
  reusedVariables.set(
    document,
    [...uses].filter(([, count]) => count > 1),
  );
  return document;
}

/** Each further use of a variable is translated and sent anew, so it counts as if it were written out. */
export function variableOveruse(
  document: DocumentNode,
  variables: object | null | undefined,
  { bodyBytes }: Limits,
): GraphQLError | undefined {
  let bytes = 0;
  for (const [name, uses] of reusedVariables.get(document) ?? []) {
    bytes += (uses - 1) * stringifyJson(variables && Reflect.get(variables, name)).length;
    if (bytes > bodyBytes)
      return overLimit("bodyBytes", `With $${name} written out at each use, the request is too large`);
  }
  return undefined;
}

const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R]);

/** The parser recurses on brackets, and keeps every token. */
function scan(source: Source, most: number, nesting: number, usage: Usage): { tokens: number; lines: number } {
  const tooLong = () => overLimit("fields", `The request has more than ${most} tokens; send large values as variables`);
  // The lexer keeps comments too, and reads a run of them in one step.
  if (source.body.length > 10_000) usage.tokens += source.body.split(/#[^\n\r]*/, most + 2).length - 1;
  if (usage.tokens > most) throw tooLong();
  const lexer = new Lexer(source);
  const before = usage.tokens;
  for (let depth = 0; lexer.advance().kind !== TokenKind.EOF; ) {
    if (OPENING.has(lexer.token.kind)) depth++;
    else if (CLOSING.has(lexer.token.kind)) depth--;
    if (depth > nesting) throw overLimit("depth", `The document nests more than ${nesting} levels deep`);
    if (++usage.tokens > most) throw tooLong();
  }
  return { tokens: usage.tokens - before, lines: lexer.line };
}
