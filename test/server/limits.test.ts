import { once } from "node:events";
import { request } from "node:http";
import { getIntrospectionQuery } from "graphql";
import { describe, expect, test, vi } from "vitest";
import { bearer, SECRET } from "../support/gateway.js";
import { library } from "./support.js";

const { serve } = await library();
const small = await serve({ config: { limits: { depth: 3, fields: 10, batch: 2, bodyBytes: 4000 } } });
const standard = await serve();
const times = (count: number, text: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => text(index)).join(" ");

function expectRefused({ code, error }, key: string) {
  expect([code, error.message]).toEqual(["LIMIT_EXCEEDED", expect.stringContaining(`(limits.${key})`)]);
}

describe("documents", () => {
  test("may be as deep as the limit, and no deeper, through fragments too", async () => {
    expect((await small.graphql("{ Book { author { name } } }")).error).toBeUndefined();
    expectRefused(await small.graphql("{ Book { author { books { id } } } }"), "depth");
    expectRefused(
      await small.graphql("{ Book { ...A } } fragment A on Book { author { ... on Author { books { id } } } }"),
      "depth",
    );
  });

  test("count aliases, and a fragment each time it is spread", async () => {
    expect((await small.graphql(`{ Book { ${times(9, (n) => `a${n}: id`)} } }`)).error).toBeUndefined();
    expectRefused(await small.graphql(`{ Book { ${times(10, (n) => `a${n}: id`)} } }`), "fields");
    expectRefused(
      await small.graphql(`{ ${times(3, (n) => `b${n}: Book { ...A }`)} } fragment A on Book { id title year }`),
      "fields",
    );
  });

  test("with a fragment cycle fail validation, used or not", async () => {
    const cycle = "fragment A on Book { ...B } fragment B on Book { id ...A }";
    expect((await small.graphql(`{ Book { ...A } } ${cycle}`)).code).toBe("GRAPHQL_VALIDATION_FAILED");
    expect((await small.graphql(`{ Book { id } } ${cycle}`)).code).toBe("GRAPHQL_VALIDATION_FAILED");
  });

  test("that would make validation compare millions of pairs are refused", async () => {
    expectRefused(await standard.graphql(`{ Book { ${times(4000, () => "id")} } }`), "fields");
    expectRefused(
      await standard.graphql(
        `{ Book { ${times(4000, (n) => `...F${n}`)} } } ${times(4000, (n) => `fragment F${n} on Book { a${n}: id }`)}`,
      ),
      "fields",
    );
  });

  test("cannot nest through a long chain of fragments, in either order", async () => {
    const chain = Array.from({ length: 20_000 }, (_, n) => `fragment F${n} on Book { ...F${n + 1} }`);
    expectRefused(await standard.graphql(`{ Book { ...F0 } } ${chain.join(" ")}`), "depth");
    expectRefused(await standard.graphql(`{ Book { id } } ${chain.reverse().join(" ")}`), "depth");
  });

  test("cannot multiply a large value by a fragment, a default or a variable", async () => {
    const years = Array.from({ length: 5000 }, (_, n) => n);
    const books = (value: string) => times(400, (n) => `b${n}: Book(filter: {year: {in: ${value}}}) { id }`);
    const spreads = times(400, (n) => `a${n}: Author { ...F }`);
    expectRefused(
      await standard.graphql(`{ ${spreads} } fragment F on Author { books(filter: {year: {in: [${years}]}}) { id } }`),
      "fields",
    );
    expectRefused(await standard.graphql(`query ($y: [Int!] = [${years}]) { ${books("$y")} }`), "fields");
    expectRefused(await standard.graphql(`query ($y: [Int!]) { ${books("$y")} }`, { y: years }), "bodyBytes");
  });

  test("get errors of a bounded size, with their place unless the document is very large", async () => {
    const { error } = await standard.graphql(`{ Book(${"first: 1\n".repeat(100)}) { id } }`);
    expect([error.locations.length, error.locations[1]]).toEqual([10, { line: 2, column: 1 }]);
    expect((await standard.graphql(`{ Book(${"first: 1\n".repeat(5000)}) { id } }`)).error.locations).toBeUndefined();
    expect((await standard.graphql(`{ ${"x".repeat(100_000)} }`)).text.length).toBeLessThan(3000);
  });

  test("leave room for introspection, but not for many at once", async () => {
    expect((await small.graphql(getIntrospectionQuery())).data.__schema.queryType.name).toBe("Query");
    expectRefused(await standard.graphql(`{ ${times(300, (n) => `s${n}: __schema { types { name } }`)} }`), "fields");
  });
});

