import { afterAll, afterEach, describe, expect, test } from "vitest";
import { callers, headersOf, POSTS, roles, seed, startWorld } from "./world.js";

const ME = "assert_single((select User filter .name = global current_user))";
const OWN = ".author.name ?= global current_user";
const { Post, User, Comment } = roles.member.types;

const world = await startWorld({
  ...roles,
  member: {
    types: {
      Post: {
        ...Post,
        insert: { fields: ["title", "body"], set: { author: ME }, check: ".body ?!= 'spam'" },
        update: { fields: ["title", "body", "team"], where: OWN, check: ".body ?!= 'spam'" },
        delete: { where: OWN },
      },
      User: { ...User, update: { fields: ["bookmarks", "password"], where: ".name ?= global current_user" } },
      Comment: { ...Comment, insert: { check: "len(.text) < 20" }, update: true },
      Memo: { insert: true },
    },
  },
  editor: {
    types: {
      Post: {
        select: { where: ".published" },
        insert: true,
        update: { fields: ["title", "published"], set: { team: "'edited'" } },
      },
      Memo: { select: true, update: { fields: ["title"], where: "false" } },
      User: { select: { fields: ["name", "posts", "manager"], where: ".name != 'ann'" }, insert: true, update: true },
    },
  },
  moderator: {
    types: {
      Post: { select: true, insert: { check: "count(.author.posts) <= 2" } },
      User: { select: true, insert: true },
    },
  },
});
afterAll(() => world.close());

const stored = async (query: string) => JSON.parse(await world.database.queryJSON(query)).toSorted();
const STATE =
  "select <json>{ a := Entry { title, [is Post].body }, b := User { bookmarks, manager }, c := Comment { post, about } }";
const snapshot = () => world.database.queryJSON(STATE);
let clean = await snapshot();
afterEach(async () => {
  if ((await snapshot()) === clean) return;
  await world.database.execute(
    `update User set { bookmarks := {}, manager := {} }; delete Entry; delete User; ${seed}`,
  );
  clean = await snapshot();
});

const [, visitor, ann, bob, claimless] = callers;
const [editor, moderator] = ["editor", "moderator"].map((role) => ({ claims: { role } }));
const send = async (caller, mutation: string) => world.graphql(`mutation { ${mutation} }`, {}, await headersOf(caller));
const titled = (title: string) => `{filter: {title: {eq: "${title}"}}}`;
const withBody = (body: string) => stored(`select (select Post filter .body = '${body}').title`);

/** Each tries to give every post a body. */
const waysToChangePosts = {
  "an update": (body) => [`update_Post(data: {body: {set: "${body}"}}) { title }`],
  "an update with at_most": (body) => [`update_Post(at_most: 2, data: {body: {set: "${body}"}}) { title }`],
  "an upsert": (body) =>
    POSTS.map((title) => `upsert_Post(on: title, data: {title: "${title}", body: "${body}"}) { title }`),
  "a nested update": (body) => [`update_Comment(data: {post: {update: {data: {body: {set: "${body}"}}}}}) { text }`],
};

/** Each tries to add a post. */
const waysToAddPosts = {
  "an insert": (post) => `insert_Post(data: ${post}) { title }`,
  "a bulk insert": (post) => `insert_Post(data: [{title: "first"}, ${post}]) { title }`,
  "an upsert": (post) => `upsert_Post(on: title, data: [{title: "first"}, ${post}]) { title }`,
  "a nested insert": (post) => `insert_Comment(data: {text: "new", post: {data: ${post}}}) { text }`,
  "a nested bulk insert": (post) =>
    `insert_Comment(data: [{text: "a", post: ${titled("open")}}, {text: "b", post: {data: ${post}}}]) { text }`,
  "an update's new target": (post) => `update_User(data: {bookmarks: {add: {data: ${post}}}}) { name }`,
  "an update's new edge": (post) =>
    `update_User(data: {bookmarks_edges: {add: {stars: 2, node: {data: ${post}}}}}) { name }`,
};

