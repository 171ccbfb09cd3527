// `gelway restore`
import { verifyDump } from "../../database/dump/file.js";
import { restore } from "../../database/dump/restore.js";
import { setUpEmpty } from "../../database/open.js";
import type { Flags } from "./flags.js";
import { objects, withProgress } from "./progress.js";
import { openProjectDatabase } from "./project.js";
import { say } from "./say.js";

export async function runRestore(file: string, flags: Flags): Promise<void> {
  const source = await verifyDump(file);
  if (flags.gel === undefined) await setUpEmpty(flags, source);
  // A seed would leave the database no longer empty.
  const database = await openProjectDatabase({ ...flags, seed: undefined }, { schemaChanges: "ignore" });
  try {
    await withProgress("Restoring", (onProgress) => restore(database, source, onProgress));
    say(`Restored ${objects(source.header.objects)} from ${file}.`);
  } finally {
    await database.close();
  }
}
