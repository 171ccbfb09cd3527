// Tables of EdgeQL expressions with what they give. With GEL_DSN set, Gel itself confirms them.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { createDatabase } from "../support/database.js";

const SCHEMA = "module default { scalar type Size extending enum<small, medium, large>; }";

export function useLibrary(schema = SCHEMA, seed = "") {
  let database: Database;
  beforeAll(async () => {
    database = await createDatabase(schema, seed);
  });
  afterAll(() => database?.close());

  const select = async (expression, args?) => JSON.parse(await database.queryJSON(`select ${expression}`, args));

  /** Each row is an expression, then the elements of its result or the class of its error. */
  function table(title, rows) {
    describe(title, () => {
      for (const [expression, ...expected] of rows) {
        test(expression, async () => {
          if (typeof expected[0] === "function") await expect(select(expression)).rejects.toThrow(expected[0]);
          else expect(await select(expression)).toEqual(expected);
        });
      }
    });
  }

  return { select, table };
}
