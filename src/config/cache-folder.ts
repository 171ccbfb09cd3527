// Where compiled code is kept from one start to the next.
import { mkdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

/** What it holds is run, and has the configuration's text, so there is none unless it is this user's alone. */
export function cacheFolder(): string | undefined {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "gelway");
    // A relative path would put it in the project.
    if (!isAbsolute(folder)) return undefined;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = statSync(folder);
    // Windows has neither owners nor modes of this kind.
    const isPrivate = !process.geteuid || (uid === process.geteuid() && (mode & 0o077) === 0);
    return isPrivate ? folder : undefined;
  } catch {
    return undefined;
  }
}
