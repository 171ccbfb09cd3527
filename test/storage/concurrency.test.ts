import { beforeAll, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { embeddedOptions, openForTest } from "../support/database.js";
import { query } from "./outcome.js";

const SCHEMA = `
  abstract type Named { required name: str { constraint exclusive; } }
  type Cat extending Named;
  type Dog extending Named;
  type Counter { required name: str { constraint exclusive; } required value: int64; }
  type Leash { required pet: Named; }`;

const WRITERS = 16;
const writers = <Result>(work: (database, writer: number) => Promise<Result>) =>
  Promise.all(Array.from({ length: WRITERS }, (_, writer) => work(gateways[writer % 2], writer)));

let gateways: Database[];
beforeAll(async () => {
  const options = { ...(await embeddedOptions(SCHEMA)), connections: WRITERS / 2 };
  gateways = await Promise.all([openForTest(options), openForTest(options)]);
});

const counter = async (name: string) =>
  (await query(gateways[0], "select (select Counter filter .name = <str>$name).value", { name }))[0];

test("16 writers of one key in two subtypes leave one holder", async () => {
  for (const name of ["a", "b", "c", "d"]) {
    const outcomes = await writers((database, writer) =>
      database.execute(`insert ${writer % 4 < 2 ? "Cat" : "Dog"} { name := <str>$name }`, { name }).then(
        () => "inserted",
        (error) => error.name,
      ),
    );
    expect(outcomes.sort()).toEqual([...Array(WRITERS - 1).fill("ConstraintViolationError"), "inserted"]);
    expect(await query(gateways[0], "select count((select Named filter .name = <str>$name))", { name })).toEqual([1]);
  }
});

test("16 writers that skip a conflict never meet one", async () => {
  await writers((database, writer) =>
    database.execute(`insert ${writer % 4 < 2 ? "Cat" : "Dog"} { name := 'e' } unless conflict`),
  );
  expect(await query(gateways[0], "select count((select Named filter .name = 'e'))")).toEqual([1]);
});

test("16 writers lose no increment by upserts", async () => {
  const upsert = `insert Counter { name := 'upsert', value := 1 } unless conflict on .name
    else (update Counter set { value := .value + 1 })`;
  await writers(async (database) => {
    for (let round = 0; round < 10; round++) await database.execute(upsert);
  });
  expect(await counter("upsert")).toBe(WRITERS * 10);
});

test("16 writers lose no increment by transactions that read and then write, and readers never fail", async () => {
  await gateways[0].execute("insert Counter { name := 'read', value := 0 }");
  await writers(async (database) => {
    for (let round = 0; round < 5; round++) {
      await database.transaction(async (transaction) => {
        const [value] = await query(transaction, "select (select Counter filter .name = 'read').value");
        await transaction.execute("update Counter filter .name = 'read' set { value := <int64>$next }", {
          next: value + 1,
        });
      });
      await counter("read");
    }
  });
  expect(await counter("read")).toBe(WRITERS * 5);
});

test("a link is never left to a target that another writer deletes", async () => {
  for (let round = 0; round < 5; round++) {
    await gateways[0].execute("delete Leash; insert Cat { name := 'stray' } unless conflict");
    const pet = "(select Named filter .name = 'stray')";
    await writers((database, writer) =>
      database.execute(writer === round * 2 ? `delete ${pet}` : `insert Leash { pet := ${pet} }`).catch((error) => {
        expect(["ConstraintViolationError", "MissingRequiredError"]).toContain(error.name);
      }),
    );
    const [[leashes, pets]] = await query(gateways[0], `select (count(Leash), count(${pet}))`);
    expect(leashes === 0 || pets === 1).toBe(true);
  }
});

test("a transaction that keeps conflicting with its own caller's other writes still ends", async () => {
  const [database] = gateways;
  await database.execute("insert Counter { name := 'own', value := 0 }");
  const increment = "update Counter filter .name = 'own' set { value := .value + 1 }";
  let attempts = 0;
  await database.transaction(async (transaction) => {
    await transaction.execute("select count(Counter)");
    if (++attempts <= 3) await database.execute(increment);
    await transaction.execute(increment);
  });
  expect(await counter("own")).toBe(4);
});
