// What is asked of every contestant, in Gel's GraphQL dialect.

/** The ids of the first objects of each type, by their `number`. They differ from one database to the next. */
export interface Ids {
  readonly Movie: readonly string[];
  readonly Person: readonly string[];
  readonly User: readonly string[];
}

export const SAMPLE = 500;

export interface Operation {
  readonly query: string;
  readonly writes: boolean;
  variables(ids: Ids, turn: number): Record<string, unknown>;
}

const byNumber = "order: {number: {dir: ASC}}";
const newestFirst = "order: {number: {dir: DESC}}";
const byYear = "order: {year: {dir: ASC}, title: {dir: ASC}}";

export const operations = {
  movie: {
    query: `query ($id: ID!) { result: Movie(filter: {id: {eq: $id}}) {
      id title year plot poster stars director { id name portrait } actors(${byNumber}) { id name portrait }
      reviews(${newestFirst}) { id text stars author { id name avatar } } } }`,
    writes: false,
    variables: (ids, turn) => ({ id: ids.Movie[turn] }),
  },
  person: {
    query: `query ($id: ID!) { result: Person(filter: {id: {eq: $id}}) {
      id name portrait biography roles(${byYear}) { id title year poster stars }
      directed(${byYear}) { id title year poster stars } } }`,
    writes: false,
    variables: (ids, turn) => ({ id: ids.Person[turn] }),
  },
  user: {
    query: `query ($id: ID!) { result: User(filter: {id: {eq: $id}}) {
      id name avatar reviews(${newestFirst}, first: 10) { id text stars movie { id title poster stars } } } }`,
    writes: false,
    variables: (ids, turn) => ({ id: ids.User[turn] }),
  },
  list: {
    query: `query ($year: Int64!) { result: Movie(filter: {year: {eq: $year}}, ${byNumber}) {
      id title year poster actors(${byNumber}) { id name portrait } } }`,
    writes: false,
    variables: (_, turn) => ({ year: turn % 50 }),
  },
  insert: {
    query: `mutation ($name: String!) { result: insert_User(data: [{name: $name, avatar: "none.webp"}]) { id name avatar } }`,
    writes: true,
    variables: (_, turn) => ({ name: `Newcomer ${turn}` }),
  },
  nestedInsert: {
    query: `mutation ($title: String!, $director: ID!) { result: insert_Movie(data: [{
        title: $title, year: 100000, plot: "Untold.", poster: "none.webp", director: {filter: {id: {eq: $director}}},
        actors: [
          {data: {given_name: "First", family_name: "Lead", portrait: "none.webp"}},
          {data: {given_name: "Second", family_name: "Lead", portrait: "none.webp"}}]}]) {
      id title director { id name } actors(order: {given_name: {dir: ASC}}) { id name } } }`,
    writes: true,
    // No page that is read shows this person, so reads cost the same before and after the writes.
    variables: (ids, turn) => ({ title: `Sequel ${turn}`, director: ids.Person[SAMPLE + turn] }),
  },
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof operations;
