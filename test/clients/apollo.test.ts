import { createHash } from "node:crypto";
import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { BatchHttpLink } from "@apollo/client/link/batch-http";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { relayStylePagination } from "@apollo/client/utilities";
import { isInterfaceType } from "graphql";
import { createClient } from "graphql-ws";
import { afterAll, expect, test, vi } from "vitest";
import WebSocket from "ws";
import { bearer, SECRET, startGateway } from "../support/gateway.js";

const schema = `module default {
  type Actor { required name: str { constraint exclusive; } }
  type Film { required title: str { constraint exclusive; } year: int32; multi cast: Actor { part: str; } }
}`;
const seed = `
  insert Actor { name := 'Chaplin' };
  for title in {'A', 'B', 'C', 'D', 'E'} union (
    insert Film { title := title, cast := (select Actor { @part := 'in ' ++ title }) });`;
const operations = { "actors.graphql": "query Actors { Actor { ...Named } } fragment Named on Actor { name }" };
const roles = { app: { types: { Actor: { select: true } }, storedOnly: true } };
const api = await startGateway(schema, seed, { operations, config: { auth: { jwt: { secret: SECRET }, roles } } });
afterAll(() => api.close());

const served = api.gateway.schema;
const possibleTypes = Object.fromEntries(
  Object.values(served.getTypeMap())
    .filter(isInterfaceType)
    .map((type) => [type.name, served.getPossibleTypes(type).map(({ name }) => name)]),
);

/** `sent` has the body of each HTTP request. */
function apollo(linkOf = (options) => new HttpLink(options)) {
  const sent = [];
  const record = (url, init) => {
    sent.push(JSON.parse(init.body));
    return fetch(url, init);
  };
  const typePolicies = { Query: { fields: { Film_connection: relayStylePagination(["filter", "order"]) } } };
  const cache = new InMemoryCache({ possibleTypes, typePolicies });
  return { sent, client: new ApolloClient({ cache, link: linkOf({ uri: api.url, fetch: record }) }) };
}

const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");
const persisted = (options) => ApolloLink.from([new PersistedQueryLink({ sha256 }), new HttpLink(options)]);

test("a mutation's result updates every cached query that holds the object", async () => {
  const { client, sent } = apollo();
  const list = gql`{ Film(order: {title: {dir: ASC}}, first: 1) { ...Facts } } fragment Facts on Film { id year }`;
  const one = gql`{ Film_one(title: "A") { id year } }`;
  await Promise.all([client.query({ query: list }), client.query({ query: one })]);
  await client.mutate({
    mutation: gql`mutation { update_Film(filter: {title: {eq: "A"}}, data: {year: {set: 1921}}) { id year } }`,
  });
  expect((await client.query({ query: list })).data.Film[0].year).toBe(1921);
  expect((await client.query({ query: one })).data.Film_one.year).toBe(1921);
  expect(sent).toHaveLength(3);
});

test("the cache keeps apart the link properties of one target under several parents", async () => {
  const { client } = apollo();
  const query = gql`{ Film(order: {title: {dir: ASC}}, first: 2) { id cast_connection { edges { part node { id name } } } } }`;
  await client.query({ query });
  expect(client.readQuery({ query }).Film.map((film) => film.cast_connection.edges[0].part)).toEqual(["in A", "in B"]);
});

test("relayStylePagination joins a connection's pages", async () => {
  const { client } = apollo();
  const query = gql`query ($after: String) {
    Film_connection(order: {title: {dir: DESC}}, first: 2, after: $after) {
      edges { cursor node { id title } } pageInfo { hasNextPage endCursor } } }`;
  const cached = () => client.readQuery({ query }).Film_connection;
  await client.query({ query });
  while (cached().pageInfo.hasNextPage) {
    await client.query({ query, variables: { after: cached().pageInfo.endCursor }, fetchPolicy: "network-only" });
  }
  expect(cached().edges.map(({ node }) => node.title)).toEqual(["E", "D", "C", "B", "A"]);
});

test("a batch is one request, in which an error stays with its operation", async () => {
  const { client, sent } = apollo((options) => new BatchHttpLink(options));
  const [good, bad] = await Promise.allSettled([
    client.query({ query: gql`{ Actor { name } }` }),
    client.mutate({ mutation: gql`mutation { insert_Actor(data: [{name: "Chaplin"}]) { id } }` }),
  ]);
  expect(good.value.data.Actor).toMatchObject([{ name: "Chaplin" }]);
  expect(bad.reason.errors[0].extensions).toEqual({ code: "CONSTRAINT_VIOLATION", type: "Actor", field: "name" });
  expect(sent).toHaveLength(1);
});

test("an automatic persisted query is sent in full once", async () => {
  const { client, sent } = apollo(persisted);
  const ask = () => client.query({ query: gql`{ Film_aggregate { count } }`, fetchPolicy: "no-cache" });
  expect([(await ask()).data.Film_aggregate.count, (await ask()).data.Film_aggregate.count]).toEqual([5, 5]);
  expect(sent.map((body) => "query" in body)).toEqual([false, true, false]);
});

test("a stored operation is known by Apollo's hash from the first request, to a storedOnly role", async () => {
  const headers = await bearer({ role: "app" });
  const { client, sent } = apollo((options) => persisted({ ...options, headers }));
  expect((await client.query({ query: gql(operations["actors.graphql"]) })).data.Actor).toMatchObject([
    { name: "Chaplin" },
  ]);
  expect(sent.map((body) => "query" in body)).toEqual([false]);
});

test("a subscription over graphql-ws follows a write", async () => {
  const socket = createClient({ url: api.url.replace("http", "ws"), webSocketImpl: WebSocket });
  const { client } = apollo(() => new GraphQLWsLink(socket));
  const years = [];
  const watching = client
    .subscribe({ query: gql`subscription { Film_one(title: "B") { id year } }` })
    .subscribe(({ data }) => years.push(data.Film_one.year));
  await vi.waitFor(() => expect(years).toEqual([null]), 20_000);
  await api.graphql('mutation { update_Film(filter: {title: {eq: "B"}}, data: {year: {set: 1925}}) { id } }');
  await vi.waitFor(() => expect(years).toEqual([null, 1925]), 20_000);
  watching.unsubscribe();
  await socket.dispose();
});