describe.each([
  { caller: ann, own: ["ann-draft", "open"] },
  { caller: bob, own: ["bob-draft"] },
  { caller: claimless, own: [] },
])("$caller.name", ({ caller, own }) => {
  test.each(Object.entries(waysToChangePosts))("changes only the permitted rows by %s", async (_, mutations) => {
    for (const mutation of mutations("changed")) await send(caller, mutation);
    expect(await withBody("changed")).toEqual(own);
  });

  test("changes only the permitted rows through an ancestor", async () => {
    await send(caller, 'update_Entry(data: {title: {append: "!"}}) { title }');
    expect(await stored("select (select Entry filter .title like '%!').title[:-1]")).toEqual(own);
  });

  test.each(["", "(at_most: 2)"])("deletes only the permitted rows by delete_Post%s", async (args) => {
    await world.database.execute("update User set { bookmarks := {} }");
    const { data } = await send(caller, `delete_Post${args} { title }`);
    expect(data.delete_Post.map(({ title }) => title).toSorted()).toEqual(own);
    expect(await stored("select Post.title")).toEqual(POSTS.filter((title) => !own.includes(title)));
  });

  test("links only the rows that may be read", async () => {
    for (const title of POSTS)
      await send(caller, `insert_Comment(data: {text: "on ${title}", post: ${titled(title)}}) { id }`);
    expect(await stored("select (select Comment filter .text like 'on %').post.title")).toEqual(caller.posts);
  });
});

describe("a check", () => {
  test.each(Object.entries(waysToChangePosts))("undoes %s that fails it", async (_, mutations) => {
    expect((await send(ann, mutations("spam")[0])).code).toBe("FORBIDDEN");
    expect(await snapshot()).toBe(clean);
  });

  test.each(Object.entries(waysToAddPosts))("undoes %s that fails it", async (_, mutation) => {
    expect((await send(bob, mutation('{title: "new", body: "spam"}'))).code).toBe("FORBIDDEN");
    expect(await snapshot()).toBe(clean);
  });

  test("sees the whole write, children through a backlink included", async () => {
    const withPosts = (titles) =>
      send(
        moderator,
        `insert_User(data: {name: "dan", posts: [${titles.map((title) => `{data: {title: "${title}"}}`)}]}) { posts { id } }`,
      );
    expect((await withPosts(["a", "b", "c"])).code).toBe("FORBIDDEN");
    expect((await withPosts(["a", "b"])).data.insert_User[0].posts).toHaveLength(2);
  });
});

describe("set", () => {
  test.each(Object.entries(waysToAddPosts))("gives its value in %s", async (_, mutation) => {
    expect((await send(bob, mutation('{title: "new"}'))).error).toBeUndefined();
    expect(await stored("select (select Post filter .title = 'new').author.name")).toEqual(["bob"]);
  });

  test.each(["Post", "Entry"])("gives its value in update_%s", async (type) => {
    await send(editor, `update_${type}(data: {title: {append: "!"}}) { id }`);
    expect(await stored("select (select Post filter .team = 'edited').title")).toEqual(["open!"]);
  });
});

describe("what a write returns", () => {
  test("is the same for a hidden row as for none", async () => {
    const answer = async (title) => {
      const filter = `filter: {title: {eq: "${title}"}}`;
      const link = await send(ann, `insert_Comment(data: {text: "new", post: ${titled(title)}}) { id }`);
      const { body } = await send(
        ann,
        `update_Post(${filter}, at_most: 0, data: {body: {set: ""}}) { id } delete_Post(${filter}) { id }`,
      );
      return [link.code, link.error.message, body];
    };
    expect(await answer("bob-draft")).toEqual(await answer("not-a-post"));
  });

  test.each([
    ["an insert", 'insert_Post(data: {title: "new", author: {filter: {name: {eq: "bob"}}}}) { title }'],
    ["an upsert", 'upsert_Post(on: title, data: {title: "new", author: {filter: {name: {eq: "bob"}}}}) { title }'],
    ["an update", "update_Post(data: {published: {set: false}}) { title }"],
  ])("leaves out what the caller cannot read after %s", async (_, mutation) => {
    const drafts = async () => (await stored("select count(Post filter not .published)"))[0];
    const before = await drafts();
    expect(Object.values((await send(editor, mutation)).data)).toEqual([[]]);
    expect(await drafts()).toBe(before + 1);
  });

  test("is empty for a type that may only be written", async () => {
    expect((await send(ann, 'insert_Memo(data: {title: "tip"}) { id }')).data).toEqual({ insert_Memo: [] });
    expect(await stored("select Memo.title")).toEqual(["memo", "tip"]);
  });

  test("is masked, and shows only readable targets", async () => {
    const { data } = await send(
      bob,
      `update_Comment(filter: {text: {in: ["open", "ann-draft"]}}, order: {text: {dir: ASC}},
      data: {text: {append: "!"}}) { post { author { name email } } }`,
    );
    expect(data.update_Comment).toEqual([{ post: null }, { post: { author: { name: "ann", email: null } } }]);
  });
});

