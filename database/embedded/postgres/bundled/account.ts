// Postgres refuses to run as root, so under root its programs run as another account.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, lchownSync, openSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "../../../setup-error.js";

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** The account that owns the cluster, or is to. None unless this process is root. */
export function accountFor(cluster: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = statSync(cluster, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const account = lookUp("postgres") ?? lookUp("nobody");
  if (account) return account;
  throw new SetupError("Postgres cannot run as root, and there is no user postgres or nobody. Run as another user.");
}

/** A cluster that root has copied is root's. Its top goes last, so that an interrupted handover is made again. */
export function handOver(cluster: string, { uid, gid }: Account): void {
  if (statSync(cluster).uid === uid) return;
  for (const entry of [...readdirSync(cluster, { recursive: true, encoding: "utf8" }), ""])
    lchownSync(join(cluster, entry), uid, gid);
}

export function canReach(account: Account | undefined, path: string): boolean {
  return !account || spawnSync("/bin/sh", ["-c", 'test -x "$0"', path], { ...account, cwd: "/" }).status === 0;
}

interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  readonly cluster: string;
  readonly account: Account | undefined;
  readonly log: string;
}

/** Runs a Postgres program on a cluster, in a session of its own, so that Ctrl-C lets requests finish first. */
export function launch({ program, args, cluster, account, log }: Launch): ChildProcess {
  const reachable = canReach(account, cluster);
  if (!reachable && !existsSync("/proc/self/fd")) {
    throw new SetupError(`Under root, Postgres runs as user ${account?.uid}, who cannot reach ${cluster}.`);
  }
  const output = openSync(log, "a", 0o600);
  // A cluster below a closed folder such as /root is handed over as an open descriptor.
  const handed = reachable ? [] : [openSync(cluster, "r")];
  try {
    return spawn(program, ["-D", reachable ? cluster : "/proc/self/fd/3", ...args], {
      ...account,
      cwd: "/",
      detached: true,
      env: { PATH: process.env.PATH, LC_ALL: "C", TZ: "UTC" },
      stdio: ["ignore", output, output, ...handed],
    });
  } finally {
    for (const descriptor of [output, ...handed]) closeSync(descriptor);
  }
}

function lookUp(user: string): Account | undefined {
  const [uid, gid] = ["-u", "-g"].map((flag) => spawnSync("id", [flag, user], { encoding: "utf8" }));
  return uid?.status === 0 && gid?.status === 0 ? { uid: Number(uid.stdout), gid: Number(gid.stdout) } : undefined;
}
