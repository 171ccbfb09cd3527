// Summaries of repeated measurements, and the Markdown tables that show them.

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return ((low ?? Number.NaN) + (high ?? Number.NaN)) / 2;
}

/** The median, then the least and the greatest. */
export function withSpread(values: readonly number[]): string {
  return `${median(values).toFixed(2)} (${Math.min(...values).toFixed(2)}–${Math.max(...values).toFixed(2)})`;
}

export async function milliseconds(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The median times of several actions that take turns, so that a change in the machine's speed hits all alike. */
export async function inTurns(turns: number, ...actions: ((turn: number) => Promise<unknown>)[]): Promise<number[]> {
  const times = actions.map((): number[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, action] of actions.entries()) times[index]?.push(await milliseconds(() => action(turn)));
  }
  return times.map(median);
}

export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const text = (entry: string | number) => (typeof entry === "number" ? String(Number(entry.toPrecision(3))) : entry);
  const lines = [head, head.map(() => "---"), ...rows].map((row) => `| ${row.map(text).join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}
