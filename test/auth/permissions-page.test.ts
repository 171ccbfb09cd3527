// Runs the schema and the configuration of docs/permissions.md as they are printed there.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { bearer, SECRET, startGateway } from "../support/gateway.js";
import { ROOT } from "../support/project.js";

const page = readFileSync(join(ROOT, "docs/permissions.md"), "utf8");
const blocks = (language: string) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code).join("");
vi.stubEnv("JWT_SECRET", SECRET);
const config = new Function(blocks("ts").replace("export default", "return"))();
const seed = `
  insert Movie { title := 'M', budget := 1 };
  for name in {'ann', 'bob'} union (insert User { name := name, email := name ++ '@example.com' });`;
const api = await startGateway(blocks("gel"), seed, { config, development: false });
const ids = JSON.parse(await api.database.queryJSON("select (select User order by .name).id"));
const [ann, bob] = await Promise.all(ids.map((sub: string) => bearer({ sub })));

test("the permissions page's roles do what it says", async () => {
  const data = async (query: string, headers = {}) => (await api.graphql(query, {}, headers)).data;
  const reviews = "{ Review { body } }";
  const insert =
    'mutation { insert_Review(data: [{body: "Fine", movie: {filter: {title: {eq: "M"}}}}]) { author { name } } }';
  expect(await data(insert, ann)).toEqual({ insert_Review: [{ author: { name: "ann" } }] });
  expect([await data(reviews), await data(reviews, bob)]).toEqual([{ Review: [] }, { Review: [] }]);

  const update = (change: string) => `mutation { update_Review(data: {${change}}) { body } }`;
  expect((await api.graphql(update('body: {set: ""}'), {}, ann)).code).toBe("FORBIDDEN");
  await data(update("published: {set: true}"), ann);
  expect(await data(update('body: {set: "Mine now"}'), bob)).toEqual({ update_Review: [] });
  for (const headers of [{}, await bearer({})])
    expect(await data(reviews, headers)).toEqual({ Review: [{ body: "Fine" }] });

  expect(await data('{ User(filter: {email: {like: "%"}}) { email } }', bob)).toEqual({
    User: [{ email: "bob@example.com" }],
  });
  for (const hidden of ["{ Movie { budget } }", "{ Review { author { id } } }", insert]) {
    expect((await api.graphql(hidden)).code).toBe("GRAPHQL_VALIDATION_FAILED");
  }
  await api.close();
});
