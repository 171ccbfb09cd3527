import { afterAll, describe, expect, test } from "vitest";
import { callers, headersOf, POSTS, startWorld, USERS } from "./world.js";

const ids = {};
const world = await startWorld();
for (const { title, id } of JSON.parse(await world.database.queryJSON("select Post { title, id }"))) ids[title] = id;
afterAll(() => world.close());

async function asker(caller) {
  const headers = await headersOf(caller);
  return async (query, variables?) => {
    const { data, error } = await world.graphql(query, variables, headers);
    expect(error).toBeUndefined();
    return data;
  };
}

const pluck = (key) => (rows) => rows.flatMap((row) => row?.[key] ?? []);
const [titles, names] = [pluck("title"), pluck("name")];
const ANN = 'User_one(name: "ann")';

/** The candidates for which `test` finds something. */
async function those(candidates, test) {
  const found = await Promise.all(candidates.map(test));
  return candidates.filter((_, index) => found[index]);
}

/** Each gives the titles of the posts that it could learn of. */
const waysToFindPosts = {
  "a list": async (ask) => titles((await ask("{ Post { title } }")).Post),
  "aliases and fragments": async (ask) =>
    pluck("t")((await ask("{ User: Post { ...F } } fragment F on Entry { t: title }")).User),
  "an alias named after a field of the rule": async (ask) =>
    pluck("published")((await ask("{ Post { published: title author: title } }")).Post),
  "standard execution": async (ask) => titles((await ask("{ __schema { __typename } Post { title } }")).Post),
  "an ancestor": async (ask) => titles((await ask('{ Entry(filter: {title: {neq: "memo"}}) { title } }')).Entry),
  "the root type": async (ask) => titles((await ask("{ Object { ... on Post { title } } }")).Object),
  "a key": (ask) =>
    those(
      POSTS,
      async (title) => (await ask("query($title: String) { Post_one(title: $title) { id } }", { title })).Post_one,
    ),
  node: (ask) =>
    those(POSTS, async (title) => (await ask("query($id: ID!) { node(id: $id) { id } }", { id: ids[title] })).node),
  "a connection": async (ask) => titles((await ask("{ Post_connection { nodes { title } } }")).Post_connection.nodes),
  "a total count": (ask) =>
    those(POSTS, async (title) => {
      const query = "query($title: String) { page: Post_connection(filter: {title: {eq: $title}}) { totalCount } }";
      return (await ask(query, { title })).page.totalCount;
    }),
  "a next page": (ask) =>
    those(POSTS, async (title) => {
      const query = `query($title: String) {
        page: Post_connection(filter: {title: {eq: $title}}, first: 0) { pageInfo { hasNextPage } } }`;
      return (await ask(query, { title })).page.pageInfo.hasNextPage;
    }),
  "an aggregate": (ask) =>
    those(POSTS, async (title) => {
      const query = "query($title: String) { all: Post_aggregate(filter: {title: {eq: $title}}) { count } }";
      return (await ask(query, { title })).all.count;
    }),
  groups: async (ask) =>
    titles(pluck("key")((await ask("{ Post_groups(by: [title]) { key { title } } }")).Post_groups)),
  "a search": async (ask) =>
    titles(pluck("node")((await ask('{ Post_search(query: "news") { node { title } } }')).Post_search)),
  "a multi link": async (ask) => titles((await ask(`{ ${ANN} { bookmarks { title } } }`)).User_one.bookmarks),
  "a link's edges": async (ask) => {
    const { User_one } = await ask(
      `{ ${ANN} { page: bookmarks_connection(edge_filter: {stars: {eq: 1}}) { edges { stars node { title } } } } }`,
    );
    return titles(pluck("node")(User_one.page.edges));
  },
  "a link's aggregate": (ask) =>
    those(POSTS, async (title) => {
      const query = `query($title: String) { ${ANN} { all: bookmarks_aggregate(filter: {title: {eq: $title}}) { count } } }`;
      return (await ask(query, { title })).User_one.all.count;
    }),
  "a backlink": async (ask) => titles(pluck("posts")((await ask("{ User { posts { title } } }")).User)),
  "a required link": async (ask) => titles(pluck("post")((await ask("{ Comment { post { title } } }")).Comment)),
  "a link to a union": async (ask) => titles(pluck("about")((await ask("{ Comment { about { title } } }")).Comment)),
  "a filter through a single link": async (ask) =>
    pluck("text")((await ask('{ Comment(filter: {post: {title: {like: "%"}}}) { text } }')).Comment),
  "a test that a link is set": async (ask) =>
    pluck("text")((await ask("{ Comment(filter: {not: {post: {exists: false}}}) { text } }")).Comment),
  "a filter through a multi link": (ask) =>
    those(POSTS, async (title) => {
      const query = "query($title: String) { User(filter: {bookmarks: {title: {eq: $title}}}) { id } }";
      return (await ask(query, { title })).User.length;
    }),
  "every and none": (ask) =>
    those(POSTS, async (title) => {
      const query = `query($title: String) { User(filter: {name: {eq: "ann"},
        or: [{bookmarks_none: {title: {eq: $title}}}, {bookmarks_every: {title: {neq: $title}}}]}) { id } }`;
      return (await ask(query, { title })).User.length === 0;
    }),
  "an order through a link": async (ask) => {
    // Unset keys come last, and there the order of the texts turns round.
    const { Comment } = await ask(
      `{ Comment(order: {post: {title: {dir: ASC, nulls: BIGGEST}}, text: {dir: DESC}}) { text post { id } } }`,
    );
    const [shown, hidden] = [Comment.filter(({ post }) => post), Comment.filter(({ post }) => !post)].map(
      pluck("text"),
    );
    expect(pluck("text")(Comment)).toEqual([...shown.toSorted(), ...hidden.toSorted().toReversed()]);
    return shown;
  },
  "a function's result": async (ask) => titles((await ask("{ fn_all_posts { title } }")).fn_all_posts),
  "a function's argument": (ask) =>
    those(
      POSTS,
      async (title) => (await ask("query($id: ID!) { fn_title_of(post: $id) }", { id: ids[title] })).fn_title_of,
    ),
};

