// What a statement sees of its own writes. With GEL_DSN set, Gel gives the same answers.
import { beforeAll, describe, expect, it } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";
import { undone } from "./undone.js";

const SCHEMA = `
  type Tag { required name: str { constraint exclusive; } }
  type Post {
    required title: str;
    views: int64;
    multi words: str;
    multi tags: Tag { weight: int64; note: str; }
    lead: Tag;
  }
  type Shelf {
    edits: int64 { rewrite update using ((.edits ?? 0) + 1); }
    multi stars: Tag { rank: int64 { default := 1; } note: str; }
  }`;

const SEED = `
  insert Post { title := 'old', views := 1, words := {'a', 'a', 'b'}, tags := (insert Tag { name := 'x', @weight := 7, @note := 'n' }) };
  insert Shelf { stars := Tag { @rank := 5, @note := 'n' } };`;

const CASES: [string, string, unknown][] = [
  [
    "a type's name sees the snapshot from before",
    "select (insert Post { title := 'new' }) { title, others := count(detached Post) }",
    [{ title: "new", others: 1 }],
  ],
  [
    "a written object sees its new values, beside the old ones",
    "with updated := (update Post set { views := .views + 1 }) select (updated.views, (detached Post).views)",
    [[2, 1]],
  ],
  [
    "a path from a written object sees nested writes, and back",
    "select (insert Post { title := 'new', lead := (insert Tag { name := 'y' }) }).lead.<lead[is Post].title",
    ["new"],
  ],
  ["a deleted object still has its links", "select (delete Post).tags.name", ["x"]],
  [
    "each turn of a loop gets its own nested objects",
    `select (for n in {'1', '2'} union (insert Post {
      title := n, tags := (for m in {'a', 'b'} union (insert Tag { name := n ++ m, @weight := <int64>n }))
    })) { title, tags: { name, @weight } order by .name } order by .title`,
    [1, 2].map((n) => ({ title: `${n}`, tags: ["a", "b"].map((m) => ({ name: `${n}${m}`, "@weight": n })) })),
  ],
  [
    "only the branch that is taken writes",
    `select (for n in {'x', 'y'} union ((select Tag filter .name = n) ?? (insert Tag { name := n }))) { name } order by .name`,
    [{ name: "x" }, { name: "y" }],
  ],
  [
    "a conflict leaves out the nested writes",
    "with tag := (insert Tag { name := 'x' } unless conflict) select count((for t in tag union (insert Post { title := t.name })))",
    [0],
  ],
  [
    "subtracting a value removes one copy",
    "with words := (update Post set { words -= 'a' }).words select words order by words",
    ["a", "b"],
  ],
  [
    "replacing targets without link properties keeps those that they have",
    "select (update Post set { tags := detached Tag }) { tags: { @weight } }",
    [{ tags: [{ "@weight": 7 }] }],
  ],
  [
    "replacing targets with one link property clears the others",
    "select (update Post set { tags := .tags { @weight := 1 } }) { tags: { @weight, @note } }",
    [{ tags: [{ "@weight": 1, "@note": null }] }],
  ],
  [
    "replacing targets clears their link properties if the type has a rewrite",
    "select (update Shelf set { stars := detached Tag }) { stars: { @rank, @note } }",
    [{ stars: [{ "@rank": 1, "@note": null }] }],
  ],
  [
    "adding a linked target again keeps its link properties",
    "select (update Shelf set { stars += detached Tag }) { stars: { @rank, @note } }",
    [{ stars: [{ "@rank": 5, "@note": "n" }] }],
  ],
  [
    "each turn of a loop finds or makes the target of a single link",
    `select (for n in {'x', 'y'} union (insert Post {
      title := n, lead := (select Tag filter .name = n) ?? (insert Tag { name := n })
    })) { lead: { name } } order by .title`,
    [{ lead: { name: "x" } }, { lead: { name: "y" } }],
  ],
];

describe("a statement that writes", () => {
  let database: Database;
  beforeAll(async () => {
    database = await createDatabase(SCHEMA, SEED);
  });

  it.each(CASES)("%s", async (_, query, expected) => {
    expect(await undone(database, query)).toEqual(expected);
  });
});
