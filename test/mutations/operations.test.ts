import { execute, parse } from "graphql";
import { describe, expect, test } from "vitest";
import { insert, named, openStudio, update, upsert } from "./studio.js";

const { gateway, database, run, count, statementsOf } = await openStudio();

describe("an operation", () => {
  const sequence = (title: string, more = "") => `mutation {
    person: insert_Person(data: {name: "Di"}) { name ${more} }
    insert_Movie(data: {title: "m", director: {filter: {name: {eq: "Di"}}}}) { director { name } }
    __typename
    insert_Series(data: {title: "${title}"}) { title } }`;
  const answer = {
    person: [{ name: "Di" }],
    insert_Movie: [{ director: { name: "Di" } }],
    __typename: "Mutation",
    insert_Series: [{ title: "s" }],
  };

  describe.each([
    ["passed through", async (query) => (await gateway.graphql(query)).body],
    [
      "in another server",
      (query) => execute({ schema: gateway.gateway.schema, document: parse(query), contextValue: { db: database } }),
    ],
  ])("%s", (_, send) => {
    test("runs its fields in order, each seeing the earlier ones", async () => {
      expect(JSON.stringify(await send(sequence("s")))).toBe(JSON.stringify({ data: answer }));
    });

    test("is undone whole when a field fails", async () => {
      const { errors, data } = await send(sequence("m"));
      expect(errors[0].extensions).toMatchObject({ code: "CONSTRAINT_VIOLATION", field: "title" });
      expect(data?.person ?? null).toBeNull();
      expect([await count("Person"), await count("Work")]).toEqual([3, 0]);
    });
  });

  test("calls a function that writes", async () => {
    const { id, name } = await run('mutation { fn_hire(text: "Di") { id name } }');
    expect(name).toBe("Di");
    expect(await run('mutation($id: ID!) { fn_train(mentor: $id, text: "Eve") }', { id })).toBe("Eve");
  });
});

describe("statements", () => {
  test("one object, with its nested ones, takes one and no transaction", async () => {
    const rows = [{ name: "Di", mentor: { data: { name: "Eve", mentor: named("Ada") } } }];
    const inserting = async () =>
      expect(await run(insert("Person", "mentor { mentor { name } }"), { rows })).toEqual([
        { mentor: { mentor: { name: "Ada" } } },
      ]);
    expect(await statementsOf(inserting)).toHaveLength(1);
    expect(await statementsOf(() => run(update("Person", "age"), { data: { age: { set: 1 } } }))).toHaveLength(1);
    expect(await statementsOf(() => run("mutation { delete_Person { mentor { name } } }"))).toHaveLength(1);
  });

  test("new targets and one that is chosen by id need no assertion", async () => {
    const { id } = await run('{ Person_one(name: "Ada") { id } }');
    const rows = [
      {
        title: "m",
        director: { filter: { id: { eq: id } } },
        cast: [{ data: { name: "Di" } }, { data: { name: "Eve" } }],
      },
    ];
    const inserting = async () =>
      expect(await run(insert("Movie", "director { name } cast_aggregate { count }"), { rows })).toEqual([
        { director: { name: "Ada" }, cast_aggregate: { count: 2 } },
      ]);
    expect((await statementsOf(inserting)).join()).not.toContain("assert_");
  });

  test.each([insert("Movie", "title"), upsert("Movie", "on: title", "title")])(
    "are the same for any number of rows",
    async (query) => {
      const write = (length: number) =>
        statementsOf(async () => {
          const rows = Array.from({ length }, (_, index) => ({
            title: `${length}-${index}`,
            ...(index % 2 ? { year: index } : { cast: [named("Ada"), { data: { name: `${length}-${index}` } }] }),
          }));
          expect(await run(query, { rows })).toEqual(rows.map(({ title }) => ({ title })));
        });
      expect(await write(300)).toEqual(await write(4));
    },
  );
});
