import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterEach, describe, expect, test, vi } from "vitest";
import { library } from "../server/support.js";
import { bearer, SECRET, tokenFor } from "../support/gateway.js";

const { serve } = await library();
const roles = { anonymous: { types: { Book: { select: true } } }, member: { types: { Mirror: { select: true } } } };
const gatewayWith = (auth: object) => serve({ development: false, config: { auth: { roles, ...auth } } });
const withToken = (api, token: string, query = "{ __typename }") =>
  api.graphql(query, {}, { authorization: `Bearer ${token}` });
const now = () => Math.floor(Date.now() / 1000);
const later = (seconds: number) => vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + seconds * 1000 });
afterEach(() => vi.useRealTimers());

describe("a token signed with a secret", async () => {
  const api = await gatewayWith({ jwt: { secret: SECRET, issuer: "us", audience: "api", defaultRole: "member" } });
  const good = { iss: "us", aud: "api" };

  test("gives the role that it names, or the default one", async () => {
    expect((await withToken(api, await tokenFor(good), "{ Mirror { zero } }")).data).toEqual({ Mirror: [{ zero: 0 }] });
    expect(
      (await withToken(api, await tokenFor({ ...good, role: "admin" }), "{ Author { name } }")).error,
    ).toBeUndefined();
    expect((await api.graphql("{ Mirror { zero } }")).code).toBe("GRAPHQL_VALIDATION_FAILED");
  });

  test.each([
    ["no signature", async () => new UnsecuredJWT(good).encode()],
    ["another secret", () => tokenFor(good, "another secret, also of over 32 bytes")],
    [
      "another algorithm",
      async () =>
        new SignJWT(good).setProtectedHeader({ alg: "ES256" }).sign((await generateKeyPair("ES256")).privateKey),
    ],
    ["another issuer", () => tokenFor({ ...good, iss: "them" })],
    ["another audience", () => tokenFor({ ...good, aud: "shop" })],
    ["no audience", () => tokenFor({ iss: "us" })],
    ["an end in the past", () => tokenFor({ ...good, exp: now() - 1 })],
    ["a start in the future", () => tokenFor({ ...good, nbf: now() + 600 })],
    ["no form at all", async () => "undefined"],
  ])("is refused with %s, and is not taken for anonymous", async (_, sign) => {
    const { status, code, headers } = await withToken(api, await sign());
    expect([status, code, headers.get("www-authenticate")]).toEqual([401, "UNAUTHENTICATED", 'Bearer realm="gelway"']);
  });

  test("is refused once it expires, though it was accepted before", async () => {
    const token = await tokenFor({ ...good, exp: now() + 20 });
    expect((await withToken(api, token)).status).toBe(200);
    later(30);
    expect((await withToken(api, token)).error.message).toBe("The token has expired.");
  });

  test.each(["editor", "constructor", ["admin"]])("is forbidden with the role %j", async (role) => {
    expect((await withToken(api, await tokenFor({ ...good, role }))).code).toBe("FORBIDDEN");
  });
});

test("a public key verifies its own tokens, and cannot be used as a secret", async () => {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const pem = await exportSPKI(publicKey);
  const api = await gatewayWith({ jwt: { publicKey: pem } });
  const signed = (alg: string, key: CryptoKey) => new SignJWT({ role: "admin" }).setProtectedHeader({ alg }).sign(key);
  expect((await withToken(api, await signed("ES256", privateKey))).status).toBe(200);
  expect((await withToken(api, await tokenFor({ role: "admin" }, pem))).status).toBe(401);
  expect((await withToken(api, await signed("ES384", (await generateKeyPair("ES384")).privateKey))).status).toBe(401);
});

