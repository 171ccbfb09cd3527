// Cuts EdgeQL text into tokens.
import { EdgeQLSyntaxError } from "gel";
import { errorAt } from "../errors.js";
import { FORBIDDEN_CHARACTER, SPECIAL_NAMES } from "../grammar.js";
import type { Source } from "../source.js";
import type { Literal } from "../tree.js";
import { decodeEscapes } from "./escapes.js";

export type TokenKind =
  | ("word" | "quotedName" | "symbol" | "parameter" | "end")
  | Exclude<Literal["type"], "bool">
  /** The text of `"head \(a) middle \(b) tail"`. */
  | ("head" | "middle" | "tail");

export interface Token {
  readonly kind: TokenKind;
  /** What the grammar matches on: a symbol, or a word in lower case. Empty for other tokens. */
  readonly key: string;
  /** Without quotes or escapes. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = /[ \t\r\n\ufeff]*/y;
const COMMENT = /#[^\r\n]*/y;
const WORD = /[\p{Alphabetic}_][\p{Alphabetic}\p{N}_]*/uy;
const WORD_REST = /[\p{Alphabetic}\p{N}_]*/uy;
const DIGITS = /\d+/y;
const NUMBER = /\d[\d_]*(?:\.\d[\d_]*)?(?:e[+-]?\d[\d_]*)?/y;
const SYMBOL = /:[=:]?|-[>=]?|[<>]=?|\+[=+]?|\/\/?|\.(?:<|\?>)?|\?(?:\?|!?=)|!=|\*\*?|[=,()[\]{};%^&|@]/y;
const STRING_STOP = /['"\\]/g;

const CHARACTER_HINTS: Readonly<Record<string, string>> = {
  "!": "did you mean '!=' or 'not'?",
  "?": "did you mean '?=', '?!=' or '??'?",
  "“": "strings take straight quotes",
  "‘": "strings take straight quotes",
};

export class Lexer {
  private readonly source: Source;
  private readonly text: string;
  private offset: number;
  private afterDot = false;
  private parentheses = 0;
  /** The strings whose `\(…)` are open, innermost last. */
  private readonly interpolations: { readonly quote: string; readonly parentheses: number }[] = [];

  constructor(source: Source, start = 0) {
    this.offset = start;
    this.source = source;
    this.text = source.text;
    const forbidden = this.text.search(FORBIDDEN_CHARACTER);
    if (forbidden >= 0) this.fail(`character ${this.codeAt(forbidden)} is not allowed`, forbidden, forbidden + 1);
  }

  /** At the end of the text, an `end` token each time. */
  next(): Token {
    do this.match(SPACE);
    while (this.text[this.offset] === "#" && this.match(COMMENT));
    const token = this.scan(this.offset);
    this.afterDot = token.key === ".";
    return token;
  }

  private scan(start: number): Token {
    const first = this.text[start];
    if (first === undefined) return this.token("end", "", start);
    if (first >= "0" && first <= "9") return this.number(start);
    if (first === "'" || first === '"') return this.string(start, first, "str", "head");
    if (first === "`") return this.token("quotedName", this.quotedName(), start);
    if (first === "$") return this.dollar(start);
    const open = this.interpolations.at(-1);
    if (first === ")" && open?.parentheses === this.parentheses) {
      this.interpolations.pop();
      return this.string(start, open.quote, "tail", "middle");
    }
    const symbol = this.match(SYMBOL);
    if (!symbol) return this.word(start, first);
    if (symbol === "(") this.parentheses += 1;
    if (symbol === ")") this.parentheses -= 1;
    return this.token("symbol", symbol, start, symbol);
  }

  private word(start: number, first: string): Token {
    const word = this.match(WORD);
    if (!word) {
      const shown = /[\p{L}\p{P}\p{S}]/u.test(first) ? `'${first}'` : this.codeAt(start);
      this.fail(`unexpected character ${shown}`, start, start + 1, CHARACTER_HINTS[first]);
    }
    const following = this.text[this.offset];
    if (following === "'" || following === '"') return this.prefixedString(start, word, following);
    if (following === "`") this.fail(`a comma or a dot is missing after '${word}'`, start);
    const key = word.toLowerCase();
    if (isSpecial(word) && !SPECIAL_NAMES.has(key)) this.fail("names between double underscores are forbidden", start);
    // The Kelvin sign is the one letter outside ASCII whose lower case is inside it.
    return this.token("word", word, start, word.includes("\u212a") ? word : key);
  }

  private quotedName(): string {
    const start = this.offset;
    do {
      this.offset = this.text.indexOf("`", this.offset + 1) + 1;
      if (this.offset === 0) this.fail("unterminated backtick name", start, start + 1);
    } while (this.text[this.offset] === "`");
    const name = this.text.slice(start + 1, this.offset - 1).replaceAll("``", "`");
    if (name === "") this.fail("backtick quotes cannot be empty", start);
    if (/^[@$]|::/.test(name)) this.fail("a quoted name cannot start with '@' or '$', or contain '::'", start);
    if (isSpecial(name)) this.fail("names between double underscores are forbidden", start);
    return name;
  }

  private number(start: number): Token {
    // `.0.1` is two steps into a tuple.
    const digits = this.match(this.afterDot ? DIGITS : NUMBER);
    const suffix = this.match(WORD_REST);
    if (/^0[\d_]/.test(digits)) this.fail("leading zeros are not allowed in numbers", start);
    if (suffix && (suffix !== "n" || this.afterDot)) this.fail(`invalid suffix '${suffix}' on a number`, start);
    if (!this.afterDot && !suffix && this.text[this.offset] === ".") this.fail("unexpected dot after a number", start);
    const value = digits.replaceAll("_", "");
    if (suffix) return this.token(/[.-]/.test(value) ? "decimal" : "bigint", value, start);
    if (!/[.e]/.test(value)) return this.token("int64", value, start);
    const number = Number(value);
    if (number === Infinity || (number === 0 && /^[0.]*[1-9]/.test(value))) {
      this.fail("number is out of range for std::float64", start);
    }
    return this.token("float64", value, start);
  }

  /** A parameter, or a string between two `$marker$`. */
  private dollar(start: number): Token {
    this.offset += 1;
    if (this.text[this.offset] === "`") return this.token("parameter", this.quotedName(), start);
    const name = this.match(WORD_REST);
    if (this.text[this.offset] === "$") {
      if (!/^(?!\d)\w*$/.test(name)) this.fail("a dollar quote's marker must be a name in ASCII", start);
      this.offset += 1;
      return this.token("str", this.rawUntil(`$${name}$`, start), start);
    }
    if (!/^(\d+$|[\p{Alphabetic}_])/u.test(name)) this.fail("a parameter needs a name or a number after '$'", start);
    return this.token("parameter", name, start);
  }

  private string(start: number, quote: string, whole: TokenKind, interrupted: TokenKind): Token {
    const value = this.escapedUntil(quote, "str", start);
    if (this.text[this.offset - 1] === quote) return this.token(whole, value, start);
    this.interpolations.push({ quote, parentheses: this.parentheses });
    return this.token(interrupted, value, start);
  }

  private prefixedString(start: number, prefix: string, quote: string): Token {
    if (!/^(r|b|rb|br)$/.test(prefix)) {
      this.fail(`'${prefix}' is not a prefix for strings`, start, this.offset, "a space or a quote may be missing");
    }
    if (prefix !== "b") this.offset += 1;
    const value = prefix === "b" ? this.escapedUntil(quote, "bytes", start) : this.rawUntil(quote, start);
    if (prefix === "r") return this.token("str", value, start);
    if (/\P{ASCII}/u.test(this.text.slice(start, this.offset))) this.fail("bytes literals take only ASCII", start);
    return this.token("bytes", Buffer.from(value, "latin1").toString("hex"), start);
  }

  private rawUntil(closing: string, start: number): string {
    const end = this.text.indexOf(closing, this.offset);
    if (end < 0) this.fail(`unterminated string, quoted by ${closing}`, start);
    const value = this.text.slice(this.offset, end);
    this.offset = end + closing.length;
    return value;
  }

  /** Reads from after the current character to the closing quote or, in a string, to `\(`. */
  private escapedUntil(quote: string, type: "str" | "bytes", start: number): string {
    const from = this.offset + 1;
    STRING_STOP.lastIndex = from;
    while (STRING_STOP.test(this.text)) {
      const at = STRING_STOP.lastIndex - 1;
      const isEscape = this.text[at] === "\\";
      if (isEscape) STRING_STOP.lastIndex += 1;
      if (isEscape ? type === "bytes" || this.text[at + 1] !== "(" : this.text[at] !== quote) continue;
      this.offset = STRING_STOP.lastIndex;
      return decodeEscapes(this.text.slice(from, at), type, (reason, offset, length) =>
        this.fail(reason, from + offset, from + offset + length),
      );
    }
    return this.fail(`unterminated string, quoted by ${quote}`, start, from);
  }

  private match(pattern: RegExp): string {
    const start = this.offset;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.offset = pattern.lastIndex;
    return this.text.slice(start, this.offset);
  }

  private token(kind: TokenKind, value: string, start: number, key = ""): Token {
    return { kind, key, value, start, end: this.offset };
  }

  private codeAt(offset: number): string {
    return `U+${this.text.codePointAt(offset)?.toString(16).toUpperCase().padStart(4, "0")}`;
  }

  private fail(reason: string, start: number, end = this.offset, hint?: string): never {
    throw errorAt(EdgeQLSyntaxError, reason, { span: { source: this.source, start, end } }, hint);
  }
}

function isSpecial(name: string): boolean {
  return name.startsWith("__") && name.endsWith("__");
}
