import { GraphQLError, GraphQLScalarType, parse } from "graphql";
import { createYoga } from "graphql-yoga";
import { afterAll, describe, expect, test } from "vitest";
import { createDatabase } from "../support/database.js";
import { bearer, SECRET, serveDatabase } from "../support/gateway.js";
import { noting } from "../support/statements.js";

const stored = await createDatabase(
  `module default {
    scalar type Mood extending enum<Calm, Wild>;
    type Author { required name: str { constraint exclusive; } secret: str; mentor: Author; }
    abstract type Work { required number: int32; author_id: uuid; }
    type Book extending Work { required draft: bool { default := false; } }
    type Poem extending Work;
    type Ledger;
  }`,
  `insert Author { name := 'ada' };
   insert Author { name := 'bo', secret := 's', mentor := (select detached Author limit 1) };
   for n in range_unpack(range(0, 1000)) union (
     insert Book { number := n, draft := n = 1, author_id := (select Author filter .name = 'bo').id });
   insert Poem { number := 1000 };`,
);

const statements: string[] = [];
const database = noting(stored, statements);

const typeDefs = `
  scalar Shout
  enum Side { LEFT RIGHT }
  type Pick { reason: String!, work: Work, ledger: Ledger }
  type Internal { note: String }
  type Query {
    whoami: String!
    firstWorks(count: Int!): [Work!]!
    picks: [Pick!]!
    internal: Internal
    echo(text: Shout, side: Side, big: Int64, mood: Mood): String
    refuse(openly: Boolean!): String
  }
  extend type Mutation { addAuthor(name: String!): Author }
  extend type Work { label: String!, author: Author, authorById: Author }
  extend type Author_Type { initial: String, leaked: String }
`;

const ids = async (db, text, args?) => JSON.parse(await db.queryJSON(text, args));

const resolvers = {
  Shout: new GraphQLScalarType({ name: "Shout", parseValue: (text) => `${text}!` }),
  Side: { LEFT: -1, RIGHT: 1 },
  Query: {
    whoami: (_, __, { role, claims }) => `${role} ${claims.sub}`,
    firstWorks: (_, { count }, { db }) => ids(db, "select Work { id } order by .number limit <int64>$count", { count }),
    picks: async (_, __, { db }) =>
      (await ids(db, "select Work order by .number limit 2")).map((work) => ({ reason: "early", work })),
    echo: (_, args) => Object.values(args).join(" "),
    refuse(_, { openly }) {
      throw openly
        ? new GraphQLError("No.", { extensions: { code: "NOT_TODAY" } })
        : new Error("the password is hunter");
    },
  },
  Mutation: {
    addAuthor: async (_, { name }, { db }) => (await ids(db, "insert Author { name := <str>$name }", { name }))[0],
  },
  Work: {
    label: (work) => `no. ${work.number}`,
    author: (work, _, { loaders }) => work.author_id && loaders.Author.load(work.author_id),
    authorById: (work) => work.author_id && { id: work.author_id },
  },
  Author: { initial: (author) => author.name[0], leaked: (author) => author.secret },
};

const member = {
  types: { Book: { select: { where: "not .draft" } }, Author: { select: { fields: ["name"] } } },
  fields: ["Query.whoami", "Query.firstWorks", "Query.picks", "Work.author", "Author.leaked", "Mutation.addAuthor"],
};
const config = { extend: { typeDefs, resolvers }, auth: { jwt: { secret: SECRET }, roles: { member } } };
const gateway = await serveDatabase(database, { config });
afterAll(() => gateway.close());
const asMember = await bearer({ role: "member", sub: "7" });

async function ask(query, variables?, headers?) {
  statements.length = 0;
  const { data, error } = await gateway.graphql(query, variables, headers);
  expect(error).toBeUndefined();
  return data;
}

test("a field on an abstract type serves every subtype, from its parent's stored properties", async () => {
  const data = await ask(
    '{ Work(order: {number: {dir: DESC}}, first: 2) { label } Poem { label } Author_one(name: "bo") { initial } }',
  );
  expect(data).toEqual({
    Work: [{ label: "no. 1000" }, { label: "no. 999" }],
    Poem: [{ label: "no. 1000" }],
    Author_one: { initial: "b" },
  });
  expect(statements).toHaveLength(1);
});

test.each(["author", "authorById"])("%s on 1,000 rows costs one more statement, links included", async (field) => {
  const { Book } = await ask(`{ Book { by: ${field} { name initial mentor { name } } } }`);
  expect(Book).toEqual(Array(1000).fill({ by: { name: "bo", initial: "b", mentor: { name: "ada" } } }));
  expect(statements).toHaveLength(2);
});

