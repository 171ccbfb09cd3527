// Asking a contestant: one request at a time, or under load.
import autocannon from "autocannon";
import type { Contestant } from "../contestants/index.ts";
import { type OperationName, operations, SAMPLE } from "../workload/operations.ts";
import { type ProcessorTime, startTiming } from "./processor.ts";

export const CONNECTIONS = 16;

export interface Endpoint {
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export async function post({ url, headers }: Endpoint, body: string): Promise<string> {
  const reply = await fetch(url, { method: "POST", headers: { "content-type": "application/json", ...headers }, body });
  const text = await reply.text();
  if (!reply.ok || !isSuccess(text)) throw new Error(`${url} answered ${reply.status}: ${text.slice(0, 600)}`);
  return text;
}

export function ask(endpoint: Endpoint, query: string, variables?: unknown): Promise<string> {
  return post(endpoint, JSON.stringify({ query, variables }));
}

export function bodyOf(contestant: Contestant, name: OperationName, turn: number): string {
  const variables = operations[name].variables(contestant.ids, turn % SAMPLE);
  return JSON.stringify(contestant.request?.(name, variables) ?? { query: operations[name].query, variables });
}

function isSuccess(body: string): boolean {
  return body.startsWith('{"data"') && !body.includes('"errors"');
}

export interface Run {
  /** Successful requests only. */
  readonly perSecond: number;
  readonly p99: number;
  readonly failures: number;
  readonly perRequest: ProcessorTime;
}

export async function load(contestant: Contestant, names: readonly OperationName[], seconds: number): Promise<Run> {
  const bodies = Array.from({ length: SAMPLE }, (_, turn) =>
    names.map((name) => bodyOf(contestant, name, turn)),
  ).flat();
  let connection = 0;
  const timeSpent = startTiming(contestant.process);
  const result = await autocannon({
    url: contestant.url,
    method: "POST",
    headers: { "content-type": "application/json", ...contestant.headers },
    connections: CONNECTIONS,
    duration: seconds,
    sampleInt: 100,
    // Each connection has its own share of the requests, so that they do not all ask for one object at once.
    setupClient(client) {
      const share = Math.floor(bodies.length / CONNECTIONS);
      client.setRequests(bodies.slice(connection * share, ++connection * share).map((body) => ({ body })));
    },
    verifyBody: (body) => isSuccess(String(body)),
  });
  const successes = result.requests.total - result.mismatches;
  const { server, database } = timeSpent();
  return {
    perSecond: successes / result.duration,
    p99: result.latency.p99,
    failures: result.mismatches + result.errors,
    perRequest: { server: server / successes, database: database / successes },
  };
}
