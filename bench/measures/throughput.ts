// Every contestant on every operation, in alternating rounds.
import { deepStrictEqual } from "node:assert";
import {
  asMember,
  type Contestant,
  floor,
  gelEndpoint,
  gelway,
  gelwayOnGel,
  postgraphile,
} from "../contestants/index.ts";
import { seededGel, seededPostgres } from "../harness/databases.ts";
import { bodyOf, load, post, type Run } from "../harness/requests.ts";
import type { Settings } from "../harness/settings.ts";
import type { OperationName } from "../workload/operations.ts";
import { type Rounds, report } from "./throughput-report.ts";

export async function throughput(settings: Settings): Promise<void> {
  const contestants = await startContestants(settings);
  const results = new Map<OperationName, Rounds>();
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
  report(results, contestants, settings.chart);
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
