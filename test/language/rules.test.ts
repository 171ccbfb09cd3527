import { describe, expect, it } from "vitest";
import { failure, query } from "../storage/outcome.js";
import { createDatabase } from "../support/database.js";

const SCHEMA = `
  using future simple_scoping;
  type Label { text: str }
  type Parcel {
    name: str;
    label: Label { rewrite insert using (insert Label { text := __subject__.name }) }
  }
  type Scale {
    grams: int64;
    trigger weighs after insert for all do (__new__ { checked := assert(.grams > 0) });
  }
  abstract link shelved { slot: int64 { constraint exclusive } }
  type Crate { label extending shelved: Label }
  type Sack { multi labels extending shelved: Label }
  type Sender { required name: str { constraint exclusive } }
  type Receiver { required name: str { constraint exclusive } }
  type Depot extending Sender, Receiver;
  type Courier { email: str; constraint exclusive on (str_lower(.email)) }`;

describe("a schema's rules", async () => {
  const database = await createDatabase(SCHEMA);

  it("a rewrite that inserts reads the object that it is on", async () => {
    await database.execute("insert Parcel { name := 'books' }");
    expect(await query(database, "select Parcel.label.text")).toEqual(["books"]);
  });

  it("a trigger evaluates the shape of its result", async () => {
    await database.execute("insert Scale { grams := 1 }");
    expect(await failure(database.execute("insert Scale { grams := 0 }"))).toMatchObject({
      name: "QueryAssertionError",
    });
  });

  it("the property of an abstract link is exclusive across the links that extend it", async () => {
    await database.execute("insert Crate { label := (insert Label { @slot := 1 }) }");
    const sack = (slot: number) => database.execute(`insert Sack { labels := (insert Label { @slot := ${slot} }) }`);
    await sack(2);
    expect(await failure(sack(1))).toMatchObject({ name: "ConstraintViolationError" });
  });

  it("a key that two parents declare conflicts with the objects of both", async () => {
    await database.execute("insert Sender { name := 'a' }; insert Receiver { name := 'b' }");
    const inserts = "for name in {'a', 'b', 'c'} union (insert Depot { name := name } unless conflict on .name)";
    expect(await query(database, `select (${inserts}).name`)).toEqual(["c"]);
  });

  it("a filter on all that an exclusive expression reads passes one object", async () => {
    expect(await query(database, "select { found := (select Courier filter .email = 'a') }")).toEqual([
      { found: null },
    ]);
  });
});
