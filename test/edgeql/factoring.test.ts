import { describe, expect, test } from "vitest";
import { createFactoring } from "../../database/embedded/check/factoring.js";
import { buildModel } from "../../database/embedded/model/build.js";
import { parseExpression } from "../../edgeql/parser/index.js";
import { createDatabase } from "../support/database.js";

const SCHEMA = `module default {
  scalar type Size extending enum<S, L>;
  type Pet { required name: str; required legs: int32 }
  type Owner {
    required name: str;
    nick: str;
    multi pets: Pet { since: int32 }
    multi labels := .pets.name ++ <str>.pets.legs;
  }
}`;

const SEED = `
  insert Pet { name := 'cat', legs := 4 };
  insert Pet { name := 'hen', legs := 2 };
  insert Owner { name := 'Ann', nick := 'a', pets := (select Pet { @since := .legs }) };
  insert Owner { name := 'Bob', pets := (select Pet { @since := <int32>9 } filter .name = 'cat') };
  insert Owner { name := 'Cy' };`;

describe("without simple_scoping", async () => {
  const database = await createDatabase(SCHEMA, SEED);
  const ask = async (query: string) => JSON.parse(await database.queryJSON(query));

  test.each([
    ["a shared root is one object", "select Owner.name ++ Owner.nick", ["Anna"]],
    ["whatever its spelling", "with m as module default select m::Owner.name ++ Owner.nick", ["Anna"]],
    ["an aggregate sees it", "select Owner.name ++ <str>count(Owner.pets)", ["Ann2", "Bob1", "Cy0"]],
    ["a filter sees it", "select Owner.name filter exists Owner.nick", ["Ann"]],
    ["sibling subqueries share nothing", "select count((select Owner.name) ++ (select Owner.name))", [9]],
    ["nor does a detached path", "select count(Owner.name ++ detached Owner.name)", [9]],
    ["nor a variable with its value", "with O := Owner select count(O.name ++ Owner.name)", [9]],
    ["a variable is a root", "with n := {1, 2} select n * n", [1, 4]],
    ["a shared link drops repeated targets", "select Owner.pets.name ++ <str>Owner.pets.legs", ["cat4", "hen2"]],
    ["unless its properties are read", "select Owner.pets.name ++ <str>Owner.pets@since", ["cat4", "cat9", "hen2"]],
    ["optional operands share a root", "select Owner.nick ?? Owner.name", ["Bob", "Cy", "a"]],
    [
      "which may be empty",
      "select (select Owner { x := .pets.name ?? <str>count(.pets) } filter .name = 'Cy').x",
      ["0"],
    ],
    ["a filter tests one target", "select (select Owner filter .pets.name = 'cat' and .pets.legs = 2).name", []],
    ["a computed pointer is factored", "select (select Owner filter .name = 'Ann').labels", ["cat4", "hen2"]],
  ])("%s", async (_, query, expected) => {
    expect((await ask(query)).sort()).toEqual(expected);
  });

  test("the order and the limit apply to the whole result", async () => {
    const query = "select (Owner.name, count(Owner.pets)) order by .1 then Owner.name offset 1 limit count(Owner)";
    expect(await ask(query)).toEqual([
      ["Bob", 1],
      ["Ann", 2],
    ]);
  });

  test("a write cannot use a path that is factored outside it", async () => {
    const query = "select ((update Pet set { legs := 0 }).legs, Pet.name)";
    await expect(ask(query)).rejects.toThrow(/cannot reference correlated set/);
  });

  test("an ordered result keeps its shapes", async () => {
    expect(await ask("select (Owner { name }, Owner.nick) order by Owner.name")).toEqual([[{ name: "Ann" }, "a"]]);
  });
});

test.each([
  "select Owner { name, pets: { name } filter Owner.pets.legs > 2 } filter Owner.name = 'Ann' order by Owner.nick",
  "select Pet filter .legs > 1 and .legs < 5",
  "with n := <int32>$n select n * n",
  "select Size.S = Size.L",
])("what means the same under both rules is left alone: %s", (text) => {
  const tree = parseExpression(text);
  expect(createFactoring(buildModel([{ text: SCHEMA }]))(tree, "default")).toBe(tree);
});
