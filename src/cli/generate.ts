// `gelway generate`
import { existsSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";
import { HEADER, renderModule } from "../generate/module.js";
import { readQueries } from "../stored/queries.js";
import { reportFailure } from "./failure.js";
import type { Flags } from "./flags.js";
import { withReflection } from "./reflection.js";
import { say } from "./say.js";
import { FileWatch } from "./watch.js";

export interface GenerateOptions {
  readonly watch?: boolean;
  readonly check?: boolean;
  readonly out?: string;
}

export async function runGenerate({ watch, check = false, out }: GenerateOptions, flags: Flags): Promise<void> {
  const file = out ?? join(flags.operations, "queries.ts");
  if (!watch) return say(await generate(file, check, flags));
  const files = await FileWatch.begin({ project: [flags.schema, flags.operations] });
  let last: string | undefined;
  const attempt = async () => {
    const outcome = await generate(file, check, flags).catch(reportFailure);
    // Writing the file is itself a change in the folder, which is no news.
    if (outcome && (outcome !== upToDate(file) || last === undefined)) say(outcome);
    last = outcome || undefined;
  };
  await attempt();
  for await (const _ of files.changes(new AbortController().signal)) await attempt();
}

function upToDate(file: string): string {
  return `${file} is up to date.`;
}

/** Gives a sentence on what it did. */
async function generate(file: string, check: boolean, flags: Flags): Promise<string> {
  const queries = await withReflection(flags, (reflection) => readQueries(flags.operations, reflection));
  const present = existsSync(file) ? (await readSourceFile(file)).text : undefined;
  if (queries.length === 0 && present === undefined) return `There is no .edgeql file in ${flags.operations}.`;
  const text = renderModule(queries);
  if (text === present) return upToDate(file);
  if (present && !present.startsWith(HEADER)) {
    throw new SetupError(`${file} was not written by gelway. Move it, or name another file with --out.`);
  }
  if (check) throw new SetupError(`${file} is ${present ? "out of date" : "missing"}. Run gelway generate.`);
  // A compiler that watches the file must never see half of it.
  const draft = join(dirname(file), `.${basename(file)}.${process.pid}`);
  await mkdir(dirname(file), { recursive: true });
  await writeFile(draft, text);
  await rename(draft, file);
  return `Wrote ${queries.length} ${queries.length === 1 ? "function" : "functions"} to ${file}.`;
}
