// Names and literals as text. Whatever they hold, each stays one token.
import { HALF_RESERVED, RESERVED, SPECIAL_NAMES } from "../grammar.js";
import type { Literal } from "../tree.js";

/** Not reserved, but read as keywords before certain tokens. */
const AMBIGUOUS = new Set(["order", "rollup", "cube", "required"]);

const PLAIN = /^[A-Za-z_]\w*$/;

/** One name: a pointer's, a variable's or a label. */
export function quoteName(name: string): string {
  if (SPECIAL_NAMES.has(name)) return name;
  const key = name.toLowerCase();
  const plain = PLAIN.test(name) && !RESERVED.has(key) && !HALF_RESERVED.has(key) && !AMBIGUOUS.has(key);
  return plain ? name : backticks(name);
}

/** A name that may have modules. */
export function quoteQualified(name: string): string {
  return name.includes("::") ? name.split("::").map(quoteName).join("::") : quoteName(name);
}

export function quoteParameter(name: string): string {
  return `$${PLAIN.test(name) || /^\d+$/.test(name) ? name : backticks(name)}`;
}

function backticks(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** What goes between single quotes. */
export function escapeString(text: string): string {
  return text.replace(
    /[\\'\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function printLiteral({ type, value }: Literal): string {
  if (type === "str") return `'${escapeString(value)}'`;
  const pattern = type === "bytes" ? /^[\da-f]*$/i : type === "bool" ? /^(true|false)$/ : /^-?\d+(\.\d+)?(e[+-]?\d+)?$/;
  if (!pattern.test(value)) throw new TypeError(`${JSON.stringify(value)} is not a literal of the type ${type}`);
  switch (type) {
    case "bytes":
      return `b'${value.replace(/../g, "\\x$&")}'`;
    case "float64":
      return /[.e]/.test(value) ? value : `${value}.0`;
    case "decimal":
      return `${/\.|e-/.test(value) ? value : value.replace(/\d+/, "$&.0")}n`;
    case "bigint":
      return `${value}n`;
    default:
      return value;
  }
}
