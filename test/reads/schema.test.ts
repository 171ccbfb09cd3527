import { printType, validateSchema } from "graphql";
import { describe, expect, test } from "vitest";
import { createChecker } from "../../database/embedded/check/checker.js";
import { buildModel } from "../../database/embedded/model/build.js";
import { buildSchema } from "../../schema/build.js";
import { OPTIONAL_FAMILIES } from "../../schema/families.js";

function build(sdl: string, options = {}) {
  const text = sdl.includes("module ") ? sdl : `module default { ${sdl} }`;
  const built = buildSchema({ catalog: createChecker(buildModel([{ text }])).catalog(), ...options });
  expect(validateSchema(built.schema)).toEqual([]);
  const { schema } = built;
  return {
    ...built,
    fields: (type: string) => schema.getType(type).getFields(),
    root: schema.getQueryType().getFields(),
  };
}

describe("a user's name wins over a generated one", () => {
  const names =
    "User Users FilterUser User_Type User_aggregate Node Query Mutation PageInfo JSON Int64 Ordering Object".split(" ");
  const { schema, root } = build(names.map((name) => `type ${name} { n: int64; j: json; }`).join("\n"));

  test.each(names)("%s", (name) => expect(String(root[name].type)).toBe(`[${name}!]`));

  test("and ours gets an underscore", () => {
    expect(schema.getQueryType().name).toBe("Query_");
    expect(String(root.User.args[0].type)).toBe("FilterUser_");
    expect(String(root.User_aggregate_.type)).toBe("User_Aggregate!");
    expect(String(root.node.type)).toBe("Object_");
    expect(printType(schema.getType("User_Type_"))).toMatch(/j: JSON_\s+n: Int64_/);
  });
});

test("a name that GraphQL keeps for itself is respelt", () => {
  const { root } = build(
    "type String; type `2nd hand`; scalar type Int extending enum<a>; type A { i: Int; n: int32; }",
  );
  expect(Object.keys(root)).toEqual(expect.arrayContaining(["String_", "_2nd_hand"]));
});

test("a type with __ in its name keeps it from a module's type", () => {
  const { fields } = build("module default { type a__B { own: str; } } module a { type B { other: str; } }");
  expect([fields("a__B").own, fields("a__B_").other]).not.toContain(undefined);
});

describe("an interface stays true of its subtypes", () => {
  test("where one narrows a link", () => {
    const { fields } = build(
      "type A; type B extending A; type P { to: A; } type Q extending P { overloaded required to: B; }",
    );
    expect(String(fields("Q").to.type)).toBe("A");
  });

  test("where one inherits a link from two parents with different targets", () => {
    const { fields } = build(
      "type A; type B extending A; abstract type P { to: B; } abstract type Q { to: A; } type R extending P, Q;",
    );
    expect(["P", "Q", "R"].map((name) => String(fields(name).to.type))).toEqual(["A", "A", "A"]);
  });

  test("where one adds a link property, or takes a generated name", () => {
    const { fields } = build(`type A; type P { multi to: A; }
      type Q extending P { overloaded multi to: A { rank: int32; } to_aggregate: str; }`);
    expect(Object.keys(fields("P"))).toEqual(["id", "to"]);
    expect(Object.keys(fields("P_Type"))).toEqual(["id", "to", "to_connection", "to_aggregate"]);
    expect(String(fields("Q").to_connection.type)).toBe("Q_to_Connection!");
  });

  test("where a role may read other fields of each", () => {
    const types = { A: { select: true }, B: { select: { fields: ["x"], mask: { x: "false" } } } };
    const { fields } = build("type A { required x: str; y: str; } type B extending A;", { role: { types } });
    expect(Object.keys(fields("A"))).toEqual(["id", "x"]);
    expect([fields("A").x, fields("A_Type").x, fields("A_Type").y].map(({ type }) => String(type))).toEqual([
      "String",
      "String!",
      "String",
    ]);
  });
});

test("what cannot be exposed is left out, with one warning", () => {
  const { fields, warnings } = build(`using extension auth;
    module default { type User { name: str; identity: ext::auth::Identity; } type Admin extending User; }`);
  expect(Object.keys(fields("Admin"))).toEqual(["id", "name"]);
  expect(warnings).toEqual([expect.stringContaining("default::User.identity")]);
});

test("annotations become descriptions and deprecations", () => {
  const { schema, fields } = build(`type A {
    annotation title := 'Title'; annotation description := 'More.';
    old: str { annotation deprecated := 'Use new.'; } }`);
  expect(schema.getType("A").description).toBe("Title\n\nMore.");
  expect(fields("A").old.deprecationReason).toBe("Use new.");
});

test("with every added family switched off, Gel's dialect is left", () => {
  const { root, fields } = build("type A { name: str; multi to: A; } function f() -> int64 using (1);", {
    without: OPTIONAL_FAMILIES,
  });
  expect(Object.keys(root)).toEqual(["A", "BaseObject", "Object"]);
  expect(Object.keys(fields("A"))).toEqual(["id", "name", "to"]);
  expect(Object.keys(fields("FilterA"))).toEqual(["id", "name", "to", "and", "or", "not"]);
});

test("an empty schema, and a role that is granted nothing, are valid", () => {
  expect(Object.keys(build("").root)).toContain("Object");
  expect(Object.keys(build("type A;", { role: {} }).root)).toEqual(["_empty"]);
});

test.each([
  [{ types: { Moovie: true } }, { path: ["types", "Moovie"], candidates: ["Movie"] }],
  [{ types: { Work: true } }, { message: expect.stringMatching(/abstract.*Movie/) }],
  [
    { types: { Movie: { select: { fields: ["titel"] } } } },
    { path: ["types", "Movie", "select", "fields"], unknown: "titel" },
  ],
  [{ types: { Movie: { select: { where: ".title =" } } } }, { path: ["types", "Movie", "select", "where"] }],
  [{ types: { Movie: { select: { mask: { id: "false" } } } } }, { path: ["types", "Movie", "select", "mask", "id"] }],
  [
    { types: { Movie: { select: { where: "Movie.title = 'Up'" } } } },
    { message: expect.stringContaining("start with a dot") },
  ],
  [{ functions: ["nothing"] }, { path: ["functions"] }],
])("the role %j is refused with its place", (role, expected) => {
  expect(() => build("abstract type Work { title: str; } type Movie extending Work;", { role })).toThrow(
    expect.objectContaining(expected),
  );
});
