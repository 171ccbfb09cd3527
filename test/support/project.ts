// Project folders, and the built program running in them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { atEndOfFile } from "./clean-up.js";
import { databaseOptions } from "./database.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PROGRAM = join(ROOT, "dist/src/cli/main.js");

/** The folder is removed after the test file has run. */
export function writeProject(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "gelway-project-"));
  // Under root, Postgres runs as another user.
  chmodSync(folder, 0o755);
  atEndOfFile(() => rmSync(folder, { recursive: true, force: true }));
  saveFiles(folder, files);
  return folder;
}

export function saveFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

interface RunOptions {
  readonly env?: Record<string, string>;
  readonly input?: string | Uint8Array;
}

export function launch(folder: string, args: readonly string[], { env, input }: RunOptions) {
  const child = spawn(process.execPath, [PROGRAM, ...args], { cwd: folder, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (chunk) => {
      output[name] += chunk;
    });
  }
  child.stdin.end(input);
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  atEndOfFile(stop);
  return { child, output, ended, stop };
}

/** Runs a command to its end. */
export function gelway(folder: string, args: readonly string[], options: RunOptions = {}) {
  return launch(folder, args, options).ended;
}

/** Runs `dev` or `serve` on a free port, until `stop` is called or the test file has run. */
export async function startGelway(folder: string, args: readonly string[], options: RunOptions = {}) {
  const { child, output, ended, stop } = launch(folder, [...args, "--host", "127.0.0.1", "--port", "0"], options);
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on("data", () => {
      const [address] = /http:\/\/[\d.:]+\/graphql/.exec(output.stderr) ?? [];
      if (address) resolve(address);
    });
    void ended.then(({ stderr }) => reject(new Error(stderr)));
  });
  async function graphql(query: string, variables?: unknown, headers?: Record<string, string>) {
    const body = JSON.stringify({ query, variables });
    return (
      await fetch(url, { method: "POST", headers: { "content-type": "application/json", ...headers }, body })
    ).json();
  }
  return { url, origin: new URL(url).origin, child, output, ended, stop, graphql };
}

/** The flags that name a new database on the tests' shared server. */
export async function databaseFlags(sdl: string, seed?: string): Promise<string[]> {
  const options = Object.entries(await databaseOptions(sdl, seed));
  return options.flatMap(([name, value]) =>
    ["schema", "seed", "postgres", "gel"].includes(name) && value ? [`--${name}`, value] : [],
  );
}
