// Finds and runs a configuration file. jiti compiles it, since Node 20 cannot run TypeScript.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SetupError } from "../../database/setup-error.js";
import { readSourceFile } from "../../database/source-files.js";
import { cacheFolder } from "./cache-folder.js";

export const CONFIG_FILES = ["gelway.config.ts", "gelway.config.js", "gelway.config.mjs"];

/** The default export of the named file or, without a name, of the working directory's file if it has one. */
export async function loadConfigFile(named: string | undefined): Promise<unknown> {
  const [file, second] = named === undefined ? CONFIG_FILES.filter((name) => existsSync(name)) : [named];
  if (file === undefined) return {};
  if (second) throw new SetupError(`Both ${file} and ${second} exist. Remove one, or choose with --config.`);
  if (!existsSync(file)) throw new SetupError(`The configuration file ${file} does not exist.`);
  const exported = await run(file, (await readSourceFile(file)).text);
  if (typeof exported === "object" && exported !== null && "default" in exported) return exported.default;
  throw new SetupError(`${file} has no default export. Write: export default { … };`);
}

async function run(file: string, text: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  const filename = resolve(file);
  const jiti = createJiti(filename, {
    // `dev` runs the file again on each change.
    moduleCache: false,
    fsCache: cacheFolder() ?? false,
    interopDefault: false,
    // The file must share this program's copies, even where neither package is installed beside it.
    alias: { gelway: fileURLToPath(new URL("../index.js", import.meta.url)) },
    virtualModules: { graphql: createRequire(import.meta.url)("graphql") },
    nativeModules: ["gelway", "graphql"],
  });
  try {
    return await jiti.evalModule(text, { filename, async: true, forceTranspile: true });
  } catch (error) {
    throw new SetupError(describeFailure(error, file, text));
  }
}

function describeFailure(error: unknown, file: string, text: string): string {
  if (!(error instanceof Error)) return `${file} could not be run: ${String(error)}`;
  const reason = error.message.split("\n", 1)[0]?.trim();
  const [, line, column] = /^:(\d+):(\d+)/.exec(error.stack?.split(resolve(file))[1] ?? "") ?? [];
  if (line === undefined) return `${file} could not be run: ${reason}`;
  return `${file}:${line}:${column} could not be run: ${reason}\n${line} | ${text.split("\n")[Number(line) - 1] ?? ""}`;
}
