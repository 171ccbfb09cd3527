// Short forms for what a query gives, or how it fails.
import type { Executor } from "../../database/database.js";
import { violationOf } from "../../database/errors.js";

export async function query(executor: Executor, text: string, args?) {
  return JSON.parse(await executor.queryJSON(text, args));
}

/** The error's class, the first line of its message, and the type and field that it names. */
export async function failure(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error("it did not fail"),
    (thrown) => thrown,
  );
  return { name: error.name, message: error.message.split("\n")[0], ...violationOf(error) };
}

/** Runs the action in a transaction that is then undone. */
export async function rehearse(database, action: (transaction: Executor) => Promise<unknown>) {
  const undo = new Error("undo");
  const done = database.transaction(async (transaction) => {
    await action(transaction);
    throw undo;
  });
  await done.catch((error) => (error === undo ? undefined : Promise.reject(error)));
}
