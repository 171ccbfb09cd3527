import { expect, test } from "vitest";
import { bearer, SECRET } from "../support/gateway.js";
import { library } from "./support.js";

const { serve } = await library();
const operations = { "authors.graphql": "query Authors { Author { name } }" };
const routes = [{ method: "GET", path: "/authors", operation: "Authors" }];
const withMiddleware = (...middleware) =>
  serve({ operations, development: false, config: { routes, middleware, auth: { jwt: { secret: SECRET } } } });

test("middleware runs in order around every route, and can change the reply", async () => {
  const trail: string[] = [];
  const mark = (name: string) => async (request, next) => {
    trail.push(name);
    const response = await next(request);
    response.headers.append("x-trail", name);
    response.headers.append("set-cookie", `${name}=1`);
    return response;
  };
  const api = await withMiddleware(mark("outer"), mark("inner"));
  for (const path of ["/graphql?query={__typename}", "/authors", "/healthz", "/nowhere"]) {
    const { headers } = await api.send("GET", path);
    expect([trail.splice(0), headers.get("x-trail")]).toEqual([["outer", "inner"], "inner, outer"]);
    expect(headers.getSetCookie()).toEqual(["inner=1", "outer=1"]);
  }
});

test("it can answer early, with any bytes", async () => {
  const api = await withMiddleware(() => new Response(Uint8Array.of(0xff, 0), { status: 418 }));
  const response = await fetch(api.url);
  expect([response.status, [...new Uint8Array(await response.arrayBuffer())]]).toEqual([418, [0xff, 0]]);
});

test("it can read the body and still pass the request on", async () => {
  const seen: string[] = [];
  const api = await withMiddleware(async (request, next) => {
    seen.push((await request.json()).query);
    return next(request);
  });
  expect((await api.graphql("{ __typename }")).data).toEqual({ __typename: "Query" });
  expect(seen).toEqual(["{ __typename }"]);
});

test("credentials that it adds are verified like any other", async () => {
  const api = await withMiddleware((request, next) =>
    next(new Request(request, { headers: { authorization: request.headers.get("cookie") } })),
  );
  const { authorization } = await bearer({ role: "admin" });
  expect((await api.send("GET", "/authors", undefined, { cookie: authorization })).body).toEqual([{ name: "Austen" }]);
  expect((await api.send("GET", "/authors", undefined, { cookie: "Bearer forged" })).status).toBe(401);
});

test.each([() => Promise.reject(new Error("private detail")), () => undefined])(
  "its failure is masked and logged",
  async (broken) => {
    const api = await withMiddleware(broken);
    const { status, code, text } = await api.graphql("{ __typename }");
    expect([status, code, text.includes("private")]).toEqual([500, "INTERNAL_SERVER_ERROR", false]);
    expect(api.logs[0].cause).toMatch(/private detail|middleware\[0] did not return/);
  },
);
