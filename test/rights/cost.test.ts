// A rule costs a role nothing where it has no say.
import { afterAll, expect, test } from "vitest";
import { createDatabase } from "../support/database.js";
import { serveDatabase } from "../support/gateway.js";
import { noting } from "../support/statements.js";

const database = await createDatabase(
  `type Tag { required name: str; }
   type Author { required name: str; multi posts := .<author[is Post]; }
   type Post { required title: str; author: Author; multi tags: Tag; }`,
  "insert Post { title := 'first', author := (insert Author { name := 'ann' }), tags := (insert Tag { name := 'a' }) }",
);
const types = { Tag: true, Post: true, Author: { select: { where: "count(.posts) < 2" } } };
const statements: string[] = [];
const gateway = await serveDatabase(noting(database, statements), {
  config: { auth: { roles: { anonymous: { types } } } },
  development: false,
});
afterAll(() => gateway.close());

function ask(query: string) {
  statements.length = 0;
  return gateway.graphql(query);
}

test("the database builds a role's response under its own keys, though links are narrowed", async () => {
  const { data } = await ask("{ Author { posts(first: 1) { author { name } tags(first: 1) { name } } } }");
  expect(data).toEqual({ Author: [{ posts: [{ author: { name: "ann" }, tags: [{ name: "a" }] }] }] });
  expect(statements).toEqual([expect.not.stringMatching(/\b_\d+ :=/)]);
});

test("an insert is one statement where no rule decides on its selection", async () => {
  const { data } = await ask(
    'mutation { insert_Post(data: {title: "b", tags: {data: {name: "b"}}}) { tags { name } } }',
  );
  expect(data).toEqual({ insert_Post: [{ tags: [{ name: "b" }] }] });
  expect(statements).toHaveLength(1);
});

test("a rule on an insert's selection judges by the state after the write", async () => {
  const { data } = await ask('mutation { insert_Post(data: {title: "c", author: {filter: {}}}) { author { name } } }');
  expect(data).toEqual({ insert_Post: [{ author: null }] });
  expect(JSON.parse(await database.queryJSON("select count(Author.posts)"))).toEqual([2]);
});
