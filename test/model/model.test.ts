import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildModel } from "../../database/embedded/model/build.js";
import { typeName } from "../../database/embedded/model/types.js";
import { print } from "../../edgeql/printer/index.js";
import { failure } from "../edgeql/support.js";

const build = (sdl: string, head = "") =>
  buildModel([{ name: "default.gel", text: `${head} module default { ${sdl} }` }]);
const typesOf = (sdl: string) => {
  const { objectTypes } = build(sdl);
  return (name: string) => objectTypes.get(`default::${name}`);
};
const names = (items) => [...items].map(({ name }) => name.replace(/.*::/, ""));

describe("inheritance", () => {
  test("orders ancestors nearest first, and lists concrete descendants", () => {
    const type = typesOf("type D extending B, C; type B extending A; abstract type C extending A; abstract type A;");
    expect(names(type("D").ancestors)).toEqual(["B", "C", "A", "Object", "BaseObject"]);
    expect(names(type("A").concrete)).toEqual(["B", "D"]);
  });

  test("merges an overload with what it overloads", () => {
    const type = typesOf(`
      abstract link dated { since: datetime }
      type A { next extending dated: A { on target delete allow; default := (select A limit 1) } }
      type B extending A { overloaded required next: B { weight: int32 } }`);
    const next = type("B").pointers.get("next");
    expect(next).toMatchObject({ required: true, multi: false, onTargetDelete: "allow" });
    expect([typeName(next.target), next.origin.name, next.owner.name]).toEqual([
      "default::B",
      "default::A",
      "default::B",
    ]);
    expect([...next.properties.keys()]).toEqual(["since", "weight"]);
    expect(print(next.default.expression)).toBe("select A limit 1");
  });

  test("shares a constraint with heirs, unless it is delegated", () => {
    const type = typesOf(`
      abstract type A { shared: str { constraint exclusive } own: str { delegated constraint exclusive } }
      type B extending A; type C extending B; type D extending A { overloaded shared { constraint exclusive } }`);
    const owners = (pointer: string) =>
      ["A", "B", "C", "D"].map((name) =>
        names(
          type(name)
            .pointers.get(pointer)
            .constraints.map(({ owner }) => owner),
        ).join(),
      );
    expect(owners("shared")).toEqual(["A", "A", "A", "A"]);
    expect(owners("own")).toEqual(["", "B", "B", "D"]);
  });

  test("passes on policies, triggers and indexes once through a diamond", () => {
    const heir = typesOf(`
      abstract type A { n: str; index on (.n); access policy p allow update; trigger t after insert for all do (1) }
      type B extending A; type C extending A; type D extending B, C;`)("D");
    expect([heir.indexes.length, heir.triggers.length]).toEqual([1, 1]);
    expect(heir.policies.map(({ accesses }) => accesses)).toEqual([["update read", "update write"]]);
  });

  test("passes on only inheritable annotations", () => {
    const type = typesOf(`abstract inheritable annotation team;
      type A { annotation team := 'red'; annotation title := 'An A' } type B extending A;`);
    expect(type("B").annotations).toEqual({ "default::team": "red" });
  });
});

test.each([
  ["constraint max_len_value(3)", "code must be no longer than 3 characters."],
  ["constraint min_ex_value('a')", "code must be greater than 'a'."],
  ["constraint one_of('a', 'b')", "code must be one of: ['a', 'b']."],
  ["constraint regexp('a'); annotation title := 'Post code'", "invalid Post code"],
  ["constraint exclusive", "code violates exclusivity constraint"],
  ["constraint max_value('z') { errmessage := '{__subject__} > {max} {{max}} {other}' }", "code > 'z' {max} {other}"],
  [String.raw`constraint max_value('z') { errmessage := '\(__subject__) > \(max)' }`, "code > 'z'"],
])("%s has Gel's message", (body, message) => {
  const [constraint] = typesOf(`type A { code: str { ${body} } }`)("A").pointers.get("code").constraints;
  expect(constraint.message).toBe(message);
});

test("SDL's words can name pointers", () => {
  const words = ["index", "link", "property", "required", "multi", "constraint", "trigger", "default", "using", "type"];
  const type = typesOf(`type A { ${words.map((word) => `${word}: str;`).join(" ")} }`)("A");
  expect([...type.pointers.keys()]).toEqual(["id", ...words]);
});

