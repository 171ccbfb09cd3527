// Starting and stopping the servers under test.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const ROOT = join(import.meta.dirname, "..", "..");
export const GELWAY = join(ROOT, "dist/src/cli/main.js");

const cleanUps: (() => unknown)[] = [];

export function atEnd(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

export async function cleanUp(): Promise<void> {
  for (const step of cleanUps.splice(0).reverse()) await step();
}

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "gelway-bench-"));
  // Under root, Postgres runs as another user.
  chmodSync(folder, 0o755);
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const address = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  if (typeof address !== "object" || !address) throw new Error("no port was given");
  return address.port;
}

export interface Server {
  readonly origin: string;
  readonly process: ChildProcess;
  stop(): Promise<void>;
}

export interface Launch {
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly cwd?: string;
  /** A path that answers 200 when the server is ready. Without one, any answer will do. */
  readonly readyPath?: string;
}

/** Runs a program under this Node, with its port in `PORT`, and waits until it answers. */
export async function launch({ args, env, cwd, readyPath }: Launch): Promise<Server> {
  const port = await freePort();
  const child = spawn(process.execPath, ["--no-warnings", ...args], {
    cwd,
    env: { ...process.env, NODE_ENV: "production", GRAPHILE_ENV: "production", PORT: String(port), ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let complaints = "";
  child.stderr.on("data", (chunk) => {
    complaints = (complaints + chunk).slice(-2000);
  });
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill();
    await exited;
  };
  atEnd(stop);
  const origin = `http://127.0.0.1:${port}`;
  while (child.exitCode === null) {
    const reply = await fetch(origin + (readyPath ?? "/")).catch(() => undefined);
    if (reply && (reply.ok || !readyPath)) return { origin, process: child, stop };
    await sleep(10);
  }
  throw new Error(`${args.join(" ")} did not start:\n${complaints}`);
}

/** Resident memory. */
export function megabytesOf({ pid }: ChildProcess): number {
  return Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) / 1024;
}
