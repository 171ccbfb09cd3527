import { describe, expect, test } from "vitest";
import { BY_NAME, coded, EDGES, edgesOf, insert, named, names, openStudio, update } from "./studio.js";

const { run, refusal, count } = await openStudio();

describe("update", () => {
  test("applies each operation on properties", async () => {
    await run(insert("Movie", "id"), { rows: [{ title: "Harbour", year: 1, views: 5, budget: 1, genres: ["Drama"] }] });
    const data = {
      title: { slice: [1, -2] },
      year: { increment: 2 },
      views: { decrement: 6 },
      budget: { clear: true },
      genres: { prepend: ["Sci_Fi"] },
      genre: { set: "Drama" },
    };
    expect(await run(update("Movie", "title year views budget genres genre"), { data })).toEqual([
      { title: "arbo", year: 3, views: -1, budget: null, genres: ["Sci_Fi", "Drama"], genre: "Drama" },
    ]);
  });

  test("leaves a field alone where its variable is missing, and clears it with null", async () => {
    const query = `mutation($radio: Int) { update_Person(filter: {name: {eq: "Bo"}}, data: {radio: {set: $radio}}) { radio } }`;
    expect(await run(query)).toEqual([{ radio: 7 }]);
    expect(await run(query, { radio: null })).toEqual([{ radio: null }]);
  });

  test.each([{}, { set: 1, increment: 1 }])("refuses the operations %j", async (age) => {
    expect(await refusal(update("Person", "id"), { data: { age } })).toMatchObject(
      coded("BAD_USER_INPUT", /data\.age/),
    );
  });

  test("chooses a target of its own type among the other rows", async () => {
    const variables = { ...named("Ada"), data: { mentor: { set: named("Bo") } } };
    expect(await run(update("Person", "name mentor { name }"), variables)).toEqual([
      { name: "Ada", mentor: { name: "Bo" } },
    ]);
  });

  test("adds, removes, replaces and creates targets", async () => {
    await run(insert("Movie", "id"), { rows: [{ title: "m", cast: [named("Ada")] }] });
    const change = async (cast) =>
      names((await run(update("Movie", `cast${BY_NAME} { name }`), { data: { cast } }))[0].cast);
    expect(await change({ add: [named("Ada"), named("Bo"), { data: { name: "Di" } }] })).toEqual(["Ada", "Bo", "Di"]);
    expect(await change({ remove: [named("Bo")] })).toEqual(["Ada", "Di"]);
    expect(await change({ set: [named("Cy")] })).toEqual(["Cy"]);
    expect(await change({ set: [] })).toEqual([]);
  });

  test("creates a target for each object that matches, and none if none does", async () => {
    const data = { mentor: { set: { data: { name: "Di" } } } };
    expect(await run(update("Person", "id"), { ...named("Nobody"), data })).toEqual([]);
    expect(await count("Person")).toBe(3);
    expect(await refusal(update("Person", "id"), { data })).toMatchObject(coded("CONSTRAINT_VIOLATION"));
  });

  test("keeps the link properties that add omits, and resets those that set omits", async () => {
    const cast_edges = ["Ada", "Bo"].map((name) => ({ node: named(name), billing: 1, part: "lead" }));
    await run(insert("Movie", "id"), { rows: [{ title: "m", cast_edges }] });
    const change = async (cast_edges) => edgesOf((await run(update("Movie", EDGES), { data: { cast_edges } }))[0]);
    const edges = [{ node: named("Ada"), billing: 2 }, { node: named("Bo"), part: null }, { node: named("Cy") }];
    expect(await change({ add: edges })).toEqual(["Ada 2 lead", "Bo 1 null", "Cy 9 null"]);
    expect(await change({ set: [{ node: named("Ada") }] })).toEqual(["Ada 9 null"]);
  });

  test("creates the target of a single link with properties", async () => {
    await run(insert("Movie", "id"), { rows: [{ title: "m" }] });
    const data = { director_edge: { set: { node: { data: { name: "Di" } }, fee: 3 } } };
    expect(await run(update("Movie", "director_edge { fee node { name } }"), { data })).toEqual([
      { director_edge: { fee: 3, node: { name: "Di" } } },
    ]);
  });

  test("edits the linked objects that match, entry after entry", async () => {
    await run(insert("Movie", "id"), { rows: [{ title: "m", cast: [named("Ada"), named("Bo")] }] });
    const entries = [
      { data: { radio: { increment: 1 } } },
      { filter: { name: { neq: "Ada" } }, data: { radio: { increment: 10 } } },
    ];
    await run(update("Movie", "id"), { data: { cast: { update: entries } } });
    expect(await run(`{ Person${BY_NAME} { radio } }`)).toEqual([{ radio: 8 }, { radio: 18 }, { radio: 7 }]);
  });
});

describe.each([
  ["update", "data: {age: {set: 1}}", () => count("(select Person filter .age = 1)")],
  ["delete", "", async () => 3 - (await count("Person"))],
])("%s", (verb, data, changed) => {
  const query = (args: string, variables = "") => `mutation${variables} { ${verb}_Person(${args} ${data}) { name } }`;

  test("changes only the page that it returns", async () => {
    expect(names(await run(query('order: {name: {dir: DESC}}, after: "0", first: 1')))).toEqual(["Bo"]);
    expect(await changed()).toBe(1);
  });

  test("changes nothing by a missing variable", async () => {
    expect(await run(query("filter: {id: {eq: $id}}", "($id: ID)"))).toEqual([]);
    expect(await changed()).toBe(0);
  });

  test("changes nothing where more match than at_most", async () => {
    expect(await refusal(query("at_most: 2"))).toMatchObject(coded("LIMIT_EXCEEDED", /at_most/));
    expect(await changed()).toBe(0);
    expect(names(await run(query("at_most: 3, order: {name: {dir: DESC}}")))).toEqual(["Cy", "Bo", "Ada"]);
    expect(await changed()).toBe(3);
  });
});

test("a delete through an alias takes its rows, and returns its own fields", async () => {
  expect(await run(`mutation { delete_Shouter${BY_NAME} { shout } }`)).toEqual([{ shout: "ADA" }, { shout: "CY" }]);
  expect(await count("Person")).toBe(1);
});
