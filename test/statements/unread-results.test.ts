// With GEL_DSN set, Gel gives the same answers.
import { beforeAll, describe, expect, it } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";

describe("an assertion in a result that nobody reads", () => {
  let database: Database;
  beforeAll(async () => {
    database = await createDatabase("type Item { size: int64; }", "insert Item { size := 1 };");
  });

  it.each([
    "select (1, assert(not exists Item))",
    "select Item { checked := assert(.size ?= 2) }",
    "select { checked := assert(not exists Item) }; select 1",
    "select count((1, assert(not exists Item)))",
  ])("still fails: %s", async (script) => {
    await expect(database.execute(script)).rejects.toThrow(/assertion failed/);
  });
});
