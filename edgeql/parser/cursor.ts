// A position among the tokens, with the steps that every rule of the grammar takes.
import { EdgeQLSyntaxError, UnsupportedFeatureError } from "gel";
import { didYouMean, errorAt } from "../errors.js";
import { HALF_RESERVED, RESERVED } from "../grammar.js";
import type { Located, Source, Span } from "../source.js";
import type { Expression } from "../tree.js";
import { Lexer, type Token } from "./lexer.js";

/** The height of the tallest tree that is accepted. Every later stage recurses over it. */
const MAX_HEIGHT = 300;

/** The rules in other files reach expressions through this, as expressions contain them in turn. */
export interface Parser extends Cursor {
  /** An expression whose operators bind at least as tightly as `level`. */
  expression(level?: number): Expression;
  /** An expression or, without parentheses, one of the statements that these keywords begin. */
  value(statements?: ReadonlySet<string>): Expression;
  /** A value that is written inside a string. */
  quoted(statements: ReadonlySet<string>): Expression;
  /** A path from an atom, under casts. */
  iterable(): Expression;
}

/** Which keywords may stand as a name. */
export type NamePlace = "variable" | "pointer" | "any";

export class Cursor {
  token: Token;
  previous?: Token;
  protected readonly source: Source;
  private readonly lexer: Lexer;
  private readonly ahead: Token[] = [];

  private depth = 0;
  /** The depth of the deepest leaf under the node that is being read. */
  private deepest = 0;

  constructor(source: Source, start = 0) {
    this.source = source;
    this.lexer = new Lexer(source, start);
    this.token = this.lexer.next();
  }

  /** The token that many after the current one. */
  peek(distance = 1): Token {
    let token = this.ahead[distance - 1];
    for (; !token; token = this.ahead[distance - 1]) this.ahead.push(this.lexer.next());
    return token;
  }

  advance(): Token {
    const { token } = this;
    this.previous = token;
    this.token = this.ahead.shift() ?? this.lexer.next();
    return token;
  }

  at(key: string, second?: string): boolean {
    return this.token.key === key && (second === undefined || this.peek().key === second);
  }

  accept(key: string, second?: string): boolean {
    if (!this.at(key, second)) return false;
    this.advance();
    if (second !== undefined) this.advance();
    return true;
  }

  /** Takes the first of the phrases that stands here. */
  acceptOneOf<const Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    for (const phrase of phrases) {
      if (!phrase.startsWith(this.token.key)) continue;
      const words = phrase.split(" ");
      if (!words.every((word, index) => word === (index ? this.peek(index) : this.token).key)) continue;
      for (const _ of words) this.advance();
      return phrase;
    }
    return undefined;
  }

  expect(key: string): void {
    if (!this.accept(key)) this.unexpected(`'${key}'`);
  }

  expectOneOf<const Phrase extends string>(...phrases: Phrase[]): Phrase {
    const expected = () => phrases.map((phrase) => `'${phrase}'`).join(" or ");
    return this.acceptOneOf(...phrases) ?? this.unexpected(expected(), didYouMean(this.token.value, phrases));
  }

  /** Items between commas, up to and including `closing`. A comma may follow the last. */
  listUntil<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(closing)) {
      items.push(item());
      if (!this.accept(",") && !this.at(closing)) this.unexpected(`',' or '${closing}'`);
    }
    return items;
  }

  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(separator)) items.push(item());
    return items;
  }

  isName(place: NamePlace = "variable", token = this.token): boolean {
    if (token.kind !== "word") return token.kind === "quotedName";
    return place === "any" || !(RESERVED.has(token.key) || (place === "variable" && HALF_RESERVED.has(token.key)));
  }

  name(place: NamePlace = "variable"): string {
    return this.isName(place) ? this.advance().value : this.unexpected("a name", this.keywordHint());
  }

  /** A name with its modules, if it has any. */
  qualifiedName(place: NamePlace = "variable"): string {
    let name = this.at("__std__", "::") ? this.advance().key : this.name(place);
    while (this.accept("::")) name += `::${this.name("any")}`;
    return name;
  }

  /** Each part of a module's name may hold dots. */
  moduleName(): string {
    return this.separated("::", () => this.separated(".", () => this.name("any")).join(".")).join("::");
  }

  /** Takes `name :=`, if that stands here. */
  acceptLabel(place: NamePlace = "variable"): string | undefined {
    if (!this.isName(place) || this.peek().key !== ":=") return undefined;
    const { value } = this.advance();
    this.advance();
    return value;
  }

  /** From an offset to the last token taken. */
  spanFrom(start: number): Span {
    return { source: this.source, start, end: this.previous?.end ?? 0 };
  }

  /** The current token's place. */
  here(): Located {
    return { span: { source: this.source, start: this.token.start, end: this.token.end } };
  }

  /** Reads something one level further down the tree. */
  nested<Node>(read: () => Node): Node {
    const outer = this.deepest;
    this.deepest = this.depth;
    this.depth += 1;
    this.deepen();
    const node = read();
    this.depth -= 1;
    this.deepest = Math.max(outer, this.deepest);
    return node;
  }

  /** Notes that what this level has read so far becomes an operand. A chain is as tall as it is long. */
  deepen(): void {
    this.deepest += 1;
    if (this.deepest <= MAX_HEIGHT) return;
    const hint = "for many values, use a set such as {a, b, c} or an array parameter";
    const reason = `the expression is nested too deeply: the limit is ${MAX_HEIGHT} levels`;
    throw errorAt(UnsupportedFeatureError, reason, this.here(), hint);
  }

  unexpected(expected: string, hint?: string): never {
    const { kind, start, end } = this.token;
    if (kind === "end") {
      const at = { span: this.spanFrom(this.previous?.end ?? 0) };
      this.fail(`Unexpected end of input: expected ${expected}`, at, hint);
    }
    const text = this.source.text.slice(start, Math.min(end, start + 40)).replace(/\p{Cc}.*/su, "…");
    return this.fail(`Unexpected '${text}': expected ${expected}`, this.here(), hint);
  }

  keywordHint(): string | undefined {
    const { kind, value } = this.token;
    if (kind !== "word" || this.isName() || value.startsWith("__")) return undefined;
    return `'${value}' is a reserved keyword; to use it as a name, write \`${value}\``;
  }

  fail(reason: string, at: Located, hint?: string): never {
    throw errorAt(EdgeQLSyntaxError, reason, at, hint);
  }
}
