// `gelway dump`
import { existsSync } from "node:fs";
import { dump } from "../../database/dump/dump.js";
import { SetupError } from "../../database/errors.js";
import type { Flags } from "./flags.js";
import { objects, withProgress } from "./progress.js";
import { openProjectDatabase } from "./project.js";

export async function runDump(file: string, flags: Flags): Promise<void> {
  // Opening a folder that is not there would make a new database, whose empty dump could pass for a backup.
  const folder = flags.data ?? ".gelway";
  if (flags.gel === undefined && flags.postgres === undefined && !existsSync(folder)) {
    throw new SetupError(`There is no database in ${folder}. Name one with --data, --postgres or --gel.`);
  }
  const database = await openProjectDatabase({ ...flags, seed: undefined }, { schemaChanges: "ignore" });
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort(new SetupError("The dump was cancelled.")));
  try {
    const { signal } = interrupt;
    const count = await withProgress("Dumping", (onProgress) => dump(database, file, { signal, onProgress }));
    process.stderr.write(`Dumped ${objects(count)} to ${file}.\n`);
  } finally {
    await database.close();
  }
}
