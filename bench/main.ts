// Runs the measures that are named, or all of them, and prints their tables as Markdown.
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { cleanUp } from "./harness/processes.ts";
import type { Settings } from "./harness/settings.ts";
import { bulk } from "./measures/bulk.ts";
import { deepPage, firstSight, moreData } from "./measures/latency.ts";
import { live } from "./measures/live.ts";
import { memory } from "./measures/memory.ts";
import { start } from "./measures/start.ts";
import { throughput } from "./measures/throughput.ts";
import { type OperationName, operations } from "./workload/operations.ts";

const MEASURES: Record<string, (settings: Settings) => Promise<void>> = {
  throughput,
  "first-sight": firstSight,
  "more-data": moreData,
  "deep-page": deepPage,
  bulk,
  live,
  start,
  memory,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  allowNegative: true,
  options: {
    operation: { type: "string", multiple: true, default: Object.keys(operations) },
    rounds: { type: "string", default: "5" },
    seconds: { type: "string", default: "2" },
    minutes: { type: "string", default: "10" },
    peers: { type: "boolean", default: true },
    chart: { type: "string" },
  },
});

function known<Item>(kind: string, table: Record<string, Item>, name: string): Item {
  const item = table[name];
  if (item) return item;
  console.error(`There is no ${kind} "${name}". Choose from: ${Object.keys(table).join(", ")}.`);
  process.exit(2);
}

const isOperation = (name: string): name is OperationName => known("operation", operations, name) !== undefined;
const measures = (positionals.length > 0 ? positionals : Object.keys(MEASURES)).map((name) =>
  known("measure", MEASURES, name),
);
const settings = {
  ...values,
  operations: values.operation.filter(isOperation),
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
  minutes: Number(values.minutes),
};

console.log(`Node ${process.version}, ${availableParallelism()} cores`);
for (const measure of measures) await measure(settings).finally(cleanUp);
