import type { ApolloClient } from "@apollo/client";
import { useState } from "react";
import { connect } from "./client";
import { graphql } from "./generated";

export const Rights = graphql(`
  query Rights {
    __schema { mutationType { fields { name } } }
  }
`);

export function SignIn({ onSignedIn }: { onSignedIn: (client: ApolloClient) => void }) {
  const [refused, setRefused] = useState(false);

  async function signIn(form: FormData) {
    const pair = new TextEncoder().encode(`editor:${form.get("password")}`);
    const client = connect(`Basic ${btoa(String.fromCharCode(...pair))}`);
    await client.query({ query: Rights }).then(
      () => onSignedIn(client),
      () => setRefused(true),
    );
  }

  return (
    <form action={signIn}>
      <input
        name="password"
        type="password"
        aria-label="Editor's password"
        placeholder={refused ? "Wrong password" : "Editor's password"}
        aria-invalid={refused}
      />
      <button type="submit" className="quiet">
        Sign in
      </button>
    </form>
  );
}
