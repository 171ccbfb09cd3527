import { auditServer } from "graphql-http";
import { describe, expect, test } from "vitest";
import { createDatabase } from "../support/database.js";
import { library } from "./support.js";

const { serve } = await library();
const api = await serve();

describe("GraphQL over HTTP", () => {
  test.each([
    ["a variable of the wrong type", { query: "query ($n: Int) { Book(first: $n) { id } }", variables: { n: "many" } }],
    ["a malformed argument", { query: "{ Book(first: -1) { id } }" }],
  ])("answers %s with 400 as application/graphql-response+json, and otherwise with 200", async (_, body) => {
    const statuses = { "application/graphql-response+json": 400, "application/json": 200, "text/event-stream": 200 };
    for (const [accept, status] of Object.entries(statuses)) {
      const reply = await api.send("POST", "/graphql", body, { accept });
      expect(reply.status, accept).toBe(status);
      expect(reply.text).not.toContain('"http"');
    }
  });

  test("passes the whole audit of graphql-http", async () => {
    const results = await auditServer({ url: api.url });
    expect(results.length).toBeGreaterThan(50);
    expect(results.filter(({ status }) => status !== "ok").map(({ name }) => name)).toEqual([]);
  });

  test("answers a batch in order, each operation for itself", async () => {
    const batch = [{ query: "{ Author { name } }" }, { query: "{ nothing }" }, { query: "{ __typename }" }];
    const [first, second, third] = (await api.send("POST", "/graphql", batch)).body;
    expect(first).toEqual({ data: { Author: [{ name: "Austen" }] } });
    expect(second.errors[0].extensions).toEqual({ code: "GRAPHQL_VALIDATION_FAILED" });
    expect(third).toEqual({ data: { __typename: "Query" } });
  });

  test("takes a bare document as application/graphql", async () => {
    const { data } = await api.send("POST", "/graphql", "{ Author { name } }", {
      "content-type": "application/graphql",
    });
    expect(data).toEqual({ Author: [{ name: "Austen" }] });
  });

  test("keeps every digit of the numbers in variables, by POST and by GET", async () => {
    const numbers = '"copies":9007199254740993,"price":123456789012345678901234567890.123456789';
    const insert = `mutation ($copies: Int64, $price: Decimal) {
      insert_Book(data: [{title: "Large", copies: $copies, price: $price}]) { copies price } }`;
    const written = await api.send("POST", "/graphql", `{"query":${JSON.stringify(insert)},"variables":{${numbers}}}`);
    expect(written.text.replaceAll(" ", "")).toContain(numbers);
    const query = "query ($n: Int64) { Book(filter: {copies: {eq: $n}}) { title } }";
    const find = (n: string) => api.send("GET", `/graphql?${new URLSearchParams({ query, variables: `{"n":${n}}` })}`);
    expect((await find("9007199254740993")).data.Book).toEqual([{ title: "Large" }]);
    expect((await find("9007199254740992")).data.Book).toEqual([]);
  });

  test("answers at Gel's address for the branch main, and for no other", async () => {
    const query = { query: "{ __typename }" };
    expect((await api.send("POST", "/branch/main/graphql", query)).data).toEqual({ __typename: "Query" });
    expect((await api.send("POST", "/branch/other/graphql", query)).status).toBe(404);
    expect((await api.send("POST", "/elsewhere/graphql", query)).code).toBe("NOT_FOUND");
  });

  test("says that it lives and is ready", async () => {
    expect((await api.send("GET", "/healthz")).status).toBe(200);
    expect((await api.send("GET", "/readyz")).status).toBe(200);
  });
});

describe("error codes", () => {
  test.each([
    ["GRAPHQL_PARSE_FAILED", { query: "{ Book {" }],
    ["GRAPHQL_VALIDATION_FAILED", { query: "{ Book { titel } }" }],
    ["OPERATION_RESOLUTION_FAILURE", { query: "query A { __typename } query B { __typename }" }],
    ["BAD_USER_INPUT", { query: "query ($n: Int) { Book(first: $n) { id } }", variables: { n: "many" } }],
    ["BAD_REQUEST", "{ not json"],
    ["BAD_REQUEST", "[1]"],
    ["BAD_REQUEST", { query: 7 }],
    ["BAD_REQUEST", { query: "{ __typename }", variables: [] }],
    ["DIVISION_BY_ZERO", { query: "{ Mirror { broken } }" }],
  ])("%s for %j", async (code, payload) => {
    expect((await api.send("POST", "/graphql", payload)).code).toBe(code);
  });

  test("a broken constraint names its type and field", async () => {
    const { error } = await api.graphql('mutation { insert_Author(data: [{name: "Austen"}]) { id } }');
    expect(error.extensions).toEqual({ code: "CONSTRAINT_VIOLATION", type: "Author", field: "name" });
  });
});