test("a batch and a body are bounded", async () => {
  const query = "{ __typename }";
  expect((await small.send("POST", "/graphql", [{ query }, { query }])).status).toBe(200);
  expectRefused(await small.send("POST", "/graphql", [{ query }, { query }, { query }]), "batch");
  expectRefused(await small.graphql(query.padEnd(4000)), "bodyBytes");
  const body = new Blob([" ".repeat(100_000)]).stream();
  expect((await fetch(small.url, { method: "POST", body, duplex: "half" })).status).toBe(413);
});

describe("the nesting of a body", () => {
  const send = (text: string, more?: unknown) => standard.graphql("{ __typename }", { text, more });
  const deep = JSON.parse("[".repeat(200) + "]".repeat(200));

  test.each(["", '"', "\\", '\\"', "\\\\"])("is counted outside strings only, also after %j in one", async (mark) => {
    expect((await send(mark + "[".repeat(200))).status).toBe(200);
    expectRefused(await send("]".repeat(200) + mark, deep), "depth");
  });

  test("ends at a string that is never closed", async () => {
    expect((await standard.send("POST", "/graphql", `{"query": "${"[".repeat(200)}\\"`)).code).toBe("BAD_REQUEST");
  });
});

test("large bodies on many connections share one bound, which small requests pass", async () => {
  const api = await serve({ config: { limits: { bodyBytes: 200_000 } } });
  const large = "{ __typename }".padEnd(190_000);
  const stalled = Array.from({ length: 9 }, () => {
    const upload = request(api.url, { method: "POST" }).on("error", () => {});
    upload.write(large);
    return upload;
  });
  const [refused] = await Promise.any(stalled.map((upload) => once(upload, "response")));
  expect(refused.statusCode).toBe(503);
  expect((await api.graphql("{ __typename }")).status).toBe(200);
  for (const upload of stalled) upload.destroy();
  await vi.waitFor(async () => expect((await api.graphql(large)).status).toBe(200), 20_000);
});

test("a response is bounded, and the operations of a batch share the bound", async () => {
  const api = await serve({ config: { limits: { responseBytes: 45 } } });
  const query = "{ Author { name } }";
  expect((await api.graphql(query)).error).toBeUndefined();
  expectRefused(await api.graphql("{ Book { id title } }"), "responseBytes");
  expectRefused(await api.graphql("{ __schema { types { name } } }"), "responseBytes");
  expectRefused(await api.send("POST", "/branch/main/edgeql", { query: "select Book { id, title }" }), "responseBytes");
  expect((await api.send("POST", "/graphql", [{ query }, { query }])).body.filter(({ data }) => data)).toHaveLength(1);
});

test("a write whose result is too large is undone, or its error says that it may stand", async () => {
  const api = await serve({ config: { limits: { responseBytes: 45 } } });
  const name = "n".repeat(60);
  const refused = await api.graphql(`mutation { insert_Author(data: [{ name: "${name}" }]) { name } }`);
  expectRefused(refused, "responseBytes");
  const { body } = await api.graphql(`{ A: Author(filter: { name: { eq: "${name}" } }) { t: __typename } }`);
  expect(body.data.A).toHaveLength(/changes/.test(refused.error.message) ? 1 : 0);
});

describe("the rate", () => {
  const query = "{ __typename }";

  test("counts each operation of a batch, for each caller apart", async () => {
    const api = await serve({ config: { limits: { perMinute: 3 }, auth: { jwt: { secret: SECRET } } } });
    expect((await api.send("POST", "/graphql", [{ query }, { query }, { query }])).status).toBe(200);
    const refused = await api.graphql(query, {}, { "x-forwarded-for": "192.0.2.1" });
    expectRefused(refused, "perMinute");
    expect([refused.status, Number(refused.headers.get("retry-after")) > 0]).toEqual([429, true]);
    expect((await api.graphql(query, {}, await bearer({ sub: "a", role: "admin" }))).status).toBe(200);
    expect((await api.send("GET", "/healthz")).status).toBe(200);
  });

  test("believes only as much of X-Forwarded-For as there are proxies", async () => {
    const api = await serve({ config: { limits: { perMinute: 1 }, proxies: 1 } });
    const from = async (chain: string) => (await api.graphql(query, {}, { "x-forwarded-for": chain })).status;
    expect([await from("192.0.2.1"), await from("192.0.2.2"), await from("192.0.2.9, 192.0.2.1")]).toEqual([
      200, 200, 429,
    ]);
    expect([await from("2001:db8::1"), await from("2001:db8:0:0:ffff::2")]).toEqual([200, 429]);
  });

  test("stops the guessing of passwords, right guesses included", async () => {
    const basic = [{ username: "ops", password: "right", role: "admin" }];
    const api = await serve({ config: { limits: { perMinute: 2 }, auth: { basic } } });
    const guess = async (password: string) =>
      (await api.graphql(query, {}, { authorization: `Basic ${btoa(`ops:${password}`)}` })).status;
    expect([await guess("a"), await guess("b"), await guess("right")]).toEqual([401, 401, 429]);
  });
});
