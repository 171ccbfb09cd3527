// A progress bar on standard error, where that is a terminal.
import type { Progress } from "../../database/dump/dump.js";

const WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

export async function withProgress<Result>(label: string, work: (progress?: Progress) => Promise<Result>) {
  const { stderr } = process;
  if (!stderr.isTTY) return work();
  const show = (text: string) => stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
  show(`${label}…`);
  try {
    return await work((done, total) => {
      const bar = "█".repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH, "░");
      show(`${label} ${bar} ${done.toLocaleString("en")} of ${objects(total)}`);
    });
  } finally {
    show("");
  }
}

export function objects(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "object" : "objects"}`;
}
