import { beforeAll, describe, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";
import { failure, query, rehearse } from "./outcome.js";

const SCHEMA = `
  using future simple_scoping;
  abstract type Thing { required name: str; }
  type Box extending Thing;
  type Bag extending Thing;
  type Keeper { box: Box; multi things: Thing; }
  type Patient { box: Box { on target delete deferred restrict; } multi things: Thing { on target delete deferred restrict; } }
  type Admirer { thing: Thing { on target delete allow; note: str; } multi things: Thing { on target delete allow; } }
  type Needy { required multi things: Thing { on target delete allow; } }
  type Label { thing: Thing { on target delete delete source; } multi things: Thing { on target delete delete source; } }
  type Owner { thing: Thing { on source delete delete target; } multi things: Thing { on source delete delete target; } }
  abstract type Sharer { multi things: Thing { on source delete delete target if orphan; } }
  type Left extending Sharer;
  type Right extending Sharer;
  type Node { required n: int64; parent: Node { on target delete delete source; } multi tags: str; }`;

let database: Database;
beforeAll(async () => {
  database = await createDatabase(SCHEMA, "insert Box { name := 'box' }; insert Bag { name := 'bag' };");
});

const BOX = "assert_single(Box)";
const prohibited = {
  name: "ConstraintViolationError",
  message: expect.stringMatching(/^deletion of default::\w+ \([0-9a-f-]{36}\) is prohibited by link target policy$/),
};

async function resultOf(script: string) {
  let result: unknown;
  await rehearse(database, async (transaction) => {
    result = await query(transaction, script);
  });
  return result;
}

describe("restrict", () => {
  test.each([`box := ${BOX}`, "things := Thing"])("keeps the target of %s", async (link) => {
    expect(await failure(resultOf(`insert Keeper { ${link} }; delete Box`))).toMatchObject(prohibited);
  });

  test.each(["{Keeper, Thing}", "{Thing, Keeper}"])("lets source and target go together, as %s", async (both) => {
    const script = `insert Keeper { box := ${BOX}, things := Thing }; delete ${both}; select count(Thing)`;
    expect(await resultOf(script)).toEqual([0]);
  });

  test.each([`box := ${BOX}`, "things := Box"])("waits for the commit when %s is deferred", async (link) => {
    expect(await resultOf(`insert Patient { ${link} }; delete Box; select count(Box)`)).toEqual([0]);
    expect(await failure(database.execute(`insert Patient { ${link} }; delete Box`))).toMatchObject(prohibited);
    await database.execute(`insert Patient { ${link} }; delete Box; delete Patient; insert Box { name := 'box' }`);
  });
});

test("allow unsets the link, and its properties with it", async () => {
  const script = `insert Admirer { thing := ${BOX} { @note := 'n' }, things := Thing }; delete Box;
    select Admirer { thing, things: { name } }`;
  expect(await resultOf(script)).toEqual([{ thing: null, things: [{ name: "bag" }] }]);
});

test("allow leaves a required link at least one target", async () => {
  expect(await resultOf("insert Needy { things := Thing }; delete Box; select Needy.things.name")).toEqual(["bag"]);
  expect(await failure(resultOf("insert Needy { things := Thing }; delete Thing"))).toMatchObject({
    name: "MissingRequiredError",
    field: "things",
  });
});

test("delete source follows single and multi links", async () => {
  const script = `insert Label { thing := ${BOX} }; insert Label { things := Thing }; insert Label { things := Bag };
    delete Box; select count(Label)`;
  expect(await resultOf(script)).toEqual([1]);
});

test("delete source follows a chain", async () => {
  const link = (n: number) =>
    `insert Node { n := ${n}, tags := 't', parent := assert_single((select detached Node filter .n = ${n - 1})) };`;
  const script = `${[1, 2, 3, 4].map(link).join("")} delete Node filter .n = 2; select Node.n`;
  expect(await resultOf(script)).toEqual([1]);
});

test("delete target follows single and multi links, and then the targets' own policies", async () => {
  const script = `insert Owner { thing := ${BOX}, things := Bag }; insert Label { things := Bag }; delete Owner;
    select (count(Thing), count(Label))`;
  expect(await resultOf(script)).toEqual([[0, 0]]);
});

test("delete target if orphan spares what a sibling type still has", async () => {
  const shared = "insert Left { things := Thing }; insert Right { things := Bag };";
  expect(await resultOf(`${shared} delete Left; select Thing.name`)).toEqual(["bag"]);
  expect(await resultOf(`${shared} delete Sharer; select Thing.name`)).toEqual([]);
});
