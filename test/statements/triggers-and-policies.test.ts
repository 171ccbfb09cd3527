// How access policies and triggers see a statement's own writes. With GEL_DSN set, Gel gives the same answers.
import { beforeAll, describe, expect, it } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";
import { undone } from "./undone.js";

const SCHEMA = `
  type Log { required text: str; }
  type Page {
    draft: bool;
    access policy written allow insert, update;
    access policy shown allow select using (not (.draft ?? false) and not any(.<pages[is Book].withdrawn));
  }
  type Book {
    withdrawn: bool;
    multi pages: Page;
    trigger counted after update for each do (insert Log {
      text := <str>count(__old__.pages) ++ ' ' ++ <str>count(__new__.pages) ++ ' ' ++ <str>count(Book.pages)
    });
  }
  type Seal {
    mark: int64;
    trigger in_shape after insert for all do (__new__ { checked := assert(.mark ?!= 1, message := 'in a shape') });
    trigger in_tuple after insert for each do ((0, assert(__new__.mark ?!= 2, message := 'in a tuple')));
  }
  type Stamp {
    mark: int64;
    trigger batch after insert, update for all do (insert Log { text := <str>count(__new__) });
  }`;

const SEED = "insert Book { pages := (insert Page) }; insert Stamp; delete Log;";

let database: Database;
beforeAll(async () => {
  database = await createDatabase(SCHEMA, SEED);
});

describe("a path from a written object", () => {
  it("finds what the statement wrote, though a policy will hide it", async () => {
    const query = "select (insert Book { pages := (insert Page { draft := true }) }) { pages: { draft } }";
    expect(await undone(database, query)).toEqual([{ pages: [{ draft: true }] }]);
  });

  it("has the other objects judged as they were before", async () => {
    expect(await undone(database, "select count((update Book set { withdrawn := true }).pages)")).toEqual([1]);
  });
});

describe("a trigger", () => {
  it("has a type's objects judged after the write, and those of __old__ and __new__ before it", async () => {
    expect(await undone(database, "update Book set { withdrawn := true }", "select Log.text")).toEqual(["1 1 0"]);
  });

  it.each([
    [1, "in a shape"],
    [2, "in a tuple"],
  ])("evaluates its whole result: %i fails an assertion %s", async (mark, message) => {
    await expect(undone(database, `insert Seal { mark := ${mark} }`)).rejects.toThrow(message);
  });

  it("for all fires once for all its kinds of write", async () => {
    const both = "select {(insert Stamp), (update Stamp set { mark := 1 })}";
    expect(await undone(database, both, "select Log.text")).toEqual(["2"]);
  });
});
