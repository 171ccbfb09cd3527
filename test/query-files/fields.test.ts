import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createDatabase } from "../support/database.js";
import { bearer, SECRET, serveDatabase } from "../support/gateway.js";
import { QUERIES, SCHEMA, SEED } from "./project.js";

const roles = {
  visitor: { fields: ["Query.plant_named"] },
  gardener: { extends: "visitor", fields: ["Mutation.sow"] },
};
const database = await createDatabase(SCHEMA, SEED);
let gateway: Awaited<ReturnType<typeof serveDatabase>>;
beforeAll(async () => {
  gateway = await serveDatabase(database, {
    operations: QUERIES,
    config: { auth: { jwt: { secret: SECRET }, roles } },
  });
});
afterAll(() => gateway.close());

test("a file's field is typed from its query", () => {
  const { schema } = gateway.gateway;
  const signatures = (type) =>
    Object.values(type.getFields()).map(
      ({ name, args, type }) => `${name}(${args.map((arg) => `${arg.name}: ${arg.type}`)}): ${type}`,
    );
  expect(signatures(schema.getQueryType())).toEqual(
    expect.arrayContaining([
      "tallest(count: Int): [tallest_Result!]!",
      "plant_named(name: String!): plant_named_Result",
      "bed_plan(names: [String!]!): [bed_plan_Result!]!",
      "sum(_0: Bigint!,_1: Int64!): Bigint!",
    ]),
  );
  expect(signatures(schema.getType("tallest_Result"))).toEqual([
    "name(): String!",
    "stage(): Stage",
    "height(): Decimal",
    "tags(): [String!]!",
  ]);
  expect(schema.getQueryType().getFields().tallest.description).toMatch(/^The tallest plants/);
  expect(Object.keys(schema.getMutationType().getFields())).toContain("sow");
});

test("its result is selected from like any type, in the query's order and with every digit", async () => {
  const { text } = await gateway.graphql(`
    { tallest(count: 2) { called: name ...Size } none: plant_named(name: "fig") { name } Bed { name } }
    fragment Size on tallest_Result { stage height }`);
  const plants =
    '{"called":"rose","stage":"in_flower","height":1.5},{"called":"pea","stage":"seed","height":0.100000000000000000000000000001}';
  expect(text).toBe(`{"data":{"tallest":[${plants}],"none":null,"Bed":[{"name":"south"}]}}`);
});

test("an optional parameter may be left out", async () => {
  expect((await gateway.graphql("{ tallest { name } }")).data.tallest).toHaveLength(3);
});

test("nested shapes and link properties are fields", async () => {
  const { data } = await gateway.graphql("query($n: [String!]!) { bed_plan(names: $n) { plants { name _row } } }", {
    n: ["south"],
  });
  expect(data).toEqual({ bed_plan: [{ plants: [{ name: "rose", _row: 2 }] }] });
});

test("arguments of every kind arrive whole", async () => {
  const { text, data } = await gateway.graphql(`{
    sum(_0: 100000000000000000000, _1: 9007199254740993)
    echo(days: ["2024-02-29"], pair: {n: 1, at: "PT2H"}, span: {lower: 1, upper: 3}, doc: {a: [9007199254740993]}, blob: "AAEC") {
      days pair span size digit doc
    }
  }`);
  expect(text).toContain('"sum":100009007199254740993');
  expect(text).toContain('"doc":{"a":[9007199254740993]}');
  expect(data.echo).toMatchObject({
    days: ["2024-02-29"],
    pair: { n: 1, at: "PT2H" },
    span: { lower: 1, upper: 3 },
    size: 3,
    digit: true,
  });
});

test("a malformed argument is named", async () => {
  const { error } = await gateway.graphql('mutation { sow(name: "oak", at: "soon") { name } }');
  expect(error).toMatchObject({ message: expect.stringContaining("for at:"), extensions: { code: "INVALID_VALUE" } });
});

test("a query that writes shares the mutation's transaction", async () => {
  const failed = await gateway.graphql(
    'mutation { sow(name: "ivy") { name } insert_Bed(data: [{name: "south"}]) { name } }',
  );
  expect(failed.code).toBe("CONSTRAINT_VIOLATION");
  const { data } = await gateway.graphql(`mutation {
    sow(name: "ivy", stage: in_flower) { stage }
    delete_Plant(filter: {name: {eq: "ivy"}}) { name }
  }`);
  expect(data).toEqual({ sow: { stage: "in_flower" }, delete_Plant: [{ name: "ivy" }] });
});

test("a query that reads can be followed live", async () => {
  const response = await fetch(gateway.url, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "text/event-stream" },
    body: JSON.stringify({ query: 'subscription { plant_named(name: "yew") { tags } }' }),
  });
  const events = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const until = async (wanted: string) => {
    let seen = "";
    for (let chunk = await events.read(); !chunk.done; chunk = await events.read()) {
      seen += chunk.value;
      if (seen.includes(wanted)) break;
    }
    return seen;
  };
  expect(await until("tags")).toContain('{"plant_named":{"tags":[]}}');
  await database.execute("update Plant filter .name = 'yew' set { tags := 'old' }");
  expect(await until("tags")).toContain('{"plant_named":{"tags":["old"]}}');
  await events.cancel();
});

test("a role has only the fields that it is granted, and needs no right on their types", async () => {
  const ask = async (role: string, query: string) => gateway.graphql(query, {}, await bearer({ role }));
  const sow = 'mutation { sow(name: "pea") { name } }';
  expect((await ask("visitor", '{ plant_named(name: "yew") { name } }')).data).toEqual({
    plant_named: { name: "yew" },
  });
  expect((await ask("visitor", "{ tallest { name } }")).code).toBe("GRAPHQL_VALIDATION_FAILED");
  expect((await ask("visitor", "{ __schema { types { name } } }")).text).not.toMatch(/tallest|sow|Plant/);
  expect((await ask("visitor", sow)).code).toBe("GRAPHQL_VALIDATION_FAILED");
  expect((await ask("gardener", sow)).code).toBe("CONSTRAINT_VIOLATION");
});

describe("the start stops, naming the file and the line, for", () => {
  test.each([
    ["a faulty query", { "a.edgeql": "select Plant {\n  nmae\n}" }, /nmae[\s\S]*a\.edgeql:2:3/],
    ["a syntax error", { "a.edgeql": "\nselect (" }, /a\.edgeql:2:9/],
    [
      "two files with one name",
      { "a-b.edgeql": "select 1", "x/a_b.edgeql": "select 2" },
      /a-b\.edgeql:1:1[\s\S]*a_b\.edgeql:1:1/,
    ],
    [
      "a generated field's name",
      { "Plant.edgeql": "select 1" },
      /field Plant comes from the schema[\s\S]*Plant\.edgeql:1:1/,
    ],
  ])("%s", async (_, operations, message) => {
    await expect(serveDatabase(database, { operations })).rejects.toThrow(message);
  });
});
