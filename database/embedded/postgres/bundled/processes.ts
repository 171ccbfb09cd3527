// What is known of a process by its id alone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

/** Whether its command line has one of the texts. False for a zombie, and for a program that has taken over the id. */
export function runs(pid: number, texts: readonly string[]): boolean {
  const command = existsSync("/proc/self")
    ? readIfPresent(`/proc/${pid}/cmdline`)
    : spawnSync("ps", ["-ww", "-p", String(pid), "-o", "args="], { encoding: "utf8" }).stdout;
  return texts.some((text) => command?.includes(text));
}

/** For a file that goes when its process does. */
export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (error instanceof Error && "code" in error && (error.code === "ENOENT" || error.code === "ESRCH"))
      return undefined;
    throw error;
  }
}
