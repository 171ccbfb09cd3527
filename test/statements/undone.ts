import type { Database } from "../../database/database.js";

/** The answer to the last of the statements, whose writes are then rolled back. */
export async function undone(database: Database, ...statements: string[]): Promise<unknown> {
  const undo = new Error("undo");
  let answer = "";
  await database
    .transaction(async (transaction) => {
      for (const statement of statements) answer = await transaction.queryJSON(statement);
      throw undo;
    })
    .catch((error) => {
      if (error !== undo) throw error;
    });
  return JSON.parse(answer);
}
