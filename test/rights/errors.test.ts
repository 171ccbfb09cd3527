import { afterAll, describe, expect, test } from "vitest";
import { serveDatabase, startGateway } from "../support/gateway.js";

// The rule is costly, so that the database would rather test a caller's filter first.
const rule = "count((select Reader filter .name like '%')) > 0 and exists (select .readers filter .name like 'a%')";
const types = {
  Note: { select: { where: rule } },
  Reader: { select: true },
  Shelf: { select: true },
  Folder: { select: true },
  Label: { select: true },
  Purse: {
    select: { fields: ["owner", "coins"], mask: { coins: ".owner = 'ann'" } },
    update: { fields: ["coins", "pin"] },
  },
};

const gateway = await startGateway(
  `module default {
    type Reader { required name: str; }
    type Note { required title: str; required pages: int32; multi readers: Reader; share := 1 / .pages; }
    type Shelf { multi notes: Note; }
    type Folder { required name: str; access policy shown allow select using (.name != 'secret'); access policy add allow insert; }
    type Label { required text: str; required folder: Folder; }
    type Purse { required owner: str; coins: int32 { constraint min_value(0); } pin: int32; }
  }`,
  `insert Reader { name := 'ann' };
   insert Note { title := 'open', pages := 1, readers := Reader };
   insert Note { title := 'secret', pages := 0 };
   insert Shelf { notes := Note };
   for owner in {'ann', 'bob'} union (insert Purse { owner := owner, coins := if owner = 'ann' then 9 else 2, pin := 1 });
   insert Label { text := 'a', folder := (insert Folder { name := 'open' }) };
   insert Label { text := 'b', folder := (insert Folder { name := 'secret' }) };`,
  { config: { auth: { roles: { anonymous: { types } } } }, development: false },
);
const asAdmin = await serveDatabase(gateway.database);
afterAll(() => asAdmin.close().then(gateway.close));

test.each([
  '{ Note(filter: {title: {eq: $title, matches: "("}}) { id } }',
  '{ Note(filter: {title: {eq: $title}, not: {title: {matches: "("}}}) { id } }',
  "{ Note(filter: {title: {eq: $title}, share: {gt: 0}}) { id } }",
  "{ Shelf(filter: {notes: {title: {eq: $title}, share: {gt: 0}}}) { id } }",
  '{ Shelf { notes_aggregate(filter: {title: {eq: $title, matches: "("}}) { count } } }',
])("no error tells a hidden row from a missing one in %s", async (selection) => {
  const answer = async (title) => {
    const { data, code } = await gateway.graphql(`query($title: String) ${selection}`, { title });
    return { data, code };
  };
  expect(await answer("secret")).toEqual(await answer("missing"));
});

test("narrowing a selected link does not change a rule that goes through it", async () => {
  const { data } = await gateway.graphql("{ Note { title readers(first: 0) { name } } }");
  expect(data).toEqual({ Note: [{ title: "open", readers: [] }] });
});

test("a computed property that would fail on a hidden row fails no list, order or page", async () => {
  const query = `query($after: String) {
    Note(filter: {share: {gt: 0}}) { title }
    page: Note_connection(order: {share: {dir: ASC}}, after: $after) { nodes { title } pageInfo { endCursor } } }`;
  const { data } = await gateway.graphql(query);
  expect(data.Note).toEqual([{ title: "open" }]);
  expect((await gateway.graphql(query, { after: data.page.pageInfo.endCursor })).data.page.nodes).toEqual([]);
});

test("an operation on a masked value leaves it alone, and so cannot fail by it", async () => {
  const { error } = await gateway.graphql("mutation { update_Purse(data: {coins: {decrement: 5}}) { id } }");
  expect(error).toBeUndefined();
  expect(JSON.parse(await gateway.database.queryJSON("select Purse { owner, coins } order by .owner"))).toEqual([
    { owner: "ann", coins: 4 },
    { owner: "bob", coins: 2 },
  ]);
});

test("a field that cannot be read has no operation on its old value", async () => {
  const { data } = await gateway.graphql('{ __type(name: "UpdateOp_pin_Purse") { inputFields { name } } }');
  expect(data.__type.inputFields).toEqual([{ name: "set" }, { name: "clear" }]);
});

describe("a required link whose target an access policy hides", () => {
  test.each([
    ["a role", gateway],
    ["admin", asAdmin],
  ])("is null for %s, and does not fail the list", async (_, served) => {
    const { body } = await served.graphql(`{
      Label(order: {text: {dir: ASC}}) { folder { name } }
      lost: Label(filter: {folder: {exists: false}}) { text }
      sorted: Label(order: {folder: {name: {dir: ASC, nulls: BIGGEST}}}) { text } }`);
    expect(body.data).toEqual({
      Label: [{ folder: { name: "open" } }, { folder: null }],
      lost: [{ text: "b" }],
      sorted: [{ text: "a" }, { text: "b" }],
    });
  });

  test("keeps Gel's type for admin, and is nullable for a role", async () => {
    const typeOfFolder = async (served) => {
      const { data } = await served.graphql('{ __type(name: "Label") { fields { name type { kind } } } }');
      return data.__type.fields.find(({ name }) => name === "folder").type.kind;
    };
    expect([await typeOfFolder(asAdmin), await typeOfFolder(gateway)]).toEqual(["NON_NULL", "INTERFACE"]);
  });

  test("is an error that says so for admin under standard execution", async () => {
    const { code, error } = await asAdmin.graphql("{ __schema { __typename } Label { folder { name } } }");
    expect([code, error.message]).toEqual(["CARDINALITY_VIOLATION", expect.stringContaining("access policy")]);
  });
});
