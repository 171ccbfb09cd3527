import { describe, expect, it } from "vitest";
import { failure, query } from "../storage/outcome.js";
import { createDatabase, onGel } from "../support/database.js";

const SCHEMA = `
  using future simple_scoping;
  scalar type Isbn extending str;
  scalar type Catalogue extending str;
  type Shop;
  type Book { code: Isbn; sold: int32; price: int64; multi years: int16; shop: Shop { shelf: int32 } }
  type Record { code: Catalogue; sold: int64; price: float64; multi years: int64; shop: Shop { shelf: int64 } }
  type Basket { multi items: Book | Record }`;

const SEED = `
  insert Basket { items := {
    (insert Book { code := 'b', sold := 1, price := 2, years := 1999 }),
    (insert Record { code := 'r', sold := 5000000000, price := 0.5, years := {2001, 2002} })
  } }`;

describe("a union of types whose properties have a type in common", async () => {
  const database = await createDatabase(SCHEMA, SEED);

  it("shows each as that type", async () => {
    expect(
      await query(database, "select Basket.items { code, sold, price, n := count(.years) } order by .price"),
    ).toEqual([
      { code: "r", sold: 5000000000, price: 0.5, n: 2 },
      { code: "b", sold: 1, price: 2, n: 1 },
    ]);
  });

  it("filters and aggregates them", async () => {
    expect(await query(database, "select (select {Book, Record} filter .sold > 1).code")).toEqual(["r"]);
    expect(await query(database, "select (sum(Basket.items.sold), sum(Basket.items.price))")).toEqual([
      [5000000001, 2.5],
    ]);
  });

  it.skipIf(onGel).each(["update Basket.items set { sold := 1 }", "select Basket.items.shop@shelf"])(
    "refuses %s",
    async (statement) => {
      expect(await failure(database.execute(statement))).toMatchObject({ name: "UnsupportedFeatureError" });
    },
  );
});
