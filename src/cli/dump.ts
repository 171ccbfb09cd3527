// `gelway dump`
import { dump } from "../../database/dump/dump.js";
import { isSetUp } from "../../database/open.js";
import { SetupError } from "../../database/setup-error.js";
import type { Flags } from "./flags.js";
import { objects, withProgress } from "./progress.js";
import { openProjectDatabase } from "./project.js";
import { say } from "./say.js";

export async function runDump(file: string, flags: Flags): Promise<void> {
  // Opening a database that is not there would make one, whose empty dump could pass for a backup.
  if (flags.gel === undefined && !(await isSetUp(flags))) {
    const place = flags.postgres === undefined ? `in ${flags.data ?? ".gelway"}` : "of gelway's at that Postgres URL";
    throw new SetupError(`There is no database ${place}. Name one with --data, --postgres or --gel.`);
  }
  const database = await openProjectDatabase({ ...flags, seed: undefined }, { schemaChanges: "ignore" });
  const interrupt = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"])
    process.once(name, () => interrupt.abort(new SetupError("The dump was cancelled.")));
  try {
    const { signal } = interrupt;
    const count = await withProgress("Dumping", (onProgress) => dump(database, file, { signal, onProgress }));
    say(`Dumped ${objects(count)} to ${file}.`);
  } finally {
    await database.close();
  }
}
