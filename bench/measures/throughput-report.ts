// The tables and the chart of the throughput rounds.
import { writeFileSync } from "node:fs";
import type { Contestant } from "../contestants/index.ts";
import { barChart } from "../harness/chart.ts";
import { megabytesOf } from "../harness/processes.ts";
import type { Run } from "../harness/requests.ts";
import { median, printTable, withSpread } from "../harness/statistics.ts";
import type { OperationName } from "../workload/operations.ts";

/** Each contestant's runs, by its name, in the order of the rounds. */
export type Rounds = ReadonlyMap<string, readonly Run[]>;

/** Whom a contestant is compared with, besides the floor. */
const RIVALS: Readonly<Record<string, string>> = { "gelway, JWT role": "gelway", "gelway on Gel": "Gel's endpoint" };

export function report(
  results: ReadonlyMap<OperationName, Rounds>,
  contestants: readonly Contestant[],
  chart?: string,
): void {
  const names = contestants.map(({ name }) => name);
  const challengers = names.filter((name) => name !== "floor");
  const table = (title: string, columns: readonly string[], entry: (rounds: Rounds, name: string) => string) => {
    const rows = [...results].map(([operation, rounds]) => [operation, ...columns.map((name) => entry(rounds, name))]);
    printTable(title, ["Operation", ...columns], rows);
  };

  table("Share of the floor", challengers, (rounds, name) => withSpread(ratios(rounds, name, "floor")));
  table(
    "The role against admin, and gelway on Gel against Gel's endpoint",
    names.filter((name) => name in RIVALS),
    (rounds, name) => withSpread(ratios(rounds, name, RIVALS[name])),
  );
  table("Requests a second, p99 latency, and failures", names, (rounds, name) => speedOf(rounds.get(name)));
  table("Processor µs a request: server + database", names, (rounds, name) => costOf(rounds.get(name)));
  const memory = contestants.flatMap(({ name, process }) => (process ? [[name, megabytesOf(process)]] : []));
  printTable("Resident memory at the end", ["Server", "MB"], memory);

  const share = (operation: OperationName, name: string) => median(ratios(results.get(operation), name, "floor"));
  if (chart) writeFileSync(chart, barChart([...results.keys()], challengers, share));
}

/** One for each round, since the machine's speed drifts between them. */
function ratios(rounds: Rounds | undefined, name: string, base = ""): number[] {
  const [runs = [], baseRuns = []] = [rounds?.get(name), rounds?.get(base)];
  return runs.map((run, round) => run.perSecond / (baseRuns[round]?.perSecond ?? Number.NaN));
}

function speedOf(runs: readonly Run[] = []): string {
  const failures = runs.reduce((sum, run) => sum + run.failures, 0);
  const [rate, p99] = [median(runs.map((run) => run.perSecond)), median(runs.map((run) => run.p99))];
  return `${rate.toFixed(0)}, ${p99} ms${failures > 0 ? `, ${failures} failed` : ""}`;
}

function costOf(runs: readonly Run[] = []): string {
  const server = median(runs.map(({ perRequest }) => perRequest.server));
  const database = median(runs.map(({ perRequest }) => perRequest.database));
  return `${server.toFixed(0)} + ${database.toFixed(0)}`;
}
