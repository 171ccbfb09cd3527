// A thousand subscribers to one operation, on a gateway other than the one that takes the writes.
import { request } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gelway } from "../contestants/index.ts";
import { seededPostgres } from "../harness/databases.ts";
import { atEnd, launch, ROOT } from "../harness/processes.ts";
import { ask } from "../harness/requests.ts";
import { median, milliseconds, printTable } from "../harness/statistics.ts";

const SUBSCRIBERS = 1000;
const CHANGES = 10;

export async function live(): Promise<void> {
  const postgres = await seededPostgres();
  const writer = await gelway(postgres);
  const { origin } = await launch({
    args: [join(ROOT, "bench/contestants/counting-server.ts")],
    env: { DATABASE_URL: postgres },
  });
  const audience = new Audience();
  const subscribed = audience.allSee("Picture 1");
  for (let count = 0; count < SUBSCRIBERS; count++) {
    await audience.subscribe(origin, "subscription { Movie_one(number: 1) { title actors { name } } }");
  }
  await subscribed;

  const statementsPerChange = async (change: (turn: number) => Promise<unknown>) => {
    const count = async () => Number(await (await fetch(`${origin}/statements`)).text());
    const before = await count();
    for (let turn = 0; turn < CHANGES; turn++) await change(turn).then(() => sleep(300));
    return ((await count()) - before) / CHANGES;
  };
  const rename = (type: string, field: string, value: string) =>
    ask(writer, `mutation { update_${type}(filter: {number: {eq: 1}}, data: {${field}: {set: "${value}"}}) { id } }`);
  const delays: number[] = [];
  const related = await statementsPerChange(async (turn) => {
    const title = `Cut ${turn}.`;
    delays.push(await milliseconds(() => Promise.all([audience.allSee(title), rename("Movie", "title", title)])));
  });
  const unrelated = await statementsPerChange((turn) => rename("User", "name", `Name ${turn}`));
  printTable(
    "1,000 subscribers",
    ["Statements for a change", "For a write to another type", "Until all have it, median ms", "Worst ms"],
    [[related, unrelated, median(delays), Math.max(...delays)]],
  );
}

class Audience {
  private onEvent = (_: string) => {};

  subscribe(origin: string, query: string): Promise<unknown> {
    const headers = { accept: "text/event-stream", "content-type": "application/json" };
    return new Promise((resolve) => {
      const stream = request(`${origin}/graphql`, { method: "POST", headers, agent: false }, (response) => {
        resolve(response.on("data", (chunk) => this.onEvent(String(chunk))).on("error", () => {}));
      });
      stream.end(JSON.stringify({ query }));
      atEnd(() => stream.destroy());
    });
  }

  allSee(text: string): Promise<void> {
    let waiting = SUBSCRIBERS;
    return new Promise((resolve) => {
      this.onEvent = (event) => {
        if (event.includes(text) && --waiting === 0) resolve();
      };
    });
  }
}
