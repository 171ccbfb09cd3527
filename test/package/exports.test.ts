import { expect, test } from "vitest";
import * as gelway from "../../src/index.js";
import { createDatabase } from "../support/database.js";

const database = await createDatabase("type Note;");

test("the package exports four functions", () => {
  expect(Object.keys(gelway).sort()).toEqual(["createGateway", "defineConfig", "edgeql", "openDatabase"]);
});

test.each([
  [{ schemaChanges: "apply" }, "no option 'schemaChanges'. It takes schema, data, postgres, seed, gel."],
  [{ exclusive: true }, "no option 'exclusive'"],
  [{ connections: 5 }, "no option 'connections'"],
  [{ gel: "not a DSN", seed: "seed.edgeql" }, "'seed' is for the embedded database"],
  [{ postgres: undefined }, "'postgres' is undefined"],
  ["postgres://", "takes an object"],
])("openDatabase refuses %j", async (options, message) => {
  await expect(gelway.openDatabase(options)).rejects.toThrow(message);
});

test.each([
  ["a key of the configuration among its options", { auth: {} }, "no option 'auth'"],
  ["a database that was not awaited", { database: Promise.resolve(database) }, "await openDatabase"],
  ["text for development, which would pass for true", { development: "false" }, "must be true or false"],
  ["a folder of operations that does not exist", { operations: "opertions" }, "opertions, which does not exist"],
])("createGateway refuses %s", async (_, options, message) => {
  await expect(gelway.createGateway({ database, ...options })).rejects.toThrow(message);
});

test.each([
  [{ timeout: 1 }, "no option 'timeout'. It takes signal, timeoutMs, config."],
  [{ timeoutMs: "5s" }, "'timeoutMs' must be a number of milliseconds"],
  [{ timeoutMs: Number.NaN }, "'timeoutMs' must be a number of milliseconds"],
  [{ signal: new AbortController() }, "'signal' must be an AbortSignal"],
  [{ config: "ReadOnly" }, "'config' must be an object"],
])("withOptions refuses %o", (options, message) => {
  expect(() => database.withOptions(options)).toThrow(message);
});
