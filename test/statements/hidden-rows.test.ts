import { beforeAll, describe, expect, it } from "vitest";
import type { Database } from "../../database/database.js";
import { createEmbeddedDatabase } from "../support/database.js";

const SCHEMA = `
  type Reader { required name: str; }
  type Report {
    required divisor: int64;
    multi readers: Reader;
    ratio := 10 // .divisor;
    access policy written allow insert;
    access policy shared allow select using (count(.readers) > 0);
  }
  type Folder { report: Report; }`;

const SEED = `
  insert Folder { report := (insert Report { divisor := 0 }) };
  insert Folder { report := (insert Report { divisor := 5, readers := (insert Reader { name := 'Ann' }) }) };`;

describe("a filter that would fail on an object that a policy hides", () => {
  let database: Database;
  beforeAll(async () => {
    database = await createEmbeddedDatabase(SCHEMA, SEED);
  });

  it.each([
    "select Report filter 10 // .divisor = 2",
    "select Report filter .divisor >= 0 and .ratio = 2",
    "select Report { half := 10 // .divisor } filter .half = 2",
    "select Folder filter .report.ratio = 2",
    "select Folder.report filter .ratio = 2",
  ])("is not run on it: %s", async (query) => {
    expect(await database.queryJSON(`select count((${query}))`)).toBe("[1]");
  });

  it("does fail once the object is visible", async () => {
    const unrestricted = database.withOptions({ config: { apply_access_policies: false } });
    await expect(unrestricted.queryJSON("select Report filter .ratio = 2")).rejects.toThrow(/division by zero/);
  });
});
