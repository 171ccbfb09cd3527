// Creates and starts the Postgres of a data folder, or finds the one that runs there.
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SetupError } from "../../../setup-error.js";
import { type Account, accountFor, handOver, launch } from "./account.js";
import { usablePrograms } from "./binaries.js";
import { type DataFolder, marksOf } from "./folder.js";
import { readIfPresent, runs } from "./processes.js";

export const SUPERUSER = "gelway";

/** Not the system's temporary folder, whose path may be too long for a socket. */
const SCRATCH_PREFIX = "/tmp/gelway-run-";
const DRAFT_PREFIX = "postgres.draft-";
const PATIENCE_MS = 30_000;
const MAX_LOG_BYTES = 1e6;

const INITDB_ARGUMENTS = [
  `--username=${SUPERUSER}`,
  ...["--auth-local=trust", "--auth-host=reject", "--no-instructions"],
  ...["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
];

/** Text search and trigrams tell letters by the system's locale, and systems differ in which they have. */
const CHARACTER_CLASSES = ["C.UTF-8", "en_US.UTF-8", "C"];

const SETTINGS = {
  listen_addresses: "",
  unix_socket_permissions: "0700",
  max_connections: 200,
  shared_buffers: "256MB",
  work_mem: "16MB",
  random_page_cost: 1.1,
  io_method: "sync",
  wal_level: "minimal",
  max_wal_senders: 0,
  max_locks_per_transaction: 256,
  max_pred_locks_per_transaction: 256,
  deadlock_timeout: "100ms",
  // Ends the queries of a gateway that was killed.
  client_connection_check_interval: "1s",
  // Errors go to their callers, and would put users' data in the log.
  log_min_messages: "log",
  log_checkpoints: "off",
};

/** Gives the folder of the server's socket, which only its owner can enter. */
export async function ensureRunning(folder: DataFolder): Promise<string> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const lock = readLock(folder);
    if (lock && runs(lock.pid, marksOf(folder, "postgres"))) {
      if (lock.ready) return lock.scratch;
      await sleep(10);
      continue;
    }
    if (lock) clearRemains(folder, lock);
    const failure = await start(folder);
    if (failure === undefined) continue;
    // Another process is starting it too, or the children of a killed server have yet to notice.
    const isTransient = /lock file "postmaster.pid"|pre-existing shared memory block/.test(failure);
    if (!isTransient || Date.now() > deadline) {
      throw new SetupError(`Postgres did not start in ${folder.path}:\n${failure}`);
    }
    await sleep(50);
  }
}

interface Lock {
  readonly pid: number;
  readonly scratch: string;
  readonly ready: boolean;
}

/** The lines of postmaster.pid are listed in Postgres's `pidfile.h`. */
function readLock(folder: DataFolder): Lock | undefined {
  const lines = readIfPresent(join(folder.cluster, "postmaster.pid"))?.split("\n");
  if (!lines?.[0]) return undefined;
  return { pid: Number(lines[0]), scratch: lines[4] ?? "", ready: lines[7]?.trim() === "ready" };
}

/** Postgres would take a zombie, or another program with the same process id, for a running server. */
function clearRemains(folder: DataFolder, lock: Lock): void {
  if (readLock(folder)?.pid === lock.pid) rmSync(join(folder.cluster, "postmaster.pid"), { force: true });
  // In a copy of a folder, the lock names the socket of the original's server.
  if (new RegExp(`^${SCRATCH_PREFIX}\\w{6}$`).test(lock.scratch) && !runs(lock.pid, [lock.scratch]))
    rmSync(lock.scratch, { recursive: true, force: true });
}

/** Gives what Postgres logged, if it ended before it was ready. */
async function start(folder: DataFolder): Promise<string | undefined> {
  const account = accountFor(folder.cluster);
  const scratch = mkdtempSync(SCRATCH_PREFIX);
  let ready = false;
  try {
    const programs = usablePrograms(account, scratch);
    if (account) chownSync(scratch, account.uid, account.gid);
    if (logSize(folder) > MAX_LOG_BYTES) rmSync(folder.log);
    if (!existsSync(folder.cluster)) await createCluster(folder, programs, account);
    if (account) handOver(folder.cluster, account);
    const logged = logSize(folder);
    const settings = Object.entries({
      ...SETTINGS,
      unix_socket_directories: scratch,
      cluster_name: marksOf(folder, "postgres").join(" "),
    });
    const args = settings.map(([name, value]) => `--${name}=${value}`);
    const server = launch({ ...folder, program: join(programs, "postgres"), args, account });
    await once(server, "spawn");
    server.unref();
    while (!ready && server.exitCode === null && server.signalCode === null) {
      await sleep(5);
      const lock = readLock(folder);
      ready = lock !== undefined && lock.pid === server.pid && lock.ready;
    }
    return ready ? undefined : logSince(folder, logged);
  } finally {
    if (!ready) rmSync(scratch, { recursive: true, force: true });
  }
}

/** The cluster is built aside and then renamed, so that an interrupted start leaves no half of one. */
async function createCluster(folder: DataFolder, programs: string, account: Account | undefined): Promise<void> {
  const draft = mkdtempSync(join(folder.path, DRAFT_PREFIX));
  if (account) chownSync(draft, account.uid, account.gid);
  let logged = 0;
  for (const ctype of CHARACTER_CLASSES) {
    logged = logSize(folder);
    const args = [...INITDB_ARGUMENTS, `--lc-ctype=${ctype}`];
    const initdb = launch({ program: join(programs, "initdb"), args, cluster: draft, account, log: folder.log });
    const [status] = await once(initdb, "exit");
    if (status === 0 && !existsSync(folder.cluster)) renameSync(draft, folder.cluster);
    if (status === 0 || !logSince(folder, logged).includes("invalid locale name")) break;
  }
  // Drafts of interrupted starts go too. A process that loses its draft this way uses the finished cluster.
  const finished = existsSync(folder.cluster);
  const drafts = readdirSync(folder.path).filter((entry) => entry.startsWith(DRAFT_PREFIX));
  for (const path of finished ? drafts.map((entry) => join(folder.path, entry)) : [draft]) {
    rmSync(path, { recursive: true, force: true, maxRetries: 5 });
  }
  if (!finished) throw new SetupError(`Postgres could not set up ${folder.path}:\n${logSince(folder, logged)}`);
}

function logSize(folder: DataFolder): number {
  return statSync(folder.log, { throwIfNoEntry: false })?.size ?? 0;
}

function logSince(folder: DataFolder, offset: number): string {
  return readFileSync(folder.log).subarray(offset).toString().trim().split("\n").slice(-8).join("\n");
}
