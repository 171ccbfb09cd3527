// The workload's operations in PostGraphile's dialect, with the same response keys.
import type { OperationName } from "../workload/operations.ts";

export const POSTGRAPHILE_QUERIES: Record<OperationName, string> = {
  movie: `query ($id: UUID!) { result: movie(rowId: $id) {
    id: rowId title year plot poster stars director { id: rowId name portrait } actors(orderBy: NUMBER_ASC) { id: rowId name portrait }
    reviews(orderBy: NUMBER_DESC) { id: rowId text stars author { id: rowId name avatar } } } }`,
  person: `query ($id: UUID!) { result: person(rowId: $id) {
    id: rowId name portrait biography roles(orderBy: [YEAR_ASC, TITLE_ASC]) { id: rowId title year poster stars }
    directed: moviesByDirectorId(orderBy: [YEAR_ASC, TITLE_ASC]) { id: rowId title year poster stars } } }`,
  user: `query ($id: UUID!) { result: user(rowId: $id) {
    id: rowId name avatar reviews: authoredReviews(orderBy: NUMBER_DESC, first: 10) { id: rowId text stars movie { id: rowId title poster stars } } } }`,
  list: `query ($year: BigInt!) { result: movies(condition: {year: $year}, orderBy: NUMBER_ASC) {
    id: rowId title year poster actors(orderBy: NUMBER_ASC) { id: rowId name portrait } } }`,
  insert:
    "mutation ($name: String!) { result: addUser(input: {name: $name}) { payload: result { id: rowId name avatar } } }",
  nestedInsert: `mutation ($title: String!, $director: UUID!) { result: addMovie(input: {title: $title, director: $director}) {
    payload: result { id: rowId title director { id: rowId name } actors(orderBy: GIVEN_NAME_ASC) { id: rowId name } } } }`,
};
