// Apollo Client for one caller: queries and mutations over HTTP, live queries over a WebSocket.
import { ApolloClient, ApolloLink, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { createClient } from "graphql-ws";
import types from "./generated/possible-types";

export function connect(authorization?: string): ApolloClient {
  const headers: Record<string, string> = authorization ? { authorization } : {};
  const socket = createClient({
    url: `${location.origin.replace("http", "ws")}/graphql`,
    connectionParams: headers,
    shouldRetry: () => true,
    retryAttempts: Infinity,
  });
  return new ApolloClient({
    cache: new InMemoryCache({ possibleTypes: types.possibleTypes }),
    link: ApolloLink.split(
      ({ operationType }) => operationType === "subscription",
      new GraphQLWsLink(socket),
      // With credentials included, a 401 would open the browser's own sign-in dialog.
      new HttpLink({ uri: "/graphql", headers, credentials: "omit" }),
    ),
  });
}
