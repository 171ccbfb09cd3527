import { useMutation, useSubscription } from "@apollo/client/react";
import { useState } from "react";
import { graphql } from "./generated";

// Any query is live once it says `subscription`.
const Page = graphql(`
  subscription Shelf($pattern: String!, $after: String) {
    page: Book_connection(
      filter: { or: [{ title: { ilike: $pattern } }, { author: { ilike: $pattern } }] }
      order: { added: { dir: DESC }, title: { dir: ASC } }
      first: 5
      after: $after
    ) {
      nodes { id title author year }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

const Remove = graphql(`
  mutation RemoveBook($id: ID!) {
    delete_Book(filter: { id: { eq: $id } }) { id }
  }
`);

export function Shelf({ mayRemove }: { mayRemove: boolean }) {
  const [search, setSearch] = useState("");
  /** Where each page so far has ended. */
  const [cursors, setCursors] = useState<string[]>([]);
  const pattern = `%${search.replace(/[\\%_]/g, "\\$&")}%`;
  const goBack = () => setCursors(cursors.slice(0, -1));
  const { data, error } = useSubscription(Page, {
    variables: { pattern, after: cursors.at(-1) },
    onData: ({ data: result }) => {
      // The last book of the last page was removed.
      if (result.data?.page.nodes.length === 0 && cursors.length > 0) goBack();
    },
  });
  const [remove, removal] = useMutation(Remove, { errorPolicy: "all" });
  const page = data?.page;
  const next = page?.pageInfo.hasNextPage && page.pageInfo.endCursor;
  const failure = error ?? removal.error;

  return (
    <main className="card">
      <input
        type="search"
        aria-label="Search"
        placeholder="Search titles and authors"
        value={search}
        onChange={({ target }) => {
          setSearch(target.value);
          setCursors([]);
        }}
      />
      {failure && <p role="alert">{failure.message}</p>}
      <ul>
        {page?.nodes.map(({ id, title, author, year }) => (
          <li key={id}>
            <div>
              <strong>{title}</strong>
              <span>
                {author}, {year}
              </span>
            </div>
            {mayRemove && (
              <button
                type="button"
                className="quiet"
                aria-label={`Remove ${title}`}
                onClick={() => remove({ variables: { id } })}
              >
                Remove
              </button>
            )}
          </li>
        ))}
      </ul>
      <nav>
        <span>{page ? `${page.totalCount} found · page ${cursors.length + 1}` : "Waiting for the gateway…"}</span>
        <button type="button" className="quiet" disabled={cursors.length === 0} onClick={goBack}>
          Previous
        </button>
        <button type="button" className="quiet" disabled={!next} onClick={() => next && setCursors([...cursors, next])}>
          Next
        </button>
      </nav>
    </main>
  );
}
