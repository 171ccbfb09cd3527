// Tables of EdgeQL expressions with what they give. With GEL_DSN set, Gel itself confirms them.
import { beforeAll, describe, expect, test } from "vitest";
import type { Database } from "../../database/database.js";
import { databaseOptions, openForTest, runSql } from "../support/database.js";

const SCHEMA = "scalar type Size extending enum<small, medium, large>;";

const SETTINGS = {
  timezone: "Asia/Kolkata",
  datestyle: "German",
  intervalstyle: "sql_standard",
  bytea_output: "escape",
};

/** No answer may depend on how a server is set up, so this database sorts, cases and prints unlike Gel's. */
async function unusualPostgres(neighbour: string) {
  const [{ name }] = await runSql(neighbour, "select current_database() || '_tr' as name");
  await runSql(neighbour, `create database ${name} template template0 locale_provider icu icu_locale 'tr'`);
  for (const [setting, value] of Object.entries(SETTINGS)) {
    await runSql(neighbour, `alter database ${name} set ${setting} = '${value}'`);
  }
  return neighbour.replace("?", "_tr?");
}

export function useLibrary(schema = SCHEMA, seed = "") {
  let database: Database;
  beforeAll(async () => {
    const options = await databaseOptions(schema, seed);
    const isEmbedded = "postgres" in options;
    database = await openForTest(
      isEmbedded ? { ...options, postgres: await unusualPostgres(options.postgres) } : options,
    );
  });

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