describe("globals from admin", () => {
  const query = "{ Mirror { viewer teams shelf } }";

  test("come as globals or as variables.__globals__, for that request alone", async () => {
    const globals = { viewer: "Ada", "default::teams": ["a", "b"], shelf: null };
    const seen = [{ viewer: "Ada", teams: ["a", "b"], shelf: null }];
    expect((await api.send("POST", "/graphql", { query, globals })).data.Mirror).toEqual(seen);
    expect((await api.graphql(query, { __globals__: globals })).data.Mirror).toEqual(seen);
    expect((await api.graphql(query)).data.Mirror).toEqual([{ viewer: null, teams: null, shelf: "front" }]);
  });

  test("may have a scalar type of the schema's own", async () => {
    const sdl = "scalar type Blob extending bytes; global blob: Blob; type Box { text := to_str(<bytes>global blob) }";
    const own = await serve({}, await createDatabase(sdl, "insert Box"));
    expect((await own.graphql("{ Box { text } }", { __globals__: { blob: "aGk=" } })).data.Box).toEqual([
      { text: "hi" },
    ]);
  });

  test("are refused by name where a value is malformed", async () => {
    expect(await api.graphql(query, { __globals__: { viewer_id: "7" } })).toMatchObject({
      status: 200,
      code: "BAD_USER_INPUT",
      error: { message: expect.stringContaining("global viewer_id") },
    });
  });

  test("must match when given both ways, and must exist", async () => {
    const both = { query, globals: { viewer: "Ada" }, variables: { __globals__: { viewer: "Bo" } } };
    expect((await api.send("POST", "/graphql", both)).status).toBe(400);
    expect((await api.graphql(query, { __globals__: { nobody: 1 } })).error.message).toContain("nobody");
  });
});

describe("EdgeQL over HTTP", () => {
  const edgeql = (payload: unknown) => api.send("POST", "/branch/main/edgeql", payload);

  test("takes variables and globals, with every digit", async () => {
    const query = "select (<int64>$n, <json>$j, global viewer)";
    const { text } = await edgeql(
      `{"query":"${query}","variables":{"n":9007199254740993,"j":[0.10000000000000000001]},"globals":{"viewer":"Ada"}}`,
    );
    expect(text.replaceAll(" ", "")).toBe('{"data":[[9007199254740993,[0.10000000000000000001],"Ada"]]}');
  });

  test("takes multiranges and bytes", async () => {
    const query = "select (contains(<multirange<int64>>$spans, 2), to_str(<bytes>$data))";
    const variables = { spans: [{ lower: 1, upper: 3 }], data: "aGk=" };
    expect((await edgeql({ query, variables })).data).toEqual([[true, "hi"]]);
  });

  test.each([
    ["bytes", "not base64!"],
    ["range<int64>", { lowr: 1 }],
  ])("refuses a malformed %s, and names its parameter", async (type, value) => {
    const { body } = await edgeql({ query: `select <${type}>$value`, variables: { value } });
    expect(body.error).toMatchObject({ type: "InvalidArgumentError", message: expect.stringContaining("$value") });
  });

  test("gives an error in Gel's form", async () => {
    expect((await edgeql({ query: "select Nothing" })).body.error).toMatchObject({ type: "InvalidReferenceError" });
  });

  test("reads over GET, and does not write", async () => {
    const get = (query: string) => api.send("GET", `/branch/main/edgeql?${new URLSearchParams({ query })}`);
    expect((await get("delete Mirror")).status).toBe(405);
    expect((await get("delete Mirror; select 1")).status).toBe(405);
    expect((await get("select count(Mirror)")).data).toEqual([1]);
  });
});

describe("users' plugins", () => {
  test("see the request, and can read and change a result that would have passed through", async () => {
    const plugin = {
      onExecute: ({ args }) => ({
        onExecuteDone({ result, setResult }) {
          result.data.Author[0].name += "!";
          setResult({ ...result, extensions: { agent: args.contextValue.request.headers.get("x-agent") } });
        },
      }),
    };
    const plugged = await serve({ config: { plugins: [plugin] } });
    const { body } = await plugged.graphql("{ Author { name } }", undefined, { "x-agent": "test" });
    expect(body).toEqual({ data: { Author: [{ name: "Austen!" }] }, extensions: { agent: "test" } });
  });
});
