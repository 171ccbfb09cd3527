import { describe, expect, it } from "vitest";
import { failure, query } from "../storage/outcome.js";
import { embeddedOptions, openForTest } from "../support/database.js";

const NOTES = "type Note { text: str }";
const DOUBLE = "create function double(n: int64) -> int64 { set volatility := 'Immutable'; using (n * 2) };";
const migrationTo = (sdl: string) =>
  `start migration to { module default { ${sdl} } }; populate migration; commit migration;`;

/** A database whose schema follows its files, as under `gelway dev`. */
async function following(sdl: string, seed?: string) {
  return openForTest({ ...(await embeddedOptions(sdl, seed)), schemaChanges: "apply" });
}

describe("a statement too large to compile", () => {
  it("is refused by name", async () => {
    const database = await following(NOTES);
    const variables = Array.from({ length: 8000 }, (_, index) => `v := v + ${index}`);
    expect(await failure(query(database, `with v := 0, ${variables.join()} select v`))).toMatchObject({
      name: "UnsupportedFeatureError",
      message: expect.stringContaining("of this size"),
    });
  });
});

describe("a script that changes the schema", () => {
  it("can use what it creates, and so can later queries", async () => {
    const database = await following(NOTES);
    await database.execute(
      `${DOUBLE} create type Tag { create required property n: int64 }; insert Tag { n := double(2) }`,
    );
    expect(await query(database, "select double(Tag.n)")).toEqual([8]);
  });

  it("migrates without losing data, or does nothing at all", async () => {
    const database = await following(NOTES, "insert Note { text := 'kept' }");
    await database.execute(migrationTo("type Note { text: str; loud := str_upper(.text) }"));
    expect((await failure(database.execute(migrationTo("type Note")))).message).toContain("would lose");
    expect(await failure(database.execute(`${DOUBLE} insert Note; select 1 / 0`))).toMatchObject({
      name: "DivisionByZeroError",
    });
    expect(await query(database, "select (count(Note), Note.loud)")).toEqual([[1, "KEPT"]]);
    expect(await failure(query(database, "select double(1)"))).toMatchObject({ name: "InvalidReferenceError" });
  });

  it("is refused in a transaction, where only migrations change the schema, and for other DDL", async () => {
    const options = await embeddedOptions(NOTES);
    const database = await openForTest({ ...options, schemaChanges: "apply" });
    const served = await openForTest({ ...options, schemaChanges: "refuse" });
    const refused = { name: "UnsupportedFeatureError" };
    expect(await failure(database.transaction((transaction) => transaction.execute(DOUBLE)))).toMatchObject(refused);
    expect(await failure(served.execute(DOUBLE))).toMatchObject(refused);
    expect(await failure(database.execute("alter type Note { drop property text }"))).toMatchObject(refused);
  });
});
