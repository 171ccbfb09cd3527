import { BackendUnavailableError } from "gel";
import { describe, expect, test, vi } from "vitest";
import { bearer, SECRET } from "../support/gateway.js";
import { library } from "./support.js";

const { serve, database } = await library();
const auth = { jwt: { secret: SECRET }, roles: { member: {} } };

/** The database, with `watch` around each query that the gateway sends. */
function watched(watch, inner = database) {
  return new Proxy(inner, {
    get(target, name) {
      if (name === "queryJSON") return (...args) => watch(() => target.queryJSON(...args));
      if (name === "withGlobals" || name === "withOptions") return (given) => watched(watch, target[name](given));
      return typeof target[name] === "function" ? target[name].bind(target) : target[name];
    },
  });
}

describe("the log", () => {
  test("has a line for each request, with its id and without credentials or values", async () => {
    const api = await serve({ config: { auth } });
    const headers = await bearer({ role: "admin" });
    const query =
      'query Find($t: String) { Book(filter: {or: [{title: {eq: $t}}, {title: {eq: "literal-value"}}]}) { id } }';
    const search = new URLSearchParams({ query, variables: '{"t":"variable-value"}' });
    const reply = await api.send("GET", `/graphql?${search}`, undefined, headers);
    const requestId = reply.headers.get("x-request-id");
    expect(api.logs).toEqual([
      expect.objectContaining({ requestId, route: "/graphql", status: 200, role: "admin", operation: "Find" }),
    ]);
    for (const secret of ["-value", headers.authorization.slice(-20), SECRET])
      expect(JSON.stringify(api.logs)).not.toContain(secret);
  });

  test("has the cause of an unexpected failure, of which the caller sees the id alone", async () => {
    const api = await serve(
      {},
      watched(() => Promise.reject(new Error("the disk is on fire"))),
    );
    const { text, error } = await api.graphql("{ Book { id } }", {}, { "x-request-id": "trace-1" });
    expect(error.extensions).toEqual({ code: "INTERNAL_SERVER_ERROR", requestId: "trace-1" });
    expect(text).not.toContain("fire");
    expect(api.logs[0]).toMatchObject({
      level: "error",
      requestId: "trace-1",
      cause: expect.stringContaining("on fire"),
    });
  });
});

test("a database that is down gives 503, while the process still says that it lives", async () => {
  const api = await serve(
    {},
    watched(() => Promise.reject(new BackendUnavailableError("db.internal refused"))),
  );
  const { status, code, text } = await api.graphql("{ Book { id } }");
  expect([status, code, text.includes("db.internal")]).toEqual([503, "UNAVAILABLE", false]);
  expect([(await api.send("GET", "/readyz")).status, (await api.send("GET", "/healthz")).status]).toEqual([503, 200]);
});

describe("metrics", () => {
  test("are for admin unless they are made public", async () => {
    const api = await serve({ development: false, config: { auth } });
    const statusFor = async (role?: string) =>
      (await api.send("GET", "/metrics", undefined, role ? await bearer({ role }) : {})).status;
    expect([await statusFor(), await statusFor("member"), await statusFor("admin")]).toEqual([401, 403, 200]);
    const open = await serve({ development: false, config: { metrics: { public: true } } });
    expect((await open.send("GET", "/metrics")).status).toBe(200);
  });

  test("count requests and errors, under labels that callers cannot choose", async () => {
    const api = await serve();
    for (const name of ["ChosenA", "ChosenB"]) {
      await api.graphql(`query ${name} { ${name} }`);
      await api.send("GET", `/${name}`);
    }
    const { text } = await api.send("GET", "/metrics");
    expect(text).toContain('gelway_requests_total{route="/graphql",status="200"} 2');
    expect(text).toContain('gelway_requests_total{route="none",status="404"} 2');
    expect(text).toContain('gelway_errors_total{code="GRAPHQL_VALIDATION_FAILED"} 2');
    expect(text).not.toContain("Chosen");
  });
});

describe("a query that would run for minutes", () => {
  const query = "{ Mirror { slow } }";

  test("is stopped at the time limit, and a mutation is undone", async () => {
    const api = await serve({ config: { limits: { timeoutMs: 400 } } });
    for (const text of [query, "mutation { insert_Mirror(data: [{zero: 1}]) { slow } }"]) {
      const { code, error } = await api.graphql(text);
      expect([code, error.message]).toEqual(["QUERY_TIMEOUT", expect.stringContaining("limits.timeoutMs")]);
    }
    expect(await database.queryJSON("select count(Mirror)")).toBe("[1]");
  });

  test("is cancelled in the database when its client goes", async () => {
    const states: string[] = [];
    const watch = (run) => {
      states.push("running");
      return run().finally(() => states.push("ended"));
    };
    const api = await serve({ config: { limits: { timeoutMs: 600_000 } } }, watched(watch));
    const client = new AbortController();
    const reply = fetch(`${api.url}?${new URLSearchParams({ query })}`, { signal: client.signal });
    await vi.waitFor(() => expect(states).toEqual(["running"]), 20_000);
    client.abort();
    await expect(reply).rejects.toThrow();
    await vi.waitFor(() => expect(states).toEqual(["running", "ended"]), 20_000);
    expect(api.logs.filter(({ level }) => level === "error")).toEqual([]);
  });
});
