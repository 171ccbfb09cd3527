// Notices saved files. It polls, since file events miss editors that save by renaming, folders that do not exist
// yet, and containers' mounts; a project has few enough files for that.
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 200;
const SETTLE_MS = 60;

/** Files and folders, under the name by which their change is told. */
type Groups = Readonly<Record<string, readonly string[]>>;
type Snapshot = ReadonlyMap<string, string>;

export class FileWatch {
  static async begin(groups: Groups): Promise<FileWatch> {
    return new FileWatch(groups, await snapshotOf(groups));
  }

  private constructor(
    private readonly groups: Groups,
    private seen: Snapshot,
  ) {}

  /** Yields the names of the groups that changed, once their files are at rest. */
  async *changes(stop: AbortSignal): AsyncGenerator<ReadonlySet<string>> {
    while (!stop.aborted) {
      const now = await snapshotOf(this.groups);
      const changed = differences(this.seen, now);
      await sleep(changed.size > 0 ? SETTLE_MS : POLL_MS, undefined, { signal: stop }).catch(() => {});
      if (stop.aborted || changed.size === 0 || differences(now, await snapshotOf(this.groups)).size > 0) continue;
      this.seen = now;
      yield changed;
    }
  }
}

function differences(before: Snapshot, after: Snapshot): Set<string> {
  return new Set([...after.keys()].filter((name) => before.get(name) !== after.get(name)));
}

async function snapshotOf(groups: Groups): Promise<Snapshot> {
  const snapshot = new Map<string, string>();
  for (const [name, paths] of Object.entries(groups))
    snapshot.set(name, (await Promise.all(paths.map(stampOf))).join());
  return snapshot;
}

/** Editors' lock, swap and backup files, and installed packages. */
const IGNORED = /^[.#]|~$|^node_modules$/;

async function stampOf(path: string): Promise<string> {
  try {
    const status = await stat(path);
    if (!status.isDirectory()) return `${path} ${status.size} ${status.mtimeMs} ${status.ctimeMs}`;
    const names = (await readdir(path)).filter((name) => !IGNORED.test(name));
    return (await Promise.all(names.sort().map((name) => stampOf(join(path, name))))).join();
  } catch {
    return "";
  }
}
