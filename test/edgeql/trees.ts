// Arbitrary syntax trees, with awkward names and text.
import fc from "fast-check";
import { BINARY, UNARY } from "../../edgeql/grammar.js";

const KEYWORDS = "select union order by required multi single optional rollup cube then asc empty using as only r b";
const name = fc.oneof(
  fc.constantFrom("a", "Movie", "_x", "naïve", "1st", "0", "a b", "a`b", "a.b", "#", "SET", ...KEYWORDS.split(" ")),
  fc.stringMatching(/^[a-z][a-zA-Z0-9_]{0,5}$/),
);
const qualified = fc.array(name, { minLength: 1, maxLength: 3 }).map((parts) => parts.join("::"));
const text = fc
  .array(
    fc.oneof(
      fc.constantFrom("'", '"', "\\", "\\(", ")", "\n", "\u202e", "$$"),
      fc.string({ unit: "binary", maxLength: 2 }),
    ),
    { maxLength: 3 },
  )
  .map((parts) => parts.join("").replaceAll("\0", ""));

const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });
const oneOf = (...values) => fc.constantFrom(...values);
const flag = oneOf(true, undefined);
const list = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 2 });
const node = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const literal = (type, value) => node("literal", { type: fc.constant(type), value });
const subject = node("subject");

const leaf = fc.oneof(
  node("name", { name: fc.oneof(qualified, oneOf("__subject__", "__std__::len")) }),
  node("global", { name: qualified }),
  node("parameter", { name }),
  literal("str", text),
  literal(
    "bytes",
    fc.uint8Array({ maxLength: 3 }).map((bytes) => Buffer.from(bytes).toString("hex")),
  ),
  literal("bool", oneOf("true", "false")),
  literal("int64", fc.integer().map(String)),
  literal("bigint", fc.bigInt().map(String)),
  literal("float64", oneOf("1.5", "-0.25", "1e10", "2.5e-3")),
  literal("decimal", oneOf("1.5", "-0.10", "1e-3")),
);

function grammar(tie) {
  const [value, type, elements] = [tie("expression"), tie("type"), list(tie("element"))];
  const choose = (first, ...rest) =>
    fc.oneof({ maxDepth: 4, depthSize: "xlarge", depthIdentifier: "tree" }, first, ...rest);
  const source = fc.oneof(subject, value);
  const named = fc.record({ name, value });
  const order = fc.record({
    value,
    direction: oneOf("asc", "desc", undefined),
    empty: oneOf("first", "last", undefined),
  });
  const clauses = { filter: maybe(value), order: maybe(list(order, 1)), offset: maybe(value), limit: maybe(value) };
  const step = (kind) => node(kind, { source: subject, name });
  const key = node("key", { key: fc.oneof(node("name", { name }), step("pointer"), step("linkProperty")) });
  const atom = fc.oneof(key, node("list", { elements: list(key, 1) }));
  const grouping = fc.oneof(atom, ...["sets", "rollup", "cube"].map((kind) => node(kind, { elements: list(atom, 1) })));
  const computed = {
    name,
    value,
    operator: oneOf(":="),
    presence: oneOf("required", "optional", undefined),
    multiplicity: oneOf("single", "multi", undefined),
  };
  const conflict = fc.oneof(fc.constant({}), fc.record({ on: value, otherwise: maybe(value) }));
  const plain = fc.oneof(
    node("select", { alias: maybe(name), result: value, ...clauses }),
    node("for", { variable: name, optional: flag, source: value, body: value }),
    node("group", { alias: maybe(name), source: value, using: list(named), by: list(grouping, 1) }),
    node("insert", { type: node("name", { name: qualified }), elements, unlessConflict: maybe(conflict) }),
    node("update", { source: value, filter: maybe(value), elements }),
    node("delete", { source: value, ...clauses }),
  );
  const declaration = fc.oneof(
    node("variable", { name, value }),
    node("module", { alias: maybe(name), name: qualified }),
  );
  const binary = node("binary", { operator: oneOf(...Object.keys(BINARY)), left: value, right: value });
  return {
    statement: fc.oneof(plain, node("with", { declarations: list(declaration, 1), body: plain })),
    type: choose(
      node("typeName", { name: qualified }),
      node("typeName", {
        name: qualified,
        arguments: fc.oneof(list(fc.record({ type }), 1), list(fc.record({ label: name, type }), 1)),
      }),
      node("typeCombination", { operator: oneOf("|", "&"), left: type, right: type }),
      node("typeof", { operand: value }),
    ),
    element: choose(
      node("pointerElement", { name, linkProperty: flag }),
      node("pointerElement", {
        name,
        sourceType: maybe(type),
        targetType: maybe(type),
        elements: maybe(elements),
        ...clauses,
      }),
      node("computedElement", { ...computed, linkProperty: flag }),
      node("computedElement", { name, value, operator: oneOf("+=", "-=") }),
      node("splat", { depth: oneOf(1, 2), type: maybe(type), intersection: maybe(type) }),
    ),
    expression: choose(
      leaf,
      { arbitrary: binary, weight: 8 },
      { arbitrary: node("unary", { operator: oneOf(...Object.keys(UNARY)), operand: value }), weight: 4 },
      node("pointer", { source, name, optional: flag }),
      node("backlink", { source, name }),
      node("linkProperty", { source, name }),
      node("intersection", { source, type }),
      node("index", { source: value, index: value }),
      node("slice", { source: value, start: value, end: maybe(value) }),
      node("slice", { source: value, end: value }),
      ...["set", "array", "tuple"].map((kind) => node(kind, { elements: list(value) })),
      node("namedTuple", { elements: list(named, 1) }),
      node("interpolation", {
        parts: fc.tuple(text, value, text, value).map((parts) => parts.filter((part) => part !== "")),
      }),
      node("typeTest", { operand: value, type, negated: fc.boolean() }),
      node("conditional", { condition: value, consequent: value, alternative: value }),
      node("cast", { type, operand: value, modifier: oneOf("optional", "required", undefined) }),
      node("call", { name: qualified, positional: list(value), named: fc.array(named, { maxLength: 1 }) }),
      node("introspect", { type }),
      node("shape", { source: value, elements }),
      node("shape", { elements: list(node("computedElement", computed), 1) }),
      tie("statement"),
    ),
  };
}

export const { statement: statements } = fc.letrec(grammar);
