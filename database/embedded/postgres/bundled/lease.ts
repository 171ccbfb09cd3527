// Several processes may use one data folder, and its Postgres stops with the last of them, however that one ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type DataFolder, marksOf } from "./folder.js";
import { runs } from "./processes.js";

const NAME = "gelway-lease";
const LEAVING = ".leaving";

/**
 * A lease is a shell that waits for its input to close, which the kernel does even after `kill -9`.
 * Each has a file named for its process id. One that leaves says so before it looks for others, and one that comes
 * looks for those leaving after it has written its file. So Postgres is never stopped under a newcomer.
 */
const SCRIPT = `
leases=$1 lock=$2/postmaster.pid lease_marks=$3 postgres_marks=$(echo "$4" | tr A-Z a-z)
runs() { { cat "/proc/$1/cmdline" || ps -ww -p "$1" -o args=; } | grep -aqE "$2"; }
read -r _
mv "$leases/$$" "$leases/$$${LEAVING}"
trap 'rm -f "$leases/$$${LEAVING}"' EXIT
for lease in "$leases"/*; do
  name=\${lease##*/}
  if ! runs "\${name%${LEAVING}}" "$lease_marks"; then rm -f "$lease"
  elif [ "$name" = "\${name%${LEAVING}}" ]; then exit
  fi
done
pid=$(sed -n 1p "$lock") scratch=$(sed -n 5p "$lock")
runs "$pid" "$postgres_marks" || exit
kill -INT "$pid"
while runs "$pid" "$postgres_marks"; do sleep 0.02; done
case $scratch in /tmp/gelway-run-??????) rm -rf "$scratch";; esac
`;

/** Gives the function that ends the lease, and waits for Postgres to stop if it was the last. */
export async function takeLease(folder: DataFolder): Promise<() => Promise<void>> {
  const marks = marksOf(folder, "lease");
  // In capitals, so that the shell is not taken for Postgres.
  const postgresMarks = marksOf(folder, "postgres").join("|").toUpperCase();
  const shell = spawn("/bin/sh", ["-c", SCRIPT, NAME, folder.leases, folder.cluster, marks.join("|"), postgresMarks], {
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  await once(shell, "spawn");
  const ended = once(shell, "exit");
  shell.unref();
  if (shell.stdin instanceof Socket) shell.stdin.unref();
  writeFileSync(join(folder.leases, String(shell.pid)), "");
  const isLeaving = (name: string) => name.endsWith(LEAVING) && runs(Number.parseInt(name, 10), marks);
  while (readdirSync(folder.leases).some(isLeaving)) await sleep(10);
  return async () => {
    shell.ref();
    shell.stdin.destroy();
    await ended;
  };
}
