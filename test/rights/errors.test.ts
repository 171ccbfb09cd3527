import { afterAll, expect, test } from "vitest";
import { startGateway } from "../support/gateway.js";

// The rule is costly, so that the database would rather test a caller's filter first.
const rule = "count((select Reader filter .name like '%')) > 0 and exists (select .readers filter .name like 'a%')";
const types = {
  Note: { select: { where: rule } },
  Reader: { select: true },
  Shelf: { select: true },
  Folder: { select: true },
  Label: { select: true },
};

const gateway = await startGateway(
  `module default {
    type Reader { required name: str; }
    type Note { required title: str; required pages: int32; multi readers: Reader; share := 1 / .pages; }
    type Shelf { multi notes: Note; }
    type Folder { required name: str; access policy shown allow select using (.name != 'secret'); access policy add allow insert; }
    type Label { required text: str; required folder: Folder; }
  }`,
  `insert Reader { name := 'ann' };
   insert Note { title := 'open', pages := 1, readers := Reader };
   insert Note { title := 'secret', pages := 0 };
   insert Shelf { notes := Note };
   insert Label { text := 'a', folder := (insert Folder { name := 'open' }) };
   insert Label { text := 'b', folder := (insert Folder { name := 'secret' }) };`,
  { config: { auth: { roles: { anonymous: { types } } } }, development: false },
);
afterAll(() => gateway.close());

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

test("a required link whose target an access policy hides is null, and does not fail the list", async () => {
  const { body } = await gateway.graphql(`{
    Label(order: {text: {dir: ASC}}) { folder { name } }
    lost: Label(filter: {folder: {exists: false}}) { text } }`);
  expect(body).toEqual({ data: { Label: [{ folder: { name: "open" } }, { folder: null }], lost: [{ text: "b" }] } });
});