const SALARIES = { ann: 30, bob: 20, cat: 10 };

/** Each gives the names of the users of whom it could learn a masked value. */
const waysToUnmask = {
  output: async (ask) => names((await ask("{ User { name email } }")).User.filter(({ email }) => email)),
  "an alias in a fragment": async (ask) =>
    names((await ask("{ Object { ... on User { name e: email } } }")).Object.filter(({ e }) => e)),
  "a filter": async (ask) => names((await ask('{ User(filter: {email: {like: "%"}}) { name } }')).User),
  "a negated filter": async (ask) => names((await ask("{ User(filter: {not: {salary: {lt: 0}}}) { name } }")).User),
  exists: async (ask) => names((await ask("{ User(filter: {salary: {exists: true}}) { name } }")).User),
  "a filter through a link": async (ask) => {
    const { User } = await ask("{ User(filter: {posts: {author: {salary: {gt: 0}}}}) { name } }");
    const { authors } = await ask("{ authors: User(filter: {posts_count: {gt: 0}}) { name } }");
    expect(names(authors)).toEqual(expect.arrayContaining(names(User)));
    return names(User);
  },
  "a key": (ask) =>
    those(
      USERS,
      async (name) =>
        (await ask("query($email: String) { User_one(email: $email) { id } }", { email: `${name}@example.com` }))
          .User_one,
    ),
  "an order": async (ask) => {
    const { User } = await ask(
      "{ User(order: {salary: {dir: ASC, nulls: BIGGEST}, name: {dir: ASC}}) { name salary } }",
    );
    const rank = ({ salary }) => salary ?? Infinity;
    expect(User).toEqual(User.toSorted((one, other) => rank(one) - rank(other) || one.name.localeCompare(other.name)));
    return names(User.filter(({ salary }) => salary));
  },
  "a cursor": async (ask) => {
    const { page } = await ask("{ page: User_connection(order: {email: {dir: ASC}}) { edges { cursor } } }");
    const opened = page.edges.map(({ cursor }) => Buffer.from(cursor, "base64url").toString()).join();
    return USERS.filter((name) => opened.includes(`${name}@`));
  },
  "an aggregate": (ask) =>
    those(USERS, async (name) => {
      const query =
        "query($name: String) { all: User_aggregate(filter: {name: {eq: $name}}) { sum { salary } max { email } } }";
      const { sum, max } = (await ask(query, { name })).all;
      return sum.salary || max.email;
    }),
  "a group's key": async (ask) => {
    const { User_groups } = await ask("{ User_groups(by: [salary]) { key { salary } max { salary } } }");
    return USERS.filter((name) =>
      User_groups.some(({ key, max }) => [key.salary, max.salary].includes(SALARIES[name])),
    );
  },
  "a search": async (ask) =>
    names(pluck("node")((await ask('{ User_search(query: "sailing") { node { name } } }')).User_search)),
  "a highlight": async (ask) => {
    const { User_search } = await ask('{ User_search(query: "-nothing") { highlight(field: bio) node { name } } }');
    return names(pluck("node")(User_search.filter(({ highlight }) => highlight)));
  },
};

