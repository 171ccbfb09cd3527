import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { buildModel } from "../../database/embedded/model/build.js";
import { faultOf } from "../../edgeql/errors.js";
import { parseScript } from "../../edgeql/parser/index.js";
import { print } from "../../edgeql/printer/index.js";
import { bare } from "./support.js";
import { statements } from "./trees.js";

const seed = 7;

test("printing a tree and parsing the text gives the tree back", () => {
  const property = fc.property(statements, (tree) => {
    expect(bare(parseScript(print(tree)))).toEqual([bare(tree)]);
  });
  fc.assert(property, { seed, numRuns: 600 });
});

const SCRAPS = [
  ..."(){}[]<>'\"`\\$#@.,;:=*0e\n\0\u202e\ud800",
  "\\(",
  "::",
  ":=",
  " select ",
  " not ",
  " extending ",
  " overloaded ",
];
const edits = fc.array(
  fc.record({ place: fc.nat(9999), cut: fc.nat(12), scrap: fc.constantFrom("", "", ...SCRAPS), copy: fc.nat(9999) }),
  { minLength: 1, maxLength: 3 },
);

/** Each edit cuts a stretch, and puts a scrap or another stretch in its place. */
function mangle(text: string, changes) {
  return changes.reduce((current, { place, cut, scrap, copy }) => {
    const [at, from] = [place % (current.length + 1), copy % (current.length + 1)];
    return current.slice(0, at) + (scrap || current.slice(from, from + (copy % 9))) + current.slice(at + cut);
  }, text);
}

/** Counts the refusals. Any other error than one that points into the text fails the test. */
function refusals(texts: readonly string[], read: (source) => unknown): number {
  return texts.filter((text) => {
    const source = { name: "mangled", text };
    try {
      read(source);
      return false;
    } catch (error) {
      const span = faultOf(error)?.span;
      expect(span?.source, `${error}\n${text}`).toBe(source);
      expect(0 <= span.start && span.start <= span.end && span.end <= text.length).toBe(true);
      return true;
    }
  }).length;
}

test("a mangled query gives a located error", () => {
  const queries = fc.sample(statements, { seed, numRuns: 100 }).map(print);
  const texts = fc
    .sample(edits, { seed, numRuns: 2000 })
    .map((changes, index) => mangle(queries[index % 100], changes));
  expect(refusals(texts, parseScript)).toBeGreaterThan(1000);
});

test("a mangled schema gives a located error", () => {
  const schema = readFileSync(new URL("schema.gel", import.meta.url), "utf8");
  const build = (source) => buildModel([source]);
  expect(refusals([schema], build)).toBe(0);
  const texts = fc.sample(edits, { seed, numRuns: 600 }).map((changes) => mangle(schema, changes));
  expect(refusals(texts, build)).toBeGreaterThan(300);
});
