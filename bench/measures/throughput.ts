// Every contestant on every operation, in alternating rounds.
import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import {
  asMember,
  type Contestant,
  floor,
  gelEndpoint,
  gelway,
  gelwayOnGel,
  postgraphile,
} from "../contestants/index.ts";
import { barChart } from "../harness/chart.ts";
import { seededGel, seededPostgres } from "../harness/databases.ts";
import { megabytesOf } from "../harness/processes.ts";
import { bodyOf, load, post, type Run } from "../harness/requests.ts";
import type { Settings } from "../harness/settings.ts";
import { median, printTable, withSpread } from "../harness/statistics.ts";
import type { OperationName } from "../workload/operations.ts";

export async function throughput(settings: Settings): Promise<void> {
  const contestants = await startContestants(settings);
  const results = new Map<OperationName, Map<string, Run[]>>();
  for (const operation of settings.operations) await compareAnswers(contestants, operation);
  // V8 takes some thousands of requests to optimise a server's code.
  for (const contestant of contestants) await load(contestant, settings.operations, 5 * settings.seconds);
  for (const operation of settings.operations) {
    console.error(`measuring ${operation}`);
    const runs = new Map(contestants.map(({ name }): [string, Run[]] => [name, []]));
    for (const contestant of contestants) await load(contestant, [operation], settings.seconds);
    for (let round = 0; round < settings.rounds; round++) {
      for (const contestant of round % 2 === 0 ? contestants : contestants.toReversed()) {
        runs.get(contestant.name)?.push(await load(contestant, [operation], settings.seconds));
      }
    }
    results.set(operation, runs);
  }
  report(results, contestants, settings);
}

async function startContestants({ peers }: Settings): Promise<Contestant[]> {
  const postgres = await seededPostgres();
  const admin = await gelway(postgres);
  const contestants = [await floor(postgres, admin.ids), admin, await asMember(admin)];
  if (peers) contestants.push(await postgraphile(postgres, admin.ids));
  if (peers && process.env.GEL_DSN) {
    const branch = await seededGel(process.env.GEL_DSN);
    const onGel = await gelwayOnGel(branch);
    contestants.push(onGel, gelEndpoint(branch, onGel.ids));
  }
  return contestants;
}

async function compareAnswers(contestants: readonly Contestant[], operation: OperationName): Promise<void> {
  for (const turn of [0, 1, 77, 499]) {
    let expected: unknown;
    for (const contestant of contestants) {
      const answer = comparable(await post(contestant, bodyOf(contestant, operation, turn)));
      expected ??= answer;
      deepStrictEqual(answer, expected, `${contestant.name} answers ${operation} unlike the floor`);
    }
  }
}

/** Ids differ between databases. PostGraphile gives big integers as strings, and wraps results in its own way. */
function comparable(text: string): unknown {
  const { result } = JSON.parse(text, (key, value) => {
    if (key === "id") return typeof value;
    return typeof value === "number" ? String(value) : (value?.payload ?? value);
  }).data;
  return [result].flat();
}

function report(results: Map<OperationName, Map<string, Run[]>>, contestants: Contestant[], { chart }: Settings): void {
  const names = contestants.map(({ name }) => name);
  const others = names.slice(1);
  const runsOf = (operation: OperationName, name: string) => results.get(operation)?.get(name) ?? [];
  const ratios = (operation: OperationName, name: string, base: string) =>
    runsOf(operation, name).map((run, round) => run.perSecond / (runsOf(operation, base)[round]?.perSecond ?? 0));
  const table = (
    title: string,
    columns: string[],
    entry: (operation: OperationName, column: string) => string | number,
  ) => {
    const rows = [...results.keys()].map((operation) => [
      operation,
      ...columns.map((column) => entry(operation, column)),
    ]);
    printTable(title, ["Operation", ...columns], rows);
  };

  table("Share of the floor", others, (operation, name) => withSpread(ratios(operation, name, "floor")));
  const bases: Record<string, string> = { "gelway, JWT role": "gelway", "gelway on Gel": "Gel's endpoint" };
  table(
    "The role against admin, and gelway on Gel against Gel's endpoint",
    others.filter((name) => name in bases),
    (operation, name) => withSpread(ratios(operation, name, bases[name] ?? "")),
  );
  table("Requests a second, p99 latency, and failures", names, (operation, name) => {
    const runs = runsOf(operation, name);
    const failures = runs.reduce((sum, run) => sum + run.failures, 0);
    const [rate, p99] = [median(runs.map((run) => run.perSecond)), median(runs.map((run) => run.p99))];
    return `${rate.toFixed(0)}, ${p99} ms${failures > 0 ? `, ${failures} failed` : ""}`;
  });
  const memory = contestants.flatMap(({ name, process }) => (process ? [[name, megabytesOf(process)]] : []));
  printTable("Resident memory at the end", ["Server", "MB"], memory);
  if (chart) {
    writeFileSync(
      chart,
      barChart([...results.keys()], others, (operation, name) => median(ratios(operation, name, "floor"))),
    );
  }
}
