import { CombinedGraphQLErrors } from "@apollo/client";
import { useMutation } from "@apollo/client/react";
import type { SubmitEvent } from "react";
import { graphql } from "./generated";

const Add = graphql(`
  mutation AddBook($title: String!, $author: String!, $year: Int!) {
    insert_Book(data: [{ title: $title, author: $author, year: $year }]) { id }
  }
`);

const INPUTS = [
  { name: "title", label: "Title", type: "text" },
  { name: "author", label: "Author", type: "text" },
  { name: "year", label: "Year", type: "number" },
];

export function AddBook() {
  const [add, { error, loading }] = useMutation(Add, { errorPolicy: "all" });
  // The rules live in the schema alone, and a broken one names its field.
  const broken = CombinedGraphQLErrors.is(error) ? error.errors[0]?.extensions?.field : undefined;

  async function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = event.currentTarget;
    const value = (name: string) => String(new FormData(form).get(name)).trim();
    const result = await add({
      variables: { title: value("title"), author: value("author"), year: Number(value("year")) },
    });
    if (!result.error) form.reset();
  }

  return (
    <form className="card add" onSubmit={submit}>
      {INPUTS.map(({ name, label, type }) => (
        <label key={name}>
          {label}
          <input name={name} type={type} required aria-invalid={broken === name} />
        </label>
      ))}
      <button type="submit" disabled={loading}>
        Add
      </button>
      {error && <p role="alert">{error.message}</p>}
    </form>
  );
}
