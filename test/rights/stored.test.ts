import { afterAll, describe, expect, test } from "vitest";
import { startGateway } from "../support/gateway.js";
import { callers, configWith, headersOf, POSTS, roles, schema, seed } from "./world.js";

const operations = {
  "world.graphql": `
    query Posts { Post { title } }
    query PostByTitle($title: String!) { Post_one(title: $title) { title } }
    query Emails { User(filter: {email: {like: "%"}}) { name } }
    mutation Touch { update_Post(data: {body: {set: "news"}}) { title } }`,
};
const routes = [
  { method: "GET", path: "/posts", operation: "Posts" },
  { method: "GET", path: "/posts/:title", operation: "PostByTitle" },
  { method: "GET", path: "/emails", operation: "Emails" },
  { method: "POST", path: "/touch", operation: "Touch" },
];
const member = { extends: "reader", storedOnly: true, types: { Post: { update: { fields: ["body"] } } } };
const granted = { ...roles, reader: roles.member, member };
const world = await startGateway(schema, seed, {
  operations,
  config: { ...configWith(granted), routes },
  development: false,
});
afterAll(() => world.close());

const sorted = (rows, key) => rows.map((row) => row[key]).toSorted();

describe.each(callers)("$name", async (caller) => {
  const headers = await headersOf(caller);
  const route = (method: string, path: string) => world.send(method, path, undefined, headers);
  const stored = (operationName: string) => world.send("POST", "/graphql", { operationName }, headers);

  test("finds only the permitted rows by a stored operation and by a route", async () => {
    expect(sorted((await stored("Posts")).data.Post, "title")).toEqual(caller.posts);
    expect(sorted((await route("GET", "/posts")).body, "title")).toEqual(caller.posts);
  });

  test("gets the same 404 for a hidden row as for one that does not exist", async () => {
    const { text: absent } = await route("GET", "/posts/unwritten");
    for (const title of POSTS) {
      const { text } = await route("GET", `/posts/${title}`);
      if (caller.posts.includes(title)) expect(JSON.parse(text)).toEqual({ title });
      else expect(text).toBe(absent);
    }
  });

  if (!caller.claims) {
    test("is refused what its role lacks", async () => {
      expect([(await stored("Emails")).code, (await stored("Touch")).code]).toEqual(["FORBIDDEN", "FORBIDDEN"]);
      expect([(await route("GET", "/emails")).status, (await route("POST", "/touch")).status]).toEqual([401, 401]);
    });
    return;
  }

  test("learns only the permitted values", async () => {
    expect(sorted((await stored("Emails")).data.User, "name")).toEqual(caller.unmasked);
    expect(sorted((await route("GET", "/emails")).body, "name")).toEqual(caller.unmasked);
  });

  test("changes only the permitted rows", async () => {
    expect(sorted((await stored("Touch")).data.update_Post, "title")).toEqual(caller.posts);
    expect(sorted((await route("POST", "/touch")).body, "title")).toEqual(caller.posts);
  });
});
