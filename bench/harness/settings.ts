import type { OperationName } from "../workload/operations.ts";

export interface Settings {
  readonly operations: readonly OperationName[];
  readonly rounds: number;
  /** The length of one contestant's turn in a round. */
  readonly seconds: number;
  /** The length of the memory measure. */
  readonly minutes: number;
  readonly peers: boolean;
  /** Where to write the chart. */
  readonly chart?: string;
}
