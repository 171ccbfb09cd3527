// The workload's operations in PostGraphile's dialect, with the same response keys.
import type { OperationName } from "../workload/operations.ts";

export const POSTGRAPHILE_QUERIES: Record<OperationName, string> = {
  movie: `query ($id: UUID!) { result: movie(id: $id) {
    id title year plot poster stars director { id name portrait } actors(orderBy: NUMBER_ASC) { id name portrait }
    reviews(orderBy: NUMBER_DESC) { id text stars author { id name avatar } } } }`,
  person: `query ($id: UUID!) { result: person(id: $id) {
    id name portrait biography roles(orderBy: [YEAR_ASC, TITLE_ASC]) { id title year poster stars }
    directed: moviesByDirectorId(orderBy: [YEAR_ASC, TITLE_ASC]) { id title year poster stars } } }`,
  user: `query ($id: UUID!) { result: user(id: $id) {
    id name avatar reviews: reviewsByAuthorId(orderBy: NUMBER_DESC, first: 10) { id text stars movie { id title poster stars } } } }`,
  list: `query ($year: BigInt!) { result: movies(condition: {year: $year}, orderBy: NUMBER_ASC) {
    id title year poster actors(orderBy: NUMBER_ASC) { id name portrait } } }`,
  insert: "mutation ($name: String!) { result: addUser(input: {name: $name}) { payload: user { id name avatar } } }",
  nestedInsert: `mutation ($title: String!, $director: UUID!) { result: addMovie(input: {title: $title, director: $director}) {
    payload: movie { id title director { id name } actors(orderBy: GIVEN_NAME_ASC) { id name } } } }`,
};
