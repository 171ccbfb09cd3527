// Parses a document within the limits. Each check comes before the step that an oversized document would stall.
import {
  type DocumentNode,
  type FragmentDefinitionNode,
  type FragmentSpreadNode,
  GraphQLError,
  isExecutableDefinitionNode,
  Kind,
  Lexer,
  parse,
  type SelectionNode,
  type SelectionSetNode,
  Source,
  TokenKind,
} from "graphql";
import type { Limits } from "../../config/config.js";
import { overLimit } from "../../http/refusal.js";

const TOKENS_PER_FIELD = 50;
const COMPARISONS_PER_FIELD = 100;
/** Tools' introspection queries must fit under any limits, so they have an allowance of their own. */
const INTROSPECTION_FIELDS = 500;
/** Room for such a query, and for ordinary arguments, however low `limits.fields` is. */
const LEAST_FIELDS = 1000;

type Fragments = ReadonlyMap<string, FragmentDefinitionNode>;

export function parseWithin(text: string | Source, limits: Limits): DocumentNode {
  const source = typeof text === "string" ? new Source(text) : text;
  scan(source, limits);
  const document = parse(source);
  const fragments = new Map(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
  const roots = measure(document, fragments, limits);
  checkRepeats(roots, fragments, limits);
  return document;
}

const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R]);

/** The parser recurses on brackets, and keeps every token. */
function scan(source: Source, { fields, nesting }: Limits): void {
  const most = TOKENS_PER_FIELD * Math.max(fields, LEAST_FIELDS);
  const tooLong = () =>
    overLimit("fields", `The document has more than ${most} tokens; send large values as variables`);
  // The lexer keeps comments too, and reads a run of them in one step.
  if (source.body.length > most && source.body.split(/#[^\n\r]*/, most + 1).length > most) throw tooLong();
  const lexer = new Lexer(source);
  let depth = 0;
  for (let count = 0; lexer.advance().kind !== TokenKind.EOF; count++) {
    if (OPENING.has(lexer.token.kind)) depth++;
    else if (CLOSING.has(lexer.token.kind)) depth--;
    if (depth > nesting) throw overLimit("depth", `The document nests more than ${nesting} levels deep`);
    if (count >= most) throw tooLong();
  }
}

/** What a selection would amount to with its fragments expanded. */
interface Size {
  readonly fields: number;
  readonly introspected: number;
  readonly depth: number;
  /** Fragments count as levels here. */
  readonly nesting: number;
}

const EMPTY: Size = { fields: 0, introspected: 0, depth: 0, nesting: 0 };

function beside(left: Size, right: Size): Size {
  return {
    fields: left.fields + right.fields,
    introspected: left.introspected + right.introspected,
    depth: Math.max(left.depth, right.depth),
    nesting: Math.max(left.nesting, right.nesting),
  };
}

/** Measures each fragment once, however often it is spread. Gives the operations, and the fragments that none uses. */
function measure(document: DocumentNode, fragments: Fragments, limits: Limits): SelectionSetNode[] {
  const sizes = new Map<SelectionSetNode, Size | "measuring">();
  const tooNested = () => overLimit("depth", `Fields and fragments nest more than ${limits.nesting} levels deep`);

  function ofSet(set: SelectionSetNode, level: number): Size {
    if (level > limits.nesting) throw tooNested();
    const size = set.selections.reduce((sum, selection) => beside(sum, ofSelection(selection, level + 1)), EMPTY);
    return { ...size, nesting: size.nesting + 1 };
  }

  function ofSelection(node: SelectionNode, level: number): Size {
    if (node.kind === Kind.INLINE_FRAGMENT) return ofSet(node.selectionSet, level);
    if (node.kind === Kind.FRAGMENT_SPREAD) return ofSpread(node, level);
    const inner = node.selectionSet ? ofSet(node.selectionSet, level) : EMPTY;
    if (!["__schema", "__type"].includes(node.name.value))
      return { ...inner, fields: inner.fields + 1, depth: inner.depth + 1 };
    return { fields: 1, introspected: inner.fields + inner.introspected, depth: 1, nesting: inner.nesting };
  }

  function ofSpread(spread: FragmentSpreadNode, level: number): Size {
    const set = fragments.get(spread.name.value)?.selectionSet;
    if (!set) return { ...EMPTY, fields: 1 };
    const known = sizes.get(set);
    if (known === "measuring") throw cycleError(spread);
    if (known) return known;
    sizes.set(set, "measuring");
    const size = ofSet(set, level);
    sizes.set(set, size);
    return size;
  }

  const roots: SelectionSetNode[] = [];
  let total = EMPTY;
  const definitions = document.definitions.filter(isExecutableDefinitionNode);
  for (const kind of [Kind.OPERATION_DEFINITION, Kind.FRAGMENT_DEFINITION]) {
    for (const { selectionSet } of definitions.filter((definition) => definition.kind === kind)) {
      if (sizes.has(selectionSet)) continue;
      roots.push(selectionSet);
      total = beside(total, ofSet(selectionSet, 0));
    }
  }
  if (total.nesting > limits.nesting) throw tooNested();
  if (total.depth > limits.depth)
    throw overLimit("depth", `Fields nest ${total.depth} deep, more than ${limits.depth}`);
  if (total.fields > limits.fields) throw overLimit("fields", `The document selects more than ${limits.fields} fields`);
  if (total.introspected > INTROSPECTION_FIELDS) {
    throw overLimit("fields", `Introspection selects more than ${INTROSPECTION_FIELDS} fields, its fixed share`);
  }
  return roots;
}

function cycleError(spread: FragmentSpreadNode): GraphQLError {
  const extensions = { code: "GRAPHQL_VALIDATION_FAILED", http: { status: 400, spec: true } };
  return new GraphQLError(`Cannot spread fragment "${spread.name.value}" within itself.`, {
    nodes: spread,
    extensions,
  });
}

interface Place {
  count: number;
  readonly inside: Map<string, Place>;
}

/** Validation compares each pair of fields that share a place in the response, and each pair of fragments there. */
function checkRepeats(roots: readonly SelectionSetNode[], fragments: Fragments, { fields }: Limits): void {
  let allowance = COMPARISONS_PER_FIELD * Math.max(fields, LEAST_FIELDS);

  function walk({ selections }: SelectionSetNode, parent: Place): void {
    for (const node of selections) {
      const isField = node.kind === Kind.FIELD;
      const key = isField ? (node.alias ?? node.name).value : "...";
      const place = parent.inside.get(key) ?? { count: 0, inside: new Map() };
      parent.inside.set(key, place);
      const given = isField ? node.arguments : undefined;
      const argumentsLength = (given?.at(-1)?.loc?.end ?? 0) - (given?.[0]?.loc?.start ?? 0);
      allowance -= place.count++ * (1 + argumentsLength);
      if (allowance < 0)
        throw overLimit("fields", `The document repeats ${isField ? `"${key}"` : "fragments"} too often`);
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value)?.selectionSet : node.selectionSet;
      if (inner) walk(inner, isField ? place : parent);
    }
  }

  for (const root of roots) walk(root, { count: 0, inside: new Map() });
}
