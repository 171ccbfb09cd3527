import { describe, expect, it } from "vitest";
import { createChecker } from "../../database/embedded/check/checker.js";
import { buildModel } from "../../database/embedded/model/build.js";
import { parseScript } from "../../edgeql/parser/index.js";
import { failure } from "../edgeql/support.js";

function load(sdl: string) {
  const checker = createChecker(buildModel([{ text: `module default { ${sdl} }` }]));
  checker.validate();
  return checker;
}

describe("a faulty schema", () => {
  it.each([
    ["a computed pointer on an unknown one", "type A { b := .c }", "no link or property 'c'"],
    ["computed pointers in a cycle", "type A { b := .c; c := .b }", "recursively"],
    ["an alias of itself", "alias A := (select A)", "recursively"],
    ["a recursive function", "function f(n: int64) -> int64 using (f(n))", "recursively"],
    ["a function that may give nothing", "function f(n: optional int64) -> int64 using (n)", "'optional'"],
    ["a default of another type", "type A { b: int64 { default := 'x' } }", "invalid target"],
    ["a single pointer that is a set", "type A { single b := {1, 2} }", "more than one element"],
    ["a policy that may be empty", "type A { b: bool; access policy p allow all using (.b) }", "empty set"],
    ["a constraint on the time", "type A { b: datetime { constraint max_value(datetime_current()) } }", "immutable"],
    ["a computed pointer that writes", "type A { b := (delete A) }", "computed pointer"],
    ["a trigger that sets itself off", "type A { trigger t after insert for each do (insert A) }", "recursive"],
    ["a computed link to a number", "type A { link b := 1 }", "expected object type"],
    ["a computed property that is an object", "type A { property b := A }", "expected a scalar type"],
    ["a computed tuple that holds an object", "type A { b := (A, 1) }", "expected a scalar type"],
    ["a computed free object", "type A { b := { c := 1 } }", "cannot have a shape"],
    ["a computed pointer of another type", "type A { b: int64 { using (<int32>1) } }", "gives 'std::int32'"],
    ["a volatile computed pointer", "type A { b := random() }", "volatile"],
    ["a volatile alias", "alias A := datetime_current()", "volatile"],
    ["a volatile policy", "type A { access policy p allow all using (random() > 0.5) }", "volatile"],
    [
      "a function that says it is volatile",
      "function f() -> int64 { volatility := 'Volatile'; using (1) } alias A := f()",
      "volatile",
    ],
    ["a default that reads a link", "type A { b: A; c: A { default := .b } }", "cannot refer to links"],
    ["a default that reads a computed link", "type A { multi b := A; c: int64 { default := count(.b) } }", "links"],
    ["a default that reads the object's type", "type A { b: str { default := .__type__.name } }", "links"],
    ["a default that reads its type's links", "type A { b: A; c: int64 { default := count(A.b) } }", "links"],
    ["a default with a shape", "type B { n: str } type A { b: B { default := (select B { n } limit 1) } }", "shape"],
    ["a computed link with a shape", "type B { n: str } type A { multi b := B { n } }", "cannot have a shape"],
    ["a computed pointer on an alias", "alias B := 1; type A { b := B }", "alias 'default::B' cannot be used"],
    ["an index on a link's property", "type A { b: A { c: str }; index on (.b@c) }", "cannot follow a link"],
    ["an index on the object's type", "type A { index on (.__type__.name) }", "'__type__'"],
    ["a constraint on a target's type", "type A { b: A; constraint expression on (.b is A) }", "cannot follow a link"],
    ["an index with a limit", "type A { b: str; c := (select .b limit 1); index on (.c) }", "'limit'"],
    [
      "an index on a function that reads an object",
      "function f(a: A) -> optional str using (a.b); type A { b: str; index on (f(__subject__)) }",
      "immutable",
    ],
    [
      "a link to types that disagree",
      "type A { n: str } type B { n: int32 } type C { x: A | B }",
      "incompatible types",
    ],
    [
      "a parameter of types whose targets disagree",
      "type A { n: str } type B { n: int32 } type C { x: A } type D { x: B } function f(a: C | D) -> int64 using (1);",
      "'x' with 'n' using incompatible types",
    ],
    ["an aggregate in a constraint", "type A { b: str; constraint expression on (count(.b) < 3) }", "'std::count'"],
    [
      "an aggregate in an index, by way of a computed pointer",
      "type A { b: str; c := count(.b); index on (.c) }",
      "'std::count'",
    ],
    [
      "a test of a multi pointer as a whole",
      "type A { multi b: str { constraint expression on (exists __subject__) } }",
      "on a multi pointer",
    ],
  ])("%s is found when it is loaded", (_, sdl, reason) => {
    expect(failure(() => load(sdl)).reason).toContain(reason);
  });

  it("is not one whose constraint calls a function that aggregates", () => {
    const total = "function total(parts: array<int64>) -> int64 using (sum(array_unpack(parts)));";
    expect(() =>
      load(`${total} type A { b: array<int64> { constraint expression on (total(__subject__) > 0) } }`),
    ).not.toThrow();
  });
});

describe("a sound schema", () => {
  it.each([
    [
      "a condition in an abstract constraint, used with 'on' on a multi pointer",
      `abstract constraint positive { using (true if __subject__ > 0 else false) }
      type A { multi b: str { constraint positive on (len(__subject__)) } }`,
    ],
    ["a default that reads another type's links", "type B { a: A } type A { b: int64 { default := count(B.a) } }"],
    [
      "a default that reads the links of an heir",
      "type A { b: int64 { default := count(B.c) } } type B extending A { c: A }",
    ],
    ["a default whose shape is only the id", "type B; type A { b: B { default := (select B { id } limit 1) } }"],
    [
      "a computed pointer on a function that reads an alias",
      "alias B := 1; function f() -> int64 using (B); type A { b := f() }",
    ],
    ["a union of types that link to each other", "type A { next: B } type B { next: A } type C { x: A | B }"],
  ])("may have %s", (_, sdl) => {
    expect(() => load(sdl)).not.toThrow();
  });
});

describe("types that disagree on a pointer", () => {
  const checker = load("type A { x: str } type B { x: int64 } type C { x := 'c' } type D { multi x: str }");
  it.each([
    ["select A union B", "incompatible types"],
    ["select A ?? C", "computed version"],
    ["select Object[is A | B]", "incompatible types"],
    ["select A[is B]", "another type"],
    ["select Object[is A & D]", "another cardinality"],
  ])("cannot meet in %s", (text, reason) => {
    expect(failure(() => checker.describe(parseScript(text))).reason).toContain(reason);
  });
});

describe("a computed link", () => {
  const { objectTypes } = load(`
    type Film { multi cast: Actor { billing: int64 } same := .cast; some := (select .cast filter true) }
    type Actor { films := .<cast[is Film]; selected := (select .<cast[is Film]) }
    alias Star := Actor { roles := .<cast[is Film] };`).catalog();
  it.each([
    ["Film", "same", ["billing"]],
    ["Film", "some", []],
    ["Actor", "films", ["billing"]],
    ["Actor", "selected", []],
    ["Star", "roles", []],
  ])("%s.%s has the link properties %j", (type, link, properties) => {
    const { pointers } = objectTypes.find(({ name }) => name === `default::${type}`);
    expect(pointers.find(({ name }) => name === link).properties.map(({ name }) => name)).toEqual(properties);
  });
});