test("a key set is fetched once and again when its keys rotate, is a 503 while down, and its verdicts last a minute", async () => {
  async function keyNamed(kid: string) {
    const { publicKey, privateKey } = await generateKeyPair("ES256");
    const sign = (sub: string) =>
      new SignJWT({ role: "member", sub }).setProtectedHeader({ alg: "ES256", kid }).sign(privateKey);
    return { jwk: { ...(await exportJWK(publicKey)), kid }, sign };
  }
  const [old, fresh] = [await keyNamed("old"), await keyNamed("fresh")];
  const issuer = { keys: [old.jwk], status: 500, fetches: 0 };
  const server = createServer((_, response) => {
    issuer.fetches++;
    response.writeHead(issuer.status, { connection: "close" }).end(JSON.stringify({ keys: issuer.keys }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const api = await gatewayWith({ jwt: { jwksUrl: `http://127.0.0.1:${server.address().port}/keys` } });
  const statusOf = async (token: Promise<string>) => (await withToken(api, await token)).status;

  expect(await statusOf(old.sign("a"))).toBe(503);
  Object.assign(issuer, { status: 200, fetches: 0 });
  const remembered = old.sign("a");
  expect([await statusOf(remembered), await statusOf(old.sign("b")), issuer.fetches]).toEqual([200, 200, 1]);
  issuer.keys = [fresh.jwk];
  later(10);
  expect([await statusOf(fresh.sign("a")), await statusOf(old.sign("c")), issuer.fetches]).toEqual([200, 401, 2]);
  expect(await statusOf(remembered)).toBe(200);
  later(51);
  expect(await statusOf(remembered)).toBe(401);
  server.close();
});

test("HTTP Basic takes the right name and password only", async () => {
  const api = await gatewayWith({ basic: [{ username: "ops", password: "pä:ss", role: "admin" }] });
  const as = (pair: string) =>
    api.graphql("{ Author { name } }", {}, { authorization: `Basic ${Buffer.from(pair).toString("base64")}` });
  expect((await as("ops:pä:ss")).data).toEqual({ Author: [{ name: "Austen" }] });
  for (const pair of ["ops:pä", "ops:", "Ops:pä:ss", ":"]) {
    const { status, headers } = await as(pair);
    expect([status, headers.get("www-authenticate")]).toEqual([401, 'Basic realm="gelway", charset="UTF-8"']);
  }
  expect((await api.graphql("{ __typename }", {}, await bearer({ role: "admin" }))).status).toBe(401);
});

describe("globals", async () => {
  const globals = { viewer: "$token", viewer_id: "sub", teams: "https://app.example/claims.teams", shelf: "shelf" };
  const api = await gatewayWith({ jwt: { secret: SECRET, defaultRole: "member" }, globals });
  const query = "{ Mirror { viewer viewer_id teams shelf } }";

  test("come from claims, and a missing claim empties even a global with a default", async () => {
    const sub = crypto.randomUUID();
    const token = await tokenFor({ sub, "https://app.example/claims": { teams: ["red"] } });
    expect((await withToken(api, token, query)).data.Mirror).toEqual([
      { viewer: token, viewer_id: sub, teams: ["red"], shelf: null },
    ]);
  });

  test("refuse a claim of the wrong type", async () => {
    expect((await withToken(api, await tokenFor({ sub: "someone" }), query)).code).toBe("UNAUTHENTICATED");
  });

  test("cannot be set by any variable, header or parameter of a role but admin", async () => {
    const headers = await bearer({});
    const forged = { shelf: "forged" };
    const attempts = [
      api.send("POST", "/graphql", { query, globals: forged }, headers),
      api.graphql(query, { __globals__: forged }, headers),
      api.graphql(query, { __config__: { apply_access_policies: false } }, headers),
      api.send(
        "GET",
        `/graphql?${new URLSearchParams({ query, globals: JSON.stringify(forged) })}`,
        undefined,
        headers,
      ),
      api.send("POST", "/branch/main/edgeql", { query: "select 1" }, headers),
      api.send("POST", "/branch/main/edgeql", { query: "select 1" }),
    ];
    expect((await Promise.all(attempts)).map(({ code }) => code)).toEqual(attempts.map(() => "FORBIDDEN"));
    const [batched] = (await api.send("POST", "/graphql", [{ query, globals: forged }], headers)).body;
    expect(batched.errors[0].extensions.code).toBe("FORBIDDEN");
    const ignored = await api.graphql(
      query,
      { ...forged, "default::shelf": "forged", 0: "forged" },
      { ...headers, "x-edgedb-globals": JSON.stringify(forged) },
    );
    expect(ignored.data.Mirror[0].shelf).toBeNull();
  });
});