test("a schema with every kind of declaration builds", () => {
  const model = buildModel([{ text: readFileSync(new URL("../edgeql/schema.gel", import.meta.url), "utf8") }]);
  expect(model.scalarTypes.get("default::Colour").labels).toEqual(["Red", "dark green", "N/A"]);
  expect(model.scalarTypes.get("default::Ticket").base).toBe("std::int64");
  expect(model.globals.get("default::page_size")).toMatchObject({ kind: "stored", required: true });
  expect(model.functions.get("default::greet")).toMatchObject([{ returns: "optional" }]);
});

test("names are found in their own module, in nested ones, and then in std", () => {
  const model = build(
    "module inner { scalar type str extending int32; type B { a: str; b: std::str; c: cal::local_date } }",
  );
  const targets = [...model.objectTypes.get("default::inner::B").pointers.values()].map(({ target }) =>
    typeName(target),
  );
  expect(targets).toEqual(["std::uuid", "default::inner::str", "std::str", "std::cal::local_date"]);
});

test("ext::auth's types are there only when it is used", () => {
  const sdl = "type User { identity: ext::auth::Identity }";
  const { target } = build(sdl, "using extension auth;").objectTypes.get("default::User").pointers.get("identity");
  expect(names(target.concrete)).toEqual(["Identity", "LocalIdentity"]);
  expect(failure(() => build(sdl)).hint).toBe("add 'using extension auth;' to the schema");
});

test("an extension that is not built in is refused by name", () => {
  const { name, reason } = failure(() => build("", "using extension pgvector;"));
  expect([name, reason]).toEqual(["UnsupportedFeatureError", expect.stringContaining("'pgvector'")]);
});

describe("a faulty schema is pointed at", () => {
  test.each([
    ["type A { n: strr }", "strr", /did you mean 'str'/],
    ["type A { n: string }", "string", /did you mean 'str'/],
    ["type A { n: local_date }", "local_date", /did you mean 'std::cal::local_date'/],
    ["type A { requird n: str }", "n", /did you mean 'required'/],
    ["type A { n: str { defualt := 'a' } }", "defualt", /did you mean 'default'/],
    ["type A { n: str { constraint exclusiv } }", "constraint exclusiv", /did you mean 'exclusive'/],
    ["type A; alias A := 1;", "alias A", /already declared/],
    ["type A { n: str; n: int32 }", "n: int32", /already declared/],
    ["type A extending B; type B extending A;", "type A", /defined recursively/],
    ["type A; type B extending A; type C extending A, B;", "type C", /consistent ancestor order/],
    ["type A { id: str }", "id: str", /has an 'id' already/],
    ["type A { n: str } type B extending A { required n: str }", "required n: str", /`overloaded` keyword/],
    ["type A { overloaded n: str }", "overloaded n: str", /no ancestors defining it/],
    ["type A { n: str } type B extending A { overloaded n: int32 }", "overloaded n: int32", /cannot redefine/],
    ["type A { n: str } type B { multi n: str } type C extending A, B;", "type C", /cardinality/],
    ["type A { link n: str }", "str", /expected object type/],
    ["type A { n: array<A> }", "array<A>", /expected a scalar type/],
    ["type A { n: str { constraint max_value } }", "constraint max_value", /takes the arguments \(max\)/],
    ["type A { constraint exclusive }", "constraint exclusive", /must have an 'on' clause/],
    ["scalar type E extending enum<a, b, `a`>;", "`a`", /duplicate values/],
    ["scalar type E extending enum<a, 'b'>;", "enum<a, 'b'>", /quote every label/],
    ["type f; function f() -> str using ('');", "function f", /already declared/],
    [
      "function f(named only a: str, named only b: str) -> str using (a); function f(named only b: str, named only a: str) -> str using (b);",
      "function f",
      /same signature/,
    ],
    [
      "type A; type B; function f(a: A) -> str using (''); function f(a: B, more: str) -> str using ('');",
      "function f",
      /must differ in nothing else/,
    ],
    ["abstract constraint small(top: int32) extending max_value;", "abstract constraint small", /they are \(max\)/],
    ["function f() -> int64 using edgeql $$ select 1 2 $$;", "2", /end of the string/],
    ["required global g: str;", "required global g", /must have a default/],
    ["function f(a: str) -> str using (a); function f(b: str) -> int32 using (1);", "function f", /same signature/],
    ["function f(a: anyint) -> str using ('');", "anyint", /generic types/],
    [
      "type A; type B; function f(a: A) -> str using (''); function f(b: B) -> str using ('');",
      "function f",
      /nothing else/,
    ],
  ])("%s", (sdl, at, message) => {
    expect(failure(() => build(sdl))).toMatchObject({ at, message: expect.stringMatching(message) });
  });

  test("a declaration outside a module", () => {
    expect(failure(() => buildModel([{ text: "type A;" }])).hint).toMatch(/module default/);
  });
});
