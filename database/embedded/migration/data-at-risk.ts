// The refusal of a change because of the data that a database holds.
import { SetupError } from "../../setup-error.js";

/** Each problem is a line that names its place. */
export class DataAtRisk extends SetupError {
  constructor(readonly problems: readonly string[]) {
    super(problems.join("\n"));
  }
}

/** Puts a `DataAtRisk` between a sentence on the outcome and one of advice. Any other error is given back as it is. */
export function withAdvice(error: unknown, outcome: string, advice: string): unknown {
  if (!(error instanceof DataAtRisk)) return error;
  return new SetupError([outcome, ...error.problems.map((problem) => `  - ${problem}`), advice].join("\n"));
}

export function objects(count: number): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? "object" : "objects"}`;
}