test("ids of any subtype are enough for a resolver, and keep their order", async () => {
  const { firstWorks } = await ask("{ firstWorks(count: 1001) { __typename number ... on Book { draft } } }");
  expect(firstWorks.map(({ number }) => number)).toEqual([...Array(1001).keys()]);
  expect(firstWorks.slice(-2)).toEqual([
    { __typename: "Book_Type", number: 999, draft: false },
    { __typename: "Poem_Type", number: 1000 },
  ]);
  expect(statements).toHaveLength(2);
});

test("arguments take users' scalars and enums, and ours that no generated field uses", async () => {
  const query = "query($text: Shout, $big: Int64) { echo(text: $text, side: LEFT, big: $big, mood: Wild) }";
  expect(await ask(query, { text: "hey", big: "9007199254740993" })).toEqual({ echo: "hey! -1 9007199254740993 Wild" });
});

test("a GraphQLError is shown, and any other error is masked", async () => {
  expect((await gateway.graphql("{ refuse(openly: true) }")).error).toMatchObject({
    message: "No.",
    extensions: { code: "NOT_TODAY" },
  });
  const { text, code } = await gateway.graphql("{ refuse(openly: false) }");
  expect([code, text.includes("hunter")]).toEqual(["INTERNAL_SERVER_ERROR", false]);
});

test("a user's mutation shares the operation's transaction", async () => {
  const { code } = await gateway.graphql(
    'mutation { addAuthor(name: "cy") { name } insert_Author(data: [{name: "cy"}]) { id } }',
  );
  expect(code).toBe("CONSTRAINT_VIOLATION");
  expect(await ask('mutation { addAuthor(name: "cy") { name } }', {}, asMember)).toEqual({ addAuthor: { name: "cy" } });
});

describe("a role", () => {
  test("is in the context, with its claims", async () => {
    expect(await ask("{ whoami }", {}, asMember)).toEqual({ whoami: "member 7" });
  });

  test("has only the granted fields, and the types that they lead to", async () => {
    const { __schema } = await ask("{ __schema { types { name fields { name } } } }", {}, asMember);
    const fields = Object.fromEntries(
      __schema.types.map(({ name, fields }) => [name, fields?.map((field) => field.name)]),
    );
    expect(fields.Pick).toEqual(["reason", "work"]);
    expect(fields.Mutation).toEqual(["addAuthor"]);
    expect(fields.Book).toContain("author");
    expect(
      [...Object.keys(fields), ...Object.values(fields).flat()].filter((name) =>
        /^(Internal|internal|Side|label|Ledger)$/.test(name),
      ),
    ).toEqual([]);
  });

  test("gets no hidden row or field through a resolver", async () => {
    const data = await ask(
      "{ firstWorks(count: 3) { number } picks { work { number } } Book(first: 1) { author { leaked } } }",
      {},
      asMember,
    );
    expect(data).toEqual({
      firstWorks: [{ number: 0 }, { number: 2 }],
      picks: [{ work: { number: 0 } }, { work: null }],
      Book: [{ author: { leaked: null } }],
    });
  });
});

test("the gateway's schema works in another server, with users' fields, loaders and written order", async () => {
  const yoga = createYoga({ schema: gateway.gateway.schema, context: { db: database } });
  const query =
    "query($order: OrderBook) { Book(order: $order, first: 1) { label author { name } } Author_aggregate { min { name } } }";
  const body = JSON.stringify({ query, variables: { order: { number: { dir: "DESC" }, draft: { dir: "DESC" } } } });
  statements.length = 0;
  const response = await yoga.fetch("http://localhost/graphql", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  expect(await response.json()).toEqual({
    data: { Book: [{ label: "no. 999", author: { name: "bo" } }], Author_aggregate: { min: { name: "ada" } } },
  });
  expect(statements).toHaveLength(2);
});

test.each([
  [{ typeDefs: "type Query { a: }" }, /extend.*Syntax Error.*typeDefs:1:17/s],
  [{ typeDefs: parse("type Query { a: Missing }") }, /extend.*Unknown type "Missing"/s],
  [{ typeDefs: "extend type Bok { a: Int }" }, /There is no type Bok/],
  [{ typeDefs: "extend type Book { number: Int }" }, /Book.number.*already exists/],
  [{ typeDefs: "extend input FilterBook { a: Int }" }, /Only fields can be added/],
  [{ typeDefs: "type Query { a: Int }", resolvers: { Query: { b: () => 1 } } }, /Query.b/],
  [{ typeDefs: "type Query { a: Int }", resolvers: { Book: { number: () => 1 } } }, /Book.number is generated/],
])("the mistake in %j stops the start", async (extend, message) => {
  await expect(serveDatabase(stored, { config: { extend } })).rejects.toThrow(message);
});

test("a granted field that needs a hidden type stops the start", async () => {
  const auth = { roles: { anonymous: { fields: ["Query.firstWorks"] } } };
  await expect(serveDatabase(stored, { config: { ...config, auth } })).rejects.toThrow(/anonymous.fields.*needs Work/s);
});
