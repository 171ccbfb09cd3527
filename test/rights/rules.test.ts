// What a caller selects must not change what a rule reads, and an index must not tell what a field may not.
import { afterAll, describe, expect, test } from "vitest";
import { bearer, SECRET, startGateway } from "../support/gateway.js";

const index = (text: string) => `index fts::index on (fts::with_options(${text}, language := fts::Language.eng));`;
const NOT_BLOCKED = "global me not in .blocked.name";
const open = { User: { select: true }, Shelf: { select: true } };
const roles = {
  unblocked: { types: { ...open, Post: { select: { where: NOT_BLOCKED }, update: true, delete: true } } },
  computing: { types: { ...open, Post: { select: { where: "not .shuns_me" } } } },
  masked: { types: { ...open, Post: { select: { mask: { note: NOT_BLOCKED } } } } },
  far: { types: { ...open, Post: { select: true }, Shelf: { select: { where: "not exists .posts.blocked" } } } },
  loner: {
    types: { User: { select: { where: ".name = global me" } }, Post: { select: { where: ".author.name = 'bob'" } } },
  },
  reader: { types: { Post: { select: true }, Coded: { select: true }, Card: { select: true } } },
  listed: {
    types: {
      Post: { select: true },
      Coded: { select: { fields: ["title"] } },
      Card: { select: { fields: ["front"] } },
    },
  },
  veiled: {
    types: {
      Post: { select: true },
      Coded: { select: { mask: { code: "false" } } },
      Card: { select: { mask: { back: "false" } } },
    },
  },
  writer: {
    types: {
      Note: {
        select: true,
        insert: { set: { owner: "(select User filter .name = global me)", rank: "(max(Note.rank) ?? 0) + 1" } },
      },
    },
  },
};

const gateway = await startGateway(
  `module default {
    global me: str;
    type User { required name: str { constraint exclusive; } }
    type Post { required title: str; note: str; author: User; multi blocked: User;
      shuns_me := (global me in .blocked.name) ?? false; ${index(".title")} }
    type Coded extending Post { code: str; ${index(".code")} }
    type Card { required front: str; required back: str; ${index(".front ++ ' .x ' ++ .back")} }
    type Shelf { multi posts: Post; }
    type Note { text: str; rank: int64; owner: User { readonly := true; } }
  }`,
  `insert User { name := 'ann' };
   insert User { name := 'bob' };
   for title in {'blocked', 'free'} union (insert Post { title := title, note := 'n',
     author := (select User filter .name = 'bob'), blocked := (select User filter .name = 'ann' and title = 'blocked') });
   insert Shelf { posts := Post };
   insert Coded { title := 'coded', code := 'zebra' };
   insert Card { front := 'horse', back := 'zebra' };`,
  { config: { auth: { jwt: { secret: SECRET }, globals: { me: "sub" }, roles } }, development: false },
);
afterAll(() => gateway.close());

const ask = async (role: string, query: string) => gateway.graphql(query, {}, await bearer({ role, sub: "ann" }));
const titlesIn = ({ text }) => [...text.matchAll(/"title" ?: ?"(\w+)"/g)].map(([, title]) => title).toSorted();

describe.each(["blocked(first: 0) { id }", 'blocked(filter: {name: {eq: "nobody"}}) { id }'])("with %s", (link) => {
  test.each([
    `{ Post { title ${link} } }`,
    `{ __schema { __typename } Post { title ${link} } }`,
    `{ Shelf { posts { title ${link} } } }`,
    `{ Post_connection { nodes { title ${link} } } }`,
    `{ Post_search(query: "blocked free") { node { title ${link} } } }`,
    `mutation { update_Post(data: {note: {set: "n"}}) { title ${link} } }`,
  ])("a row rule still reads the whole link in %s", async (query) => {
    expect(titlesIn(await ask("unblocked", query))).toEqual(["free"]);
  });

  test("a rule still reads the whole link through a computed property", async () => {
    expect(titlesIn(await ask("computing", `{ Post { title ${link} } }`))).toEqual(["free"]);
  });

  test("a mask still reads the whole link", async () => {
    expect(titlesIn(await ask("masked", `{ Post(filter: {note: {eq: "n"}}) { title ${link} } }`))).toEqual(["free"]);
  });

  test("a rule still reads the whole of a link's link", async () => {
    expect((await ask("far", `{ Shelf { posts { ${link} } } }`)).data).toEqual({ Shelf: [] });
  });
});

test("a rule reads a target that is hidden from the caller, even where the link is selected", async () => {
  expect((await ask("loner", "{ Post(order: {title: {dir: ASC}}) { title author { name } } }")).data.Post).toEqual([
    { title: "blocked", author: null },
    { title: "free", author: null },
  ]);
});

describe("a search", () => {
  test.each([
    ["reader", ["coded", "free"]],
    ["listed", ["free"]],
    ["veiled", ["free"]],
  ])("uses a subtype's own index only as far as %s may read it", async (role, titles) => {
    expect(titlesIn(await ask(role, '{ Post_search(query: "zebra free") { node { title } } }'))).toEqual(titles);
  });

  test("needs every property that the index's expression reads", async () => {
    const query = '{ Card_search(query: "zebra") { node { front } } }';
    expect((await ask("reader", query)).data).toEqual({ Card_search: [{ node: { front: "horse" } }] });
    expect((await ask("veiled", query)).data).toEqual({ Card_search: [] });
    expect((await ask("listed", query)).code).toBe("GRAPHQL_VALIDATION_FAILED");
  });
});

test("a highlight's markers are short, since each word found repeats them", async () => {
  const withMarker = (open: string) =>
    ask("reader", `{ Post_search(query: "free") { highlight(field: title, open: "${open}") } }`);
  expect((await withMarker("[")).data).toEqual({ Post_search: [{ highlight: "[free</b>" }] });
  expect((await withMarker("[".repeat(101))).code).toBe("BAD_USER_INPUT");
});

test("an insert's set fills a read-only link, and may sum up the other objects", async () => {
  const { data } = await ask("writer", 'mutation { insert_Note(data: {text: "a"}) { rank } }');
  expect(data).toEqual({ insert_Note: [{ rank: 1 }] });
  expect(JSON.parse(await gateway.database.queryJSON("select Note.owner.name"))).toEqual(["ann"]);
});
