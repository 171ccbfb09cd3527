import fc from "fast-check";
import { buildClientSchema, getIntrospectionQuery } from "graphql";
import { expect, onTestFinished, test } from "vitest";
import { startGateway } from "../support/gateway.js";
import { randomQuery } from "../support/random-query.js";
import { callers, configWith, headersOf, POSTS, startWorld, USERS } from "./world.js";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 80);
const [admin, , ann] = callers;

/** In each setting, `change` changes all that ann may not read, and nothing that she may. */
const propertyRules = {
  name: "rules on properties and single links",
  everyField: false,
  start: () => startWorld(),
  change: `
  update User set { password := 'changed' };
  update User filter .name = 'bob' set { email := {}, salary := 99, bio := 'hates news', manager := {} };
  update User filter .name = 'cat' set { email := 'aaa@example.com', salary := {}, bio := {},
    manager := (select detached User filter .name = 'ann') { @since := 1 } };
  update Post filter .title in {'bob-draft', 'pinned'} set {
    title := 'a-' ++ .title, body := 'sailing', team := 'blue', author := (select User filter .name = 'cat') };
  update Comment filter .text = 'red-team' set { post := (select Post filter .title = 'a-pinned'), about := (select Memo limit 1) };
  update User set { bookmarks -= (select detached Post filter .title = 'red-team') };
  delete Post filter .title = 'red-team';
  insert PinnedPost { title := 'new', author := (select User filter .name = 'cat'), published := true, body := 'news' };
  update User filter .name = 'bob' set { bookmarks += (select PinnedPost { @stars := 2 }) };
  insert Memo { title := 'another' };
`,
};

const notBlocked = (link: string) => `global current_user not in .${link}.name`;

/** Each rule passes once its link is emptied, as a selection with `first: 0` or a filter would have it. */
const linkRules = {
  name: "rules on multi links",
  everyField: true,
  start() {
    const types = {
      User: { select: { where: notBlocked("blocks"), mask: { email: notBlocked("mutes") } } },
      Post: { select: { where: `${notBlocked("hidden_from")} and ${notBlocked("authors.blocks")}` } },
    };
    return startGateway(
      `global current_user: str;
       global current_teams: array<str>;
       type User { required name: str; email: str; multi blocks: User; multi mutes: User; }
       type Post { required title: str; multi authors: User; multi hidden_from: User; }`,
      `for name in {'ann', 'bob', 'cat'} union (insert User { name := name, email := name ++ '@example.com' });
       update User filter .name = 'bob' set { mutes := (select detached User filter .name = 'ann') };
       update User filter .name = 'cat' set { blocks := (select detached User filter .name = 'ann') };
       insert Post { title := 'open', authors := (select User filter .name != 'cat') };
       insert Post { title := 'bob-draft', authors := (select User filter .name = 'bob'), hidden_from := User };
       insert Post { title := 'red-team', authors := User };`,
      {
        config: {
          ...configWith({ member: { types } }),
          without: ["aggregates", "groups", "connections", "one", "node"],
        },
        development: false,
      },
    );
  },
  change: `
    update User filter .name = 'bob' set { email := {} };
    update User filter .name = 'cat' set { name := 'a-cat', email := 'aaa@example.com' };
    delete Post filter .title != 'open';`,
};

test.each([propertyRules, linkRules])(
  "a role's answers do not depend on what $name hide",
  { timeout: 600_000 },
  async (setting) => {
    const world = await setting.start();
    onTestFinished(() => world.close());
    const [asAnn, asAdmin] = await Promise.all([ann, admin].map(headersOf));
    const schema = buildClientSchema((await world.graphql(getIntrospectionQuery(), {}, asAnn)).data);
    const samples = {
      String: [...USERS, "red", "m", "%"],
      Int: [0, 1, 2, 10, 20, 30],
      Int64: [1, 2, 2020],
      Boolean: [true, false],
      ID: JSON.parse(await world.database.queryJSON("select Object.id")),
      title: [...POSTS, "%"],
      email: [...USERS.map((name) => `${name}@example.com`), "%"],
      query: ["news", "sailing"],
    };
    const queries = fc
      .sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: 15, numRuns: RUNS })
      .map((stream) => randomQuery(schema, (below) => stream.next().value % below, samples, setting));
    const answer = async (query, headers) => {
      const { body } = await world.graphql(query, {}, headers);
      return { query, ...body };
    };
    const answers = async (headers, asked = queries) => {
      const all = [];
      for (const query of asked) all.push(await answer(query, headers));
      return all;
    };

    const before = await answers(asAnn);
    expect(before.filter(({ errors }) => errors)).toEqual([]);
    const seenByAdmin = await answers(asAdmin, queries.slice(0, 20));
    await world.database.execute(setting.change);

    expect(await answers(asAnn)).toEqual(before);
    // The queries are sharp enough to show the change to one who may see it.
    expect(await answers(asAdmin, queries.slice(0, 20))).not.toEqual(seenByAdmin);

    // A field of introspection sends the same query through standard execution.
    for (const { query, data } of before.slice(0, RUNS / 3)) {
      const standard = await answer(`{ __schema { __typename } ${query.slice(1)}`, asAnn);
      expect({ ...standard, query }).toEqual({ query, data: { __schema: { __typename: "__Schema" }, ...data } });
    }
  },
);
