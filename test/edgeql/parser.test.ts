import { describe, expect, test } from "vitest";
import * as ql from "../../edgeql/build.js";
import { parseExpression, parseSchema, parseScript } from "../../edgeql/parser/index.js";
import { print } from "../../edgeql/printer/index.js";
import { bare, failure } from "./support.js";

describe("operators group as in Gel", () => {
  test.each([
    ["a or b and not c = d", "a or (b and (not (c = d)))"],
    ["a - b - c", "(a - b) - c"],
    ["a ^ b ^ c", "a ^ (b ^ c)"],
    ["-a ^ b", "-(a ^ b)"],
    ["a * b ?? c ?? d", "a * (b ?? (c ?? d))"],
    ["exists a ?? b", "(exists a) ?? b"],
    ["<str>a.b[0] ++ c", "(<str>((a.b)[0])) ++ c"],
    ["a union b intersect c except d", "(a union (b intersect c)) except d"],
    ["a if b else c if d else e union f", "(if b then a else (if d then c else e)) union f"],
    ["a + b not in c and d", "((a + b) not in c) and d"],
    ["a = b in c", "(a = b) in c"],
    ["a + b is T | U & V = c", "((a + b) is (T | (U & V))) = c"],
    ["detached A.b { c }", "((detached A).b) { c }"],
    ["global g.a", "(global g).a"],
    ["t.0.1", "(t.0).1"],
    ["f(a filter b order by c)", "f((select a filter b order by c))"],
    ["for x in <T>a.b select x", "for x in (<T>(a.b)) union (select x)"],
  ])("%s", (written, grouped) => {
    expect(bare(parseExpression(written))).toEqual(bare(parseExpression(grouped)));
  });
});

describe("literals", () => {
  test.each([
    [String.raw`'a\n\x41\u00e9\U0001F600\''`, "str", "a\nAé😀'"],
    ["'one \\\n     line'", "str", "one line"],
    [String.raw`r'\d'`, "str", "\\d"],
    ["$x$ it's $$ $x$", "str", " it's $$ "],
    [String.raw`b'a\xff'`, "bytes", "61ff"],
    [String.raw`br'\n'`, "bytes", "5c6e"],
    ["1_000", "int64", "1000"],
    ["-9223372036854775808", "int64", "-9223372036854775808"],
    ["1e3", "float64", "1e3"],
    ["1e3n", "bigint", "1e3"],
    ["1e-3n", "decimal", "1e-3"],
    ["TRUE", "bool", "true"],
  ])("%s", (written, type, value) => {
    expect(bare(parseExpression(written))).toEqual({ kind: "literal", type, value });
  });

  test("a string's interpolations may hold parentheses and strings", () => {
    const parts = ["a", ql.call("f", ql.literal(")")), "b"];
    expect(bare(parseExpression(String.raw`"a\(f(")"))b"`))).toEqual({ kind: "interpolation", parts });
  });

  test("the printer refuses a number that is not one", () => {
    expect(() => print({ kind: "literal", type: "int64", value: "1; delete A" })).toThrow(TypeError);
  });
});

describe("a fault is pointed at", () => {
  test.each([
    ["select 'open", "'", /unterminated string/],
    [String.raw`select 'a\qb'`, "\\q", /invalid escape/],
    ["select 007", "007", /leading zeros/],
    ["select 1e999", "1e999", /out of range/],
    ["select a < b < c", "<", /do not chain/],
    ["select a == b", "=", /single '='/],
    ["select Movie { cast { name } }", "{", /write 'cast: { … }'/],
    ["select Movie { title year }", "year", /expected ',' or '}'/],
    ["select Movie where .year", "where", /writes 'filter'/],
    ["select .end", "end", /write `end`/],
    ["selct 1", "selct", /did you mean 'select'/],
    ["select f(a := 1, 2)", "2", /positional argument after named/],
    ["insert A {} ?? b", "A {} ?? b", /only works with object types/],
    ["select __secret__", "__secret__", /double underscores/],
    ["select '\u202e'", "\u202e", /U\+202E/],
  ])("%s", (text, at, message) => {
    const error = failure(() => parseScript(text));
    expect(error).toMatchObject({ name: "EdgeQLSyntaxError", at, message: expect.stringMatching(message) });
  });

  test("with its file, line, column, source line and hint", () => {
    const text = "module default {\n\ttype A { name: str\n\t\tage: int32 }\n}";
    expect(failure(() => parseSchema({ name: "a.gel", text })).message.split("\n")).toEqual([
      "Missing ';'",
      " --> a.gel:2:20",
      "2 | \ttype A { name: str",
      "  | \t                  ^",
      "Hint: end the declaration with a semicolon",
    ]);
  });

  test("in an excerpt of a long line", () => {
    const { message } = failure(() => parseScript(`select {${"1, ".repeat(9999)}!, ${"1, ".repeat(9999)}}`));
    expect(message.length).toBeLessThan(500);
  });
});

test.each(["create type", "start transaction", "set global", "configure session", "describe schema"])(
  "%s is refused by name",
  (words) => {
    const { name, reason } = failure(() => parseScript(`select 1; ${words} x`));
    expect([name, reason]).toEqual(["UnsupportedFeatureError", expect.stringContaining(`'${words}'`)]);
  },
);

describe("a tree too tall for the stack is refused", () => {
  const many = (text: string) => text.repeat(100_000);
  test.each([
    ["parentheses", `select ${many("(")}`],
    ["sets", `select ${many("{")}`],
    ["shapes", `select A ${many("{ a: ")}`],
    ["prefixes", `select ${many("not ")}a`],
    ["a chain of operators", `select 1${many(" + 1")}`],
    ["a chain of steps", `select A${many(".a")}`],
    ["chains within chains", `select ${"(".repeat(100)}1${`${" + 1".repeat(100)})`.repeat(100)}`],
    ["types", `select <${many("array<")}`],
    ["a chain of types", `select a is A${many(" | A")}`],
    ["loops", many("for x in y ")],
    ["groupings", `group A by ${many("{")}`],
    ["interpolations", `select ${many("'\\(")}`],
  ])("%s", (_, text) => {
    expect(failure(() => parseScript(text)).reason).toMatch(/nested too deeply/);
  });

  test("modules", () => {
    expect(failure(() => parseSchema(many("module a {"))).reason).toMatch(/nested too deeply/);
  });

  test("but a wide one is not", () => {
    const conditions = Array.from({ length: 20_000 }, (_, index) => ql.name(`a${index}`));
    const text = print(ql.set([ql.anyOf(conditions), ...conditions]));
    expect(print(parseExpression(text))).toBe(text);
  });
});
