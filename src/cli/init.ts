// `gelway init` copies the starter example.
import { existsSync } from "node:fs";
import { appendFile, copyFile, mkdir, readdir, readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { SetupError } from "../../database/setup-error.js";
import { CONFIG_FILES } from "../config/file.js";
import { say } from "./say.js";

const STARTER = fileURLToPath(new URL("../../../examples/starter", import.meta.url));
const FILES = ["dbschema/default.gel", "seed.edgeql", "gelway.config.ts", "operations/movies.graphql", "codegen.yml"];

export async function runInit(folder: string): Promise<void> {
  const schemaFiles = (await readdir(join(folder, "dbschema")).catch(() => [])).filter((name) =>
    /\.(gel|esdl)$/.test(name),
  );
  // A front end may have set up its own code generation.
  const files = FILES.filter((name) => name !== "codegen.yml" || !existsSync(join(folder, name)));
  const rivals = [...files, ...CONFIG_FILES, ...schemaFiles.map((name) => join("dbschema", name))];
  const existing = rivals.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (existing) throw new SetupError(`${existing} exists, so nothing was written. Name a new folder: gelway init DIR`);
  for (const name of files) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await copyFile(join(STARTER, name), join(folder, name));
  }
  await ignoreDataFolder(join(folder, ".gitignore"));
  const written = files.map((name) => `  ${join(folder, name)}\n`).join("");
  say(`Wrote\n${written}Next: ${folder === "." ? "" : `cd ${folder} && `}gelway dev`);
}

async function ignoreDataFolder(file: string): Promise<void> {
  const rules = await readFile(file, "utf8").catch(() => "");
  if (!/^\/?\.gelway\/?\r?$/m.test(rules)) await appendFile(file, `${/[^\n]$/.test(rules) ? "\n" : ""}.gelway\n`);
}
