// Where the processor's time goes. It says something only on a machine that does nothing else.
import type { ChildProcess } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";

/** In microseconds. */
export interface ProcessorTime {
  readonly server: number;
  /** All but the server and the load generator. */
  readonly database: number;
}

const TICK_MICROSECONDS = 10_000;

/** The function gives the time that has been spent since. */
export function startTiming(server: ChildProcess | undefined): () => ProcessorTime {
  const before = timeSoFar(server);
  return () => {
    const after = timeSoFar(server);
    return { server: after.server - before.server, database: after.database - before.database };
  };
}

function timeSoFar(child: ChildProcess | undefined): ProcessorTime {
  const machine = cpus().reduce((sum, { times }) => sum + (times.user + times.nice + times.sys) * 1000, 0);
  const { user, system } = process.cpuUsage();
  const server = child ? timeOf(child) : 0;
  return { server, database: machine - user - system - server };
}

/** Only Linux tells. See `utime` and `stime` in proc_pid_stat(5). */
function timeOf({ pid }: ChildProcess): number {
  const file = `/proc/${pid}/stat`;
  if (!existsSync(file)) return Number.NaN;
  const afterName = readFileSync(file, "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  return (Number(afterName[11]) + Number(afterName[12])) * TICK_MICROSECONDS;
}