describe.each(callers)("$name", (caller) => {
  test.each(Object.entries(waysToFindPosts))("finds only the permitted rows by %s", async (_, find) => {
    expect((await find(await asker(caller))).toSorted()).toEqual(caller.posts);
  });

  test("counts only the permitted targets of a link, in filters and orders", async () => {
    const ask = await asker(caller);
    const query = "query($count: Int) { User(filter: {bookmarks_count: {eq: $count}}) { name } }";
    expect(names((await ask(query, { count: caller.posts.length })).User)).toEqual(["ann"]);
    const { User } = await ask("{ User(order: {posts_count: {dir: ASC}, name: {dir: ASC}}) { name posts { id } } }");
    expect(User).toEqual(
      User.toSorted((one, other) => one.posts.length - other.posts.length || one.name.localeCompare(other.name)),
    );
  });

  if (!caller.unmasked) return;

  test.each(Object.entries(waysToUnmask))("learns only the permitted values by %s", async (_, find) => {
    expect((await find(await asker(caller))).toSorted()).toEqual(caller.unmasked);
  });

  test("follows a masked link, its edge, its backlink and a filter on it only where permitted", async () => {
    const ask = await asker(caller);
    const { all, managed } = await ask(`{
      all: User { name manager { name } manager_edge { since } reports { name } }
      managed: User(filter: {manager: {name: {like: "%"}}}) { name } }`);
    const expected = caller.unmasked.filter((name) => name !== "ann");
    expect(names(all.filter(({ manager }) => manager)).toSorted()).toEqual(expected);
    expect(names(all.filter(({ manager_edge }) => manager_edge?.since)).toSorted()).toEqual(expected);
    expect(names(pluck("reports")(all)).toSorted()).toEqual(expected);
    expect(names(managed).toSorted()).toEqual(expected);
  });
});

describe("a role's schema", () => {
  const [admin, visitor, ann] = callers;
  const fieldsOf = async (caller, name) => {
    const query =
      "query($name: String!) { __type(name: $name) { fields { name type { kind } } inputFields { name } enumValues { name } } }";
    const { __type } = await (await asker(caller))(query, { name });
    return __type && (__type.fields ?? __type.inputFields ?? __type.enumValues);
  };

  test.each(["User", "User_Type", "FilterUser", "NestedFilterUser", "OrderUser", "User_Extremes", "User_GroupBy"])(
    "has no trace of a field that is not granted in %s",
    async (type) => {
      expect(names(await fieldsOf(admin, type))).toContain("password");
      expect(names(await fieldsOf(ann, type))).not.toContain("password");
    },
  );

  test("lacks the types that are not granted, subtypes of granted ones too", async () => {
    for (const type of ["Memo", "PinnedPost", "PinnedPost_Type", "Mutation"])
      expect(await fieldsOf(ann, type)).toBeNull();
  });

  test("lacks a search whose index covers a field that is not granted", async () => {
    expect(names(await fieldsOf(visitor, "Query"))).toContain("Post_search");
    expect(names(await fieldsOf(visitor, "Query"))).not.toContain("User_search");
  });

  test("makes a required link nullable only where a rule can hide its target", async () => {
    const kind = async (caller) => (await fieldsOf(caller, "Comment")).find(({ name }) => name === "post").type.kind;
    expect([await kind(admin), await kind(ann)]).toEqual(["NON_NULL", "INTERFACE"]);
  });

  test("suggests no hidden name", async () => {
    const { error } = await world.graphql("{ User { passwor } Mem { id } }", {}, await headersOf(ann));
    expect(error.message).not.toMatch(/password/);
  });

  test("serves a granted global with the caller's claims", async () => {
    const { own_posts } = await (await asker(ann))("{ own_posts(order: {title: {dir: ASC}}) { title } }");
    expect(titles(own_posts)).toEqual(["ann-draft", "open"]);
  });

  test("lets no variable reach a global or a parameter of the statement", async () => {
    const query =
      'query($p0: String, $current_user: String) { Post(filter: {title: {eq: "open"}, or: [{team: {eq: $p0}}, {body: {neq: $current_user}}]}) { title } }';
    const variables = { p0: "bob-draft", p1: "bob-draft", current_user: "bob", "default::current_user": "bob" };
    expect(titles((await (await asker(ann))(query, variables)).Post)).toEqual(["open"]);
  });
});
