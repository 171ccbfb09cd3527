import { type ApolloClient, ServerError } from "@apollo/client";
import { useState } from "react";
import { connect } from "./client";
import { graphql } from "./generated";

export const Rights = graphql(`
  query Rights {
    __schema { mutationType { fields { name } } }
  }
`);

export function SignIn({ onSignedIn }: { onSignedIn: (client: ApolloClient) => void }) {
  const [failure, setFailure] = useState<string>();

  async function signIn(form: FormData) {
    const client = connect(basicCredentials("editor", String(form.get("password"))));
    try {
      await client.query({ query: Rights });
      onSignedIn(client);
    } catch (error) {
      const refused = ServerError.is(error) && error.statusCode === 401;
      setFailure(refused ? "Wrong password" : "No answer. Try again");
    }
  }

  return (
    <form action={signIn}>
      <input
        name="password"
        type="password"
        aria-label="Editor's password"
        placeholder={failure ?? "Editor's password"}
        aria-invalid={failure !== undefined}
      />
      <button type="submit" className="quiet">
        Sign in
      </button>
    </form>
  );
}

function basicCredentials(username: string, password: string): string {
  // btoa takes bytes, so other characters must first become UTF-8.
  const bytes = new TextEncoder().encode(`${username}:${password}`);
  return `Basic ${btoa(String.fromCharCode(...bytes))}`;
}
