import { execute, extendSchema, parse } from "graphql";
import { afterAll, describe, expect, test } from "vitest";
import { Api } from "../../resolvers/api.js";
import { startGateway } from "../support/gateway.js";

const schema = `module default {
  scalar type State extending enum<'to-do', 'to_do', 'N/A', 'true', 'done'>;
  abstract type Pet { required name: str { constraint exclusive; } }
  type Cat extending Pet { flag: bool; friend: Pet; }
  type Dog extending Pet { flag: bool; friend: Pet; size: int32; }
  type Puppy extending Dog { multi toys: Toy { state: State; } }
  type Toy { required name: str; state: State; states: array<State>; }
  type Box { required name: str; multi holds: Cat | Toy; }
  type Blank;
  type Gate { \`and\`: str; \`exists\`: bool; \`odd name\`: str; a__b: str; }
  global favourite := (select Pet { loud := str_upper(.name) } filter .name = 'tom');
}
module zoo { module north { type Pen { required number: int32; } } }`;

const seed = `
  insert Cat { name := 'tom', flag := true };
  insert Dog { name := 'rex', flag := false, size := 3, friend := (select Cat limit 1) };
  insert Toy { name := 'ball', state := <State>'to-do', states := <array<State>>['N/A', 'true', 'to_do'] };
  insert Puppy { name := 'pip', toys := (select Toy { @state := <State>'N/A' }) };
  insert Box { name := 'big', holds := Cat union Toy };
  insert Blank;
  insert Gate { \`and\` := 'x', \`exists\` := true, \`odd name\` := 'y', a__b := 'z' };
  insert zoo::north::Pen { number := 1 };
`;

const gateway = await startGateway(schema, seed);
const first = await gateway.graphql("{ Cat { name } }");
afterAll(() => gateway.close());

const BY_NAME = "(order: {name: {dir: ASC}})";

test("the first request after the start is answered", () => {
  expect(first.body).toEqual({ data: { Cat: [{ name: "tom" }] } });
});

/** A field of introspection sends an operation through standard execution. */
describe.each([
  ["passed through", ""],
  ["under standard execution", "__schema { __typename }"],
])("an answer %s", (_, extra) => {
  /** As text, so that the order of keys counts. */
  async function expectAnswer(selection, expected) {
    const { data, error } = await gateway.graphql(`{ ${selection} ${extra} }`);
    expect(error).toBeUndefined();
    const { __schema, ...rest } = data;
    expect(JSON.stringify(rest)).toBe(JSON.stringify(expected));
  }

  test("has each sibling's own value of a field that both declare", () =>
    expectAnswer(`Pet${BY_NAME} { ... on Cat { flag } name ... on Dog { flag friend { name } } }`, {
      Pet: [
        { name: "pip", flag: null, friend: null },
        { name: "rex", flag: false, friend: { name: "tom" } },
        { flag: true, name: "tom" },
      ],
    }));

  test("lets fragments on object types give one key different fields", () =>
    expectAnswer(
      `Pet${BY_NAME} { __typename ... on Puppy_Type { x: size } ... on Dog_Type { x: size } ... on Cat_Type { y: name } }`,
      {
        Pet: [
          { __typename: "Puppy_Type", x: null },
          { __typename: "Dog_Type", x: 3 },
          { __typename: "Cat_Type", y: "tom" },
        ],
      },
    ));

  test("merges the selections of a link that is selected twice", () =>
    expectAnswer('Dog_one(name: "rex") { friend { name } ... on Pet { ... on Dog { friend { __typename } } } }', {
      Dog_one: { friend: { name: "tom", __typename: "Cat_Type" } },
    }));

  test("follows a link to a union", () =>
    expectAnswer(`Box { holds${BY_NAME} { name ... on Cat { flag } } }`, {
      Box: [{ holds: [{ name: "ball" }, { name: "tom", flag: true }] }],
    }));

  test("serves a type with no fields, a nested module and an object-valued global", () =>
    expectAnswer("Blank { __typename } zoo__north__Pen { number } favourite { __typename loud }", {
      Blank: [{ __typename: "Blank_Type" }],
      zoo__north__Pen: [{ number: 1 }],
      favourite: [{ __typename: "favourite", loud: "TOM" }],
    }));

  test("respells the labels that GraphQL forbids, wherever they appear", () =>
    expectAnswer(
      `Toy(filter: {state: {in: [to_do_]}}) { state states } Toy_groups(by: [state]) { key { state } max { state } }
       Puppy { toys_connection(edge_filter: {state: {eq: N_A}}) { edges { state } } }`,
      {
        Toy: [{ state: "to_do_", states: ["N_A", "true_", "to_do"] }],
        Toy_groups: [{ key: { state: "to_do_" }, max: { state: "to_do_" } }],
        Puppy: [{ toys_connection: { edges: [{ state: "N_A" }] } }],
      },
    ));

  test("keeps fields that are named like operators, and respells the operators", () =>
    expectAnswer('Gate(filter: {and_: [{and: {eq: "x"}}, {exists: {eq: true}}]}) { and exists odd_name a__b }', {
      Gate: [{ and: "x", exists: true, odd_name: "y", a__b: "z" }],
    }));

  test("has aliases that are named like other fields, or like nothing that EdgeQL allows", () =>
    expectAnswer(
      'id: Dog(filter: {name: {eq: "rex"}}) { id: name name: size select: flag __type__: name _0: size __proto__: name }',
      {
        id: [JSON.parse('{"id":"rex","name":3,"select":false,"__type__":"rex","_0":3,"__proto__":"rex"}')],
      },
    ));

  test("keeps 300 fields in order, and long aliases apart", () => {
    const keys = [...Array.from({ length: 300 }, (_, index) => `f${(index * 7) % 300}`), `${"x".repeat(79)}a`];
    const other = `${"x".repeat(79)}b`;
    return expectAnswer(`Cat { ${keys.map((key) => `${key}: name`)} ${other}: flag }`, {
      Cat: [{ ...Object.fromEntries(keys.map((key) => [key, "tom"])), [other]: true }],
    });
  });

  test("is an object of nulls where only unset fields are selected, and empty where all are skipped", () =>
    expectAnswer("Puppy { flag size } Cat { name @skip(if: true) }", {
      Puppy: [{ flag: null, size: null }],
      Cat: [{}],
    }));
});

