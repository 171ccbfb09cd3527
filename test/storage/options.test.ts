import { expect, test } from "vitest";
import { openDatabase } from "../../database/open.js";

test.each([
  [{ postgress: "postgres://" }, /has no option 'postgress'/],
  [{ postgres: undefined }, /'postgres' is undefined/],
  [{ gel: undefined }, /'gel' is undefined/],
  [{ data: "here", postgres: "postgres://" }, /only one of/],
  [{ schemaChanges: "follow" }, /one of apply, refuse, ignore/],
  [{ connections: 0 }, /whole number from 1/],
])("the options %o are refused", async (options, message) => {
  await expect(openDatabase({ schema: "no such folder", ...options })).rejects.toThrow(message);
});
