// The `edgeql` template tag.
import { parameterUses } from "./parameters.js";
import { parseScript } from "./parser/index.js";

/** The arguments of `queryJSON` and `execute`. */
export type BoundQuery = readonly [text: string, args?: Readonly<Record<string, unknown>>];

interface Template {
  readonly pieces: readonly string[];
  /** For each value: the query casts it. */
  readonly casts: readonly boolean[];
}

const templates = new WeakMap<TemplateStringsArray, Template>();

/**
 * Binds each value as a parameter, so that none becomes a part of the query's text. A value has the type of the cast
 * before it, or else the one that its JavaScript type suggests.
 *
 *     await db.queryJSON(...edgeql`select Movie filter .title = ${title} or .id = <uuid>${id}`);
 */
export function edgeql(strings: TemplateStringsArray, ...values: unknown[]): BoundQuery {
  const template = templates.get(strings) ?? readTemplate(strings);
  templates.set(strings, template);
  const text = fill(template.pieces, (index) => (template.casts[index] ? "" : `<${typeOf(values[index], index)}>`));
  return values.length === 0
    ? [text]
    : [text, Object.fromEntries(values.map((value, index) => [nameOf(index), value ?? null]))];
}

function nameOf(index: number): string {
  return `_${index}`;
}

function fill(pieces: readonly string[], castOf: (index: number) => string): string {
  return pieces.reduce((text, piece, index) => {
    const gap = /^[\p{L}\p{N}_$]/u.test(piece) ? " " : "";
    return `${text}${castOf(index - 1)}$${nameOf(index - 1)}${gap}${piece}`;
  });
}

/** Only the parser can tell the end of a cast from `>`, and a value's place from the inside of a string. */
function readTemplate({ raw }: TemplateStringsArray): Template {
  // Backslashes are EdgeQL's, but for those that the template itself needs.
  const pieces = raw.map((piece) => piece.replace(/\\(?:([`$])|\\)/g, (pair, character) => character ?? pair));
  const uses = new Map(parameterUses(parseScript(fill(pieces, () => ""))).map((use) => [use.parameter.name, use]));
  const casts = pieces.slice(1).map((_, index) => {
    const use = uses.get(nameOf(index));
    if (use) return use.cast !== undefined;
    throw new TypeError(`Value ${index + 1} of the query stands inside a string or a comment. Leave the quotes out.`);
  });
  return { pieces, casts };
}

function typeOf(value: unknown, index: number): string {
  const elements = new Set(Array.isArray(value) ? value.map(scalarOf) : [scalarOf(value)]);
  if (elements.has("float64")) elements.delete("int64");
  const [type] = elements;
  if (type && elements.size === 1) return Array.isArray(value) ? `array<${type}>` : type;
  throw new TypeError(`Value ${index + 1} of the query needs a cast before it, such as <json> or <optional str>.`);
}

function scalarOf(value: unknown): string | undefined {
  if (typeof value === "string") return "str";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "bigint";
  if (typeof value === "number") return Number.isSafeInteger(value) ? "int64" : "float64";
  if (value instanceof Date) return "datetime";
  return value instanceof Uint8Array ? "bytes" : undefined;
}