describe("hidden targets", () => {
  const HIDDEN = ["bob-draft 1", "pinned 1", "red-team 1"];
  const bookmarks = () =>
    stored("for user in User union (for post in user.bookmarks union post.title ++ ' ' ++ (<str>post@stars ?? '-'))");

  test.each([
    ["bookmarks: {clear: true}", []],
    ["bookmarks: {remove: {filter: {}}}", []],
    [`bookmarks: {set: ${titled("open")}}`, ["open 1"]],
    [`bookmarks_edges: {set: {stars: 5, node: ${titled("open")}}}`, ["open 5"]],
  ])("stay linked, with their link properties, through %s", async (change, visible) => {
    expect((await send(ann, `update_User(data: {${change}}) { id }`)).error).toBeUndefined();
    expect(await bookmarks()).toEqual([...HIDDEN, ...visible].toSorted());
  });

  test("stay on a single link that is cleared, and make way for a new target", async () => {
    const managers = () =>
      stored("for user in User union (for boss in user.manager union boss.name ++ (<str>boss@since ?? ''))");
    await send(editor, "update_User(data: {manager: {clear: true}}) { id }");
    expect(await managers()).toEqual(["ann2020"]);
    await send(
      editor,
      'update_User(filter: {name: {eq: "bob"}}, data: {manager: {set: {filter: {name: {eq: "cat"}}}}}) { id }',
    );
    expect(await managers()).toEqual(["cat"]);
  });
});

describe("a role's mutations", () => {
  const namesIn = async (caller, name) => {
    const query = `{ __type(name: "${name}") { fields { name } inputFields { name } } }`;
    const { __type } = (await world.graphql(query, {}, await headersOf(caller))).data;
    return (__type?.fields ?? __type?.inputFields)?.map((field) => field.name).toSorted();
  };

  test("are those that it is granted", async () => {
    expect(await namesIn(visitor, "Mutation")).toBeUndefined();
    expect((await namesIn(ann, "Mutation")).join(" ")).toBe(
      "delete_Post insert_Comment insert_Memo insert_Post update_Comment update_Entry update_Post update_User upsert_Comment upsert_Post",
    );
  });

  test("take only the granted fields, whether or not those can be read", async () => {
    expect(await namesIn(ann, "InsertPost")).toEqual(["body", "title"]);
    expect(await namesIn(ann, "UpdateUser")).toEqual(["bookmarks", "bookmarks_edges", "password"]);
  });

  test("nest only the writes that the target's type grants", async () => {
    expect(await namesIn(editor, "NestedInsertUser")).toContain("data");
    expect(await namesIn(ann, "NestedInsertPost_OR_Memo")).toBeUndefined();
    expect(await namesIn(ann, "UpdateOp_post_Comment")).toContain("update");
    expect(await namesIn(moderator, "UpdatePost")).toBeUndefined();
  });

  test("need update for an upsert just where it overwrites", async () => {
    const upsert = (more) => send(moderator, `upsert_User(on: name, data: {name: "ann", bio: "new"} ${more}) { bio }`);
    expect((await upsert("")).code).toBe("FORBIDDEN");
    expect((await upsert("update: []")).data).toEqual({ upsert_User: [{ bio: "likes sailing" }] });
  });
});
