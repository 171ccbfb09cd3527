// What `unless conflict` gives way to. With GEL_DSN set, Gel gives the same answers.
import { ConstraintViolationError } from "gel";
import { beforeAll, describe, expect, it } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";

const SCHEMA = `
  type Note;
  type Tag { name: str { constraint exclusive; } code: int64 { constraint exclusive; } multi notes: Note; }
  type Seat { line: str; place: int64; free: bool; constraint exclusive on ((.line, .place)) except (.free); }
  type Animal { name: str { constraint exclusive; } }
  type Cat extending Animal;
  type Secret { name: str { constraint exclusive; } access policy blind allow insert; }`;

describe("unless conflict", () => {
  let database: Database;
  beforeAll(async () => {
    database = await createDatabase(SCHEMA, "insert Secret { name := 'taken' };");
  });
  const ask = async (query: string) => JSON.parse(await database.queryJSON(query));

  it("writes the first of a loop's objects that share a key, and only its nested objects", async () => {
    const tags = await ask(`select (for pair in {('a', 1), ('a', 2), ('b', 3)} union (
      insert Tag { name := pair.0, code := pair.1, notes := (insert Note) } unless conflict on .name else (select Tag)
    )) { code } order by .code`);
    expect(tags).toEqual([{ code: 1 }, { code: 3 }]);
    expect(await ask("select count(Note)")).toEqual([2]);
  });

  it("does not give way to an object that was itself left out", async () => {
    const tags = await ask(`select (for pair in {('c', 4), ('d', 4), ('d', 5)} union (
      insert Tag { name := pair.0, code := pair.1 } unless conflict
    )) { code } order by .code`);
    expect(tags).toEqual([{ code: 4 }, { code: 5 }]);
  });

  it("keeps objects whose key is unset or exempt", async () => {
    const seats = (shape: string) =>
      ask(`select count((for n in {1, 2} union (insert Seat ${shape} unless conflict)))`);
    expect(await seats("{ line := 'a', place := <int64>{} }")).toEqual([2]);
    expect(await seats("{ line := 'a', place := 1, free := true }")).toEqual([2]);
    expect(await seats("{ line := 'a', place := 1 }")).toEqual([1]);
  });

  it.each([
    ["a repeat in a type with subtypes", "for n in {1, 2} union (insert Animal { name := 'a' } unless conflict)"],
    [
      "an object that a policy hides",
      "insert Secret { name := 'taken' } unless conflict on .name else (select Secret)",
    ],
  ])("fails on %s", async (_, query) => {
    await expect(ask(query)).rejects.toThrow(ConstraintViolationError);
  });
});
