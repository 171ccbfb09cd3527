import { ApolloProvider, useQuery } from "@apollo/client/react";
import { useState } from "react";
import { createRoot } from "react-dom/client";
import { AddBook } from "./add-book";
import { connect } from "./client";
import { Shelf } from "./shelf";
import { Rights, SignIn } from "./sign-in";

const visitor = connect();

function App() {
  const [client, setClient] = useState(visitor);
  // Each role has its own schema, so the page offers just the mutations that it finds there.
  const mutations = useQuery(Rights, { client }).data?.__schema.mutationType?.fields;
  const may = (mutation: string) => mutations?.some(({ name }) => name === mutation) ?? false;
  return (
    <ApolloProvider client={client}>
      <header>
        <h1>Bookshelf</h1>
        {client === visitor ? (
          <SignIn onSignedIn={setClient} />
        ) : (
          <button type="button" className="quiet" onClick={() => setClient(visitor)}>
            Sign out
          </button>
        )}
      </header>
      {may("insert_Book") && <AddBook />}
      <Shelf mayRemove={may("delete_Book")} />
    </ApolloProvider>
  );
}

createRoot(document.getElementById("root") ?? document.body).render(<App />);
