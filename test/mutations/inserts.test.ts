import { describe, expect, test } from "vitest";
import { coded, EDGES, edgesOf, insert, named, openStudio, upsert } from "./studio.js";

const { gateway, database, run, refusal, count } = await openStudio();

describe("insert", () => {
  test("gives each omitted key its default, and keeps null apart", async () => {
    const rows = [
      { name: "z", shift: "late" },
      { name: "a", radio: null, age: 3 },
      { name: "m" },
      { name: "b", radio: 1 },
    ];
    expect(await run(insert("Person", "name shift radio age"), { rows })).toEqual([
      { name: "z", shift: "late", radio: 7, age: null },
      { name: "a", shift: "day", radio: null, age: 3 },
      { name: "m", shift: "day", radio: 7, age: null },
      { name: "b", shift: "day", radio: 1, age: null },
    ]);
  });

  test("takes a missing variable as an omitted key", async () => {
    const query = 'mutation($radio: Int) { insert_Person(data: {name: "a", radio: $radio}) { radio } }';
    expect(await run(query)).toEqual([{ radio: 7 }]);
  });

  test("lets a rewrite see which rows gave a key", async () => {
    const rows = [{ slug: "a" }, { slug: "b", body: null }, { slug: "c", body: "text" }];
    expect((await run(insert("Page", "has_body"), { rows })).map((page) => page.has_body)).toEqual([false, true, true]);
  });

  test.each([1, 2])("stores every kind of value exactly, in %i rows", async (length) => {
    const values = `"genre":"Sci_Fi","genres":["Drama","Sci_Fi"],"budget":0.100000000000000000000000000001,
      "views":9007199254740993,"premiere":"2020-01-02T03:04:05.000006+00:00","runtime":"PT1H30M",
      "frame":{"width":4,"height":3},"poster":"AAEC/w==","notes":[9007199254740993]`.replace(/\s/g, "");
    const rows = Array.from({ length }, (_, index) => `{"title":"it's \\"${index}\\"","ages":{"lower":6},${values}}`);
    const query = insert("Movie", "genre genres budget views premiere runtime frame poster notes ages");
    const body = `{"query":${JSON.stringify(query)},"variables":{"rows":[${rows}]}}`;
    const { text, data } = await gateway.send("POST", "/graphql", body);
    expect(data.insert_Movie.at(-1)).toMatchObject({ ...JSON.parse(`{${values}}`), ages: { lower: 6, upper: null } });
    expect(text.match(/9007199254740993|0\.100000000000000000000000000001/g)).toHaveLength(3 * length);
  });

  test("names the row of a malformed value", async () => {
    const rows = [{ title: "a" }, { title: "b", premiere: "soon" }];
    expect(await refusal(insert("Movie", "id"), { rows })).toMatchObject(coded("INVALID_VALUE", /data\[1\]\.premiere/));
  });

  test("creates and finds targets at any depth, of the same type too", async () => {
    const rows = [
      { name: "a", mentor: { data: { name: "a1", mentor: { data: { name: "a2", mentor: named("Ada") } } } } },
      { name: "b", mentor: named("Bo"), skills: ["x"] },
      { name: "c", mentor: null },
    ];
    expect(await run(insert("Person", "skills mentor { name mentor { mentor { name } } }"), { rows })).toEqual([
      { skills: [], mentor: { name: "a1", mentor: { mentor: { name: "Ada" } } } },
      { skills: ["x"], mentor: { name: "Bo", mentor: null } },
      { skills: [], mentor: null },
    ]);
  });

  test.each([1, 2])("writes link properties, with their defaults, in %i rows", async (length) => {
    const rows = Array.from({ length }, (_, index) => ({
      title: `m${index}`,
      director_edge: { node: named("Ada"), fee: 5 },
      cast: [named("Cy")],
      cast_edges: [
        { node: named("Ada"), billing: 1 },
        { node: named("Bo"), billing: null, part: "cook" },
        { node: { data: { name: `new${index}` } }, part: "extra" },
      ],
    }));
    const movie = (await run(insert("Movie", `director_edge { fee } ${EDGES}`), { rows })).at(-1);
    expect(movie.director_edge).toEqual({ fee: 5 });
    expect(edgesOf(movie)).toEqual(["Ada 1 null", "Bo null cook", "Cy 9 null", `new${length - 1} 9 extra`]);
  });

  test.each([1, 2])("takes children through a backlink, in %i rows", async (length) => {
    const reviews = [{ data: { stars: 2, author: named("Ada") } }, { data: { stars: 3 } }];
    const movies = Array.from({ length }, (_, index) => ({ title: `m${index}`, reviews }));
    expect(await run(insert("Movie", "stars"), { rows: movies })).toEqual(movies.map(() => ({ stars: 5 })));
    const rows = movies.map(({ title }) => ({ name: title, pupils: [{ data: { name: `${title}'s` } }] }));
    expect((await run(insert("Person", "pupils { name }"), { rows }))[0].pupils).toEqual([{ name: "m0's" }]);
  });

  test.each([
    ["several for a single link", { director: { filter: {} } }, "CARDINALITY_VIOLATION"],
    ["one target twice", { cast: [named("Ada"), named("Ada")] }, "CONSTRAINT_VIOLATION"],
    ["a target that says nothing", { cast: [{}] }, "BAD_USER_INPUT"],
    ["a target that is both new and found", { director: { ...named("Ada"), data: { name: "x" } } }, "BAD_USER_INPUT"],
    ["a child that breaks a constraint", { reviews: [{ data: { stars: 6 } }] }, "CONSTRAINT_VIOLATION"],
  ])("refuses %s, and writes nothing", async (_, fields, code) => {
    const rows = [{ title: "fine" }, { title: "faulty", ...fields }];
    expect(await refusal(insert("Movie", "id"), { rows })).toMatchObject(coded(code));
    expect(await count("Movie")).toBe(0);
  });

  test("links nothing by a filter whose variable is missing", async () => {
    const row = (title) => `{title: "${title}", cast: [{filter: {name: {eq: $name}}}], director: {filter: $filter}}`;
    const query = `mutation($name: String, $filter: FilterPerson) {
      insert_Movie(data: [${row("a")}, ${row("b")}]) { cast { name } director { name } } }`;
    expect(await run(query)).toEqual(Array(2).fill({ cast: [], director: null }));
  });

  test("gives one document's differently shaped rows each their own answer", async () => {
    const query = insert("Person", "radio age mentor { name }");
    const add = async (prefix, fields) =>
      (await run(query, { rows: [{ name: `${prefix}1` }, { name: `${prefix}2`, ...fields }] }))[1];
    expect(await add("a", {})).toEqual({ radio: 7, age: null, mentor: null });
    expect(await add("b", { age: 1 })).toEqual({ radio: 7, age: 1, mentor: null });
    expect(await add("c", { radio: 2, mentor: named("Bo") })).toEqual({ radio: 2, age: null, mentor: { name: "Bo" } });
    expect(await add("d", { mentor: { data: { name: "x" } } })).toEqual({ radio: 7, age: null, mentor: { name: "x" } });
  });
});

