// The gateway's memory under a steady mix of all operations.
import { gelway } from "../contestants/index.ts";
import { seededPostgres } from "../harness/databases.ts";
import { megabytesOf } from "../harness/processes.ts";
import { load } from "../harness/requests.ts";
import type { Settings } from "../harness/settings.ts";
import { printTable } from "../harness/statistics.ts";

export async function memory({ operations, minutes }: Settings): Promise<void> {
  const server = await gelway(await seededPostgres());
  const rows = [];
  for (let minute = 1; minute <= minutes; minute++) {
    const samples: number[] = [];
    const sampler = setInterval(() => server.process && samples.push(megabytesOf(server.process)), 5000);
    const { perSecond, failures } = await load(server, operations, 60);
    clearInterval(sampler);
    rows.push([minute, Math.max(...samples), perSecond, failures]);
  }
  printTable("Memory under load", ["Minute", "Most resident MB", "Requests a second", "Failures"], rows);
}
