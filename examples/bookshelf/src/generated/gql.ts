/* eslint-disable */
import * as types from './graphql';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "\n  mutation AddBook($title: String!, $author: String!, $year: Int!) {\n    insert_Book(data: [{ title: $title, author: $author, year: $year }]) { id }\n  }\n": typeof types.AddBookDocument,
    "\n  subscription Shelf($pattern: String!, $after: String) {\n    page: Book_connection(\n      filter: { or: [{ title: { ilike: $pattern } }, { author: { ilike: $pattern } }] }\n      order: { added: { dir: DESC }, title: { dir: ASC } }\n      first: 5\n      after: $after\n    ) {\n      nodes { id title author year }\n      pageInfo { hasNextPage endCursor }\n      totalCount\n    }\n  }\n": typeof types.ShelfDocument,
    "\n  mutation RemoveBook($id: ID!) {\n    delete_Book(filter: { id: { eq: $id } }) { id }\n  }\n": typeof types.RemoveBookDocument,
    "\n  query Rights {\n    __schema { mutationType { fields { name } } }\n  }\n": typeof types.RightsDocument,
};
const documents: Documents = {
    "\n  mutation AddBook($title: String!, $author: String!, $year: Int!) {\n    insert_Book(data: [{ title: $title, author: $author, year: $year }]) { id }\n  }\n": types.AddBookDocument,
    "\n  subscription Shelf($pattern: String!, $after: String) {\n    page: Book_connection(\n      filter: { or: [{ title: { ilike: $pattern } }, { author: { ilike: $pattern } }] }\n      order: { added: { dir: DESC }, title: { dir: ASC } }\n      first: 5\n      after: $after\n    ) {\n      nodes { id title author year }\n      pageInfo { hasNextPage endCursor }\n      totalCount\n    }\n  }\n": types.ShelfDocument,
    "\n  mutation RemoveBook($id: ID!) {\n    delete_Book(filter: { id: { eq: $id } }) { id }\n  }\n": types.RemoveBookDocument,
    "\n  query Rights {\n    __schema { mutationType { fields { name } } }\n  }\n": types.RightsDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation AddBook($title: String!, $author: String!, $year: Int!) {\n    insert_Book(data: [{ title: $title, author: $author, year: $year }]) { id }\n  }\n"): (typeof documents)["\n  mutation AddBook($title: String!, $author: String!, $year: Int!) {\n    insert_Book(data: [{ title: $title, author: $author, year: $year }]) { id }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Shelf($pattern: String!, $after: String) {\n    page: Book_connection(\n      filter: { or: [{ title: { ilike: $pattern } }, { author: { ilike: $pattern } }] }\n      order: { added: { dir: DESC }, title: { dir: ASC } }\n      first: 5\n      after: $after\n    ) {\n      nodes { id title author year }\n      pageInfo { hasNextPage endCursor }\n      totalCount\n    }\n  }\n"): (typeof documents)["\n  subscription Shelf($pattern: String!, $after: String) {\n    page: Book_connection(\n      filter: { or: [{ title: { ilike: $pattern } }, { author: { ilike: $pattern } }] }\n      order: { added: { dir: DESC }, title: { dir: ASC } }\n      first: 5\n      after: $after\n    ) {\n      nodes { id title author year }\n      pageInfo { hasNextPage endCursor }\n      totalCount\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation RemoveBook($id: ID!) {\n    delete_Book(filter: { id: { eq: $id } }) { id }\n  }\n"): (typeof documents)["\n  mutation RemoveBook($id: ID!) {\n    delete_Book(filter: { id: { eq: $id } }) { id }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Rights {\n    __schema { mutationType { fields { name } } }\n  }\n"): (typeof documents)["\n  query Rights {\n    __schema { mutationType { fields { name } } }\n  }\n"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;