describe("upsert", () => {
  test("overwrites the given fields, inserts the rest, and answers in the order of data", async () => {
    const rows = [
      { name: "Di" },
      { name: "Cy", radio: null },
      { name: "Ada" },
      { name: "Bo", age: 4, mentor: named("Ada") },
    ];
    expect(await run(upsert("Person", "on: name", "name radio age mentor { name }"), { rows })).toEqual([
      { name: "Di", radio: 7, age: null, mentor: null },
      { name: "Cy", radio: null, age: null, mentor: null },
      { name: "Ada", radio: 7, age: null, mentor: null },
      { name: "Bo", radio: 7, age: 4, mentor: { name: "Ada" } },
    ]);
    expect(await count("Person")).toBe(4);
  });

  test.each([
    ["[age]", { age: 1, radio: 7 }],
    ["[]", { age: null, radio: 7 }],
  ])("overwrites only what update: %s names", async (fields, expected) => {
    const rows = [{ name: "Ada", age: 1, radio: 1 }];
    expect(await run(upsert("Person", `on: name, update: ${fields}`, "age radio"), { rows })).toEqual([expected]);
  });

  test("takes an inherited key: it finds a subtype's object, and never a sibling's", async () => {
    await database.execute("insert Sequel { title := 'II', first_seen := 'then' }; insert Series { title := 'Show' }");
    const query = upsert("Movie", "on: title", "__typename year first_seen");
    expect(await run(query, { rows: [{ title: "II", year: 2, first_seen: "now" }] })).toEqual([
      { __typename: "Sequel_Type", year: 2, first_seen: "then" },
    ]);
    expect(await refusal(query, { rows: [{ title: "Show" }] })).toMatchObject(coded("CONSTRAINT_VIOLATION"));
  });

  test("takes a key of links", async () => {
    await run(insert("Movie", "id"), { rows: [{ title: "m" }] });
    const rate = (stars, authors) =>
      run(upsert("Review", "on: movie_author", "stars"), {
        rows: authors.map((name) => ({ stars, author: named(name), movie: { filter: { title: { eq: "m" } } } })),
      });
    await rate(1, ["Ada"]);
    await rate(2, ["Bo", "Ada"]);
    expect(await run("{ Movie { stars } }")).toEqual([{ stars: 4 }]);
  });

  test.each(["Ada", "Di"])("refuses two rows with the key %s", async (name) => {
    const rows = [1, 2].map((age) => ({ name, age }));
    expect(await refusal(upsert("Person", "on: name", "id"), { rows })).toMatchObject(coded("CONSTRAINT_VIOLATION"));
  });

  test("gives concurrent callers one object", async () => {
    const query = upsert("Movie", "on: title", "id");
    const answers = await Promise.all([1, 2, 3, 4].map((year) => run(query, { rows: [{ title: "m", year }] })));
    expect(new Set(answers.map(([{ id }]) => id)).size).toBe(1);
  });
});
