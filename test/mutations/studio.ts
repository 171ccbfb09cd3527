// A film studio's schema for the tests of mutations, and a gateway on it that notes its statements.
import { afterAll, afterEach, expect } from "vitest";
import { createDatabase } from "../support/database.js";
import { serveDatabase } from "../support/gateway.js";
import { noting } from "../support/statements.js";

const schema = `module default {
  scalar type Rank extending int32 { constraint min_value(1); }
  scalar type Genre extending enum<'Drama', 'Sci-Fi'>;

  type Person {
    required name: str { constraint exclusive; }
    required shift: str { default := 'day'; }
    radio: int32 { default := 7; }
    age: int32;
    mentor: Person { on target delete allow; }
    multi pupils := .<mentor[is Person];
    multi skills: str;
  }

  abstract type Work {
    required title: str { constraint exclusive; }
    first_seen: str { readonly := true; }
  }
  type Series extending Work;
  type Movie extending Work {
    year: int32;
    genre: Genre;
    genres: array<Genre>;
    budget: decimal;
    views: int64;
    premiere: datetime;
    runtime: duration;
    ages: range<int32>;
    frame: tuple<width: int32, height: int32>;
    poster: bytes;
    notes: json;
    director: Person { on target delete allow; fee: int32; }
    multi cast: Person { on target delete allow; billing: Rank { default := <Rank>9; } part: str; }
    multi reviews := .<movie[is Review];
    stars := sum(.reviews.stars);
  }
  type Sequel extending Movie;

  type Review {
    required movie: Movie { on target delete delete source; }
    author: Person { on target delete delete source; }
    required stars: int16 { constraint max_value(5); }
    constraint exclusive on ((.movie, .author));
  }

  type Page {
    required slug: str { constraint exclusive; }
    body: str;
    has_body: bool { rewrite insert, update using (__specified__.body); }
  }

  alias Shouter := (select Person { shout := str_upper(.name) } filter .name != 'Bo');

  function hire(text: str) -> Person using (insert Person { name := text });
  function train(mentor: Person, text: str) -> str using ((insert Person { name := text, mentor := mentor }).name);
}`;

/** Each test starts with the people Ada, Bo and Cy, and nothing else. */
export async function openStudio() {
  const people = "for name in {'Ada', 'Bo', 'Cy'} union (insert Person { name := name });";
  const database = await createDatabase(schema, people);
  const log: string[] = [];
  const gateway = await serveDatabase(noting(database, log));
  afterEach(() => database.execute(`delete Work; delete Page; delete Person; ${people}`));
  afterAll(() => gateway.close());

  return {
    gateway,
    database,
    /** The value of the operation's last field. */
    async run(query: string, variables?: unknown) {
      const { data, error } = await gateway.graphql(query, variables);
      expect(error && [error, gateway.logs.findLast(({ level }) => level === "error")]).toBeUndefined();
      return Object.values(data).at(-1);
    },
    refusal: async (query: string, variables?: unknown) => (await gateway.graphql(query, variables)).error,
    count: async (type: string) => JSON.parse(await database.queryJSON(`select count(${type})`))[0],
    async statementsOf(action: () => Promise<unknown>) {
      log.length = 0;
      await action();
      return [...log];
    },
  };
}

export const named = (name: string) => ({ filter: { name: { eq: name } } });
export const coded = (code: string, message = /./) => ({
  extensions: { code },
  message: expect.stringMatching(message),
});
export const BY_NAME = "(order: {name: {dir: ASC}})";
export const EDGES = `cast_connection${BY_NAME} { edges { billing part node { name } } }`;

/** The result of `EDGES`, as `name billing part`. */
export function edgesOf(movie) {
  return movie.cast_connection.edges.map(({ billing, part, node }) => `${node.name} ${billing} ${part}`);
}

export const insert = (type: string, selection: string) =>
  `mutation($rows: [Insert${type}!]!) { insert_${type}(data: $rows) { ${selection} } }`;
export const update = (type: string, selection: string) =>
  `mutation($data: Update${type}!, $filter: Filter${type}) {
    update_${type}(filter: $filter, data: $data) { ${selection} } }`;
export const upsert = (type: string, more: string, selection: string) =>
  `mutation($rows: [Insert${type}!]!) { upsert_${type}(data: $rows, ${more}) { ${selection} } }`;
export const names = (people) => people.map(({ name }) => name);
