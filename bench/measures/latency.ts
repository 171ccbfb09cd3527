// The time of single requests: on first sight, with more data, and deep into a list.
import { gelway } from "../contestants/index.ts";
import { runSql, seededPostgres } from "../harness/databases.ts";
import { ask, bodyOf, post } from "../harness/requests.ts";
import type { Settings } from "../harness/settings.ts";
import { inTurns, printTable } from "../harness/statistics.ts";
import { SAMPLE } from "../workload/operations.ts";

export async function firstSight({ operations }: Settings): Promise<void> {
  const server = await gelway(await seededPostgres());
  const rows = [];
  for (const name of operations) {
    const repeated = (turn: number) => post(server, bodyOf(server, name, turn));
    // Another response key makes another document, plan, EdgeQL statement and SQL statement.
    const novel = (turn: number) =>
      post(server, bodyOf(server, name, turn).replace(/\{\s*(?:\\n\s*)?id /, `{ id${turn}: id `));
    await inTurns(100, repeated);
    const [repeat = 0, first = 0] = await inTurns(100, repeated, novel);
    rows.push([name, first, repeat, first / repeat]);
  }
  printTable("An operation seen for the first time", ["Operation", "First, ms", "Repeat, ms", "Ratio"], rows);
}

export async function moreData(): Promise<void> {
  const servers = [await gelway(await seededPostgres()), await gelway(await seededPostgres(10))];
  const rows = [];
  for (const name of ["movie", "person", "user"] as const) {
    const requests = servers.map((server) => (turn: number) => post(server, bodyOf(server, name, turn)));
    await inTurns(SAMPLE, ...requests);
    const [small = 0, large = 0] = await inTurns(SAMPLE, ...requests);
    rows.push([name, small, large, large / small]);
  }
  printTable("A page with ten times the data", ["Page", "145,000 objects, ms", "1,450,000, ms", "Ratio"], rows);
}

export async function deepPage(): Promise<void> {
  const postgres = await seededPostgres();
  await runSql(postgres, 'create index on "Review" (number)');
  const server = await gelway(postgres);
  const order = "order: {number: {dir: ASC}}";
  const end = await ask(server, `{ page: Review_connection(${order}, last: 21) { pageInfo { startCursor } } }`);
  const page = (after: string | null) => () =>
    ask(
      server,
      `query ($after: String) { Review_connection(${order}, first: 20, after: $after) { nodes { id text } pageInfo { endCursor hasNextPage } } }`,
      { after },
    );
  const [first = 0, last = 0] = await inTurns(300, page(null), page(JSON.parse(end).data.page.pageInfo.startCursor));
  printTable("A page of 20 among 100,000", ["First, ms", "Last, ms", "Ratio"], [[first, last, last / first]]);
}