describe("the database", async () => {
  let statements = [];
  const { database } = gateway;
  const db = {
    execute: () => Promise.reject(new Error("reads do not write")),
    queryJSON(text, args) {
      statements.push(text);
      return database.queryJSON(text, args);
    },
  };
  const extend = (generated) => {
    const extended = extendSchema(
      generated,
      parse("extend type Query { pets(ids: [ID!]!): [Pet] } extend type Dog_Type { label: String }"),
    );
    extended.getQueryType().getFields().pets.resolve = (_, { ids }, { loaders }) => loaders.Pet.loadMany(ids);
    extended.getType("Dog_Type").getFields().label.resolve = (dog) => `${dog.name} (${dog.size})`;
    return extended;
  };
  const api = new Api({ catalog: await database.catalog(), extend });

  async function run(document, variables?) {
    statements = [];
    const { data, errors } = await api.execute({ document, variables, db });
    expect(errors).toBeUndefined();
    return JSON.parse(data);
  }

  const MANY =
    "Dog { friend { name } } Box { holds { name } } Pet_aggregate { count } Toy_connection { nodes { name } }";

  test.each([MANY, `${MANY} __schema { __typename }`])("gets one statement for { %s }", async (fields) => {
    expect((await run(parse(`{ ${fields} }`))).Pet_aggregate).toEqual({ count: 3 });
    expect(statements).toHaveLength(1);
  });

  test("gets the same text for any values, and none of them in it", async () => {
    const document = parse(
      'query($name: String) { Pet(filter: {name: {eq: $name, neq: "a literal"}}, first: 77) { name } }',
    );
    expect(await run(document, { name: "rex" })).toEqual({ Pet: [{ name: "rex" }] });
    const [text] = statements;
    expect(await run(document, { name: "' or true or '" })).toEqual({ Pet: [] });
    expect(statements).toEqual([text]);
    expect(text).not.toMatch(/rex|literal|77/);
  });

  test("gets one statement a tick for the objects that a user's resolver loads", async () => {
    const ids = JSON.parse(await gateway.database.queryJSON("select (select Pet order by .name).id"));
    const document = parse("query($ids: [ID!]!) { pets(ids: $ids) { name ... on Dog { friend { name } } } }");
    const { pets } = await run(document, { ids: [...ids, "00000000-0000-4000-8000-000000000000"] });
    expect(pets).toEqual(
      expect.arrayContaining([
        { name: "pip", friend: null },
        { name: "rex", friend: { name: "tom" } },
        { name: "tom" },
        null,
      ]),
    );
    expect(statements).toHaveLength(2);
  });

  test("gives a user's field the stored properties of its parent in the same statement", async () => {
    const { Dog_one } = await run(parse('{ Dog_one(name: "rex") { ... on Dog_Type { label } } }'));
    expect(Dog_one).toEqual({ label: "rex (3)" });
    expect(statements).toHaveLength(1);
  });

  test("is asked in the written order by another server, which must keep it", async () => {
    const document = parse("query($order: OrderDog) { Dog(order: $order) { name } }");
    const variableValues = { order: { size: { dir: "DESC" }, name: { dir: "ASC" } } };
    const answer = (contextValue) => execute({ schema: api.schema, document, variableValues, contextValue });
    expect(await answer({ db, params: { variables: variableValues } })).toEqual({
      data: { Dog: [{ name: "rex" }, { name: "pip" }] },
    });
    expect((await answer({ db })).errors[0].message).toMatch(/order of its keys is lost/);
  });
});

test("fragments that multiply with each level of subtypes are refused", async () => {
  const level = (depth) => `fragment F${depth} on Dog {
    friend { ...F${depth + 1} } ... on Puppy_Type { friend { id } } ... on Dog_Type { friend { name } } }`;
  const fragments = Array.from({ length: 17 }, (_, depth) => level(depth)).join("\n");
  const { code, error } = await gateway.graphql(`{ Dog { ...F0 } } ${fragments} fragment F17 on Dog { name }`);
  expect([code, error.message]).toEqual(["LIMIT_EXCEEDED", expect.stringContaining("subtypes")]);
});
