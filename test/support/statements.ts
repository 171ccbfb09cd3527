// Counts and shows what a gateway asks of its database.
import type { Database, Executor } from "../../database/database.js";

/** The same database, which adds the text of each statement, and "transaction" for each of those, to `log`. */
export function noting(database: Database, log: string[]): Database {
  const executor = (inner: Executor): Executor => ({
    queryJSON(text, args) {
      log.push(text);
      return inner.queryJSON(text, args);
    },
    execute: (script, args) => inner.execute(script, args),
  });
  return {
    ...executor(database),
    seesAllCommits: database.seesAllCommits,
    transaction(action) {
      log.push("transaction");
      return database.transaction((transaction) => action(executor(transaction)));
    },
    withGlobals: (globals) => noting(database.withGlobals(globals), log),
    withOptions: (options) => noting(database.withOptions(options), log),
    catalog: () => database.catalog(),
    describe: (text) => database.describe(text),
    listen: (kind, listener) => database.listen(kind, listener),
    close: () => database.close(),
  };
}
