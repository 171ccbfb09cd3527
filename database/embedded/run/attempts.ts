// When work that failed is tried again, and how.
import { setTimeout as sleep } from "node:timers/promises";
import { BackendUnavailableError } from "gel";
import type { Access } from "./edition.js";
import { sqlState } from "./failures.js";

const MAX_CONFLICTS = 40;
const MAX_LOST_CONNECTIONS = 2;
/** After so many conflicts, waiting in line is quicker than trying one's luck. */
const CONFLICTS_BEFORE_SOLE = 2;

const CONFLICTS = new Set(["40001", "40P01"]);
const LOCK_TIMEOUT = "55P03";
const IDLE_TIMEOUT = "25P03";

export class Attempts {
  /** For the next attempt, if it writes. */
  access: Access = "write";
  private conflicts = 0;
  private losses = 0;
  private tooSlowForSole = false;

  /** Waits and gives true if another attempt may succeed. `repeatable` is false once a commit may have happened. */
  async again(error: unknown, repeatable: boolean): Promise<boolean> {
    const wasSole = this.access === "sole write";
    const state = sqlState(error);
    const lost = error instanceof BackendUnavailableError;
    this.access = "write";
    if (lost && !repeatable) return false;
    // Postgres ends the session of a sole write that keeps the others waiting.
    if (wasSole && (lost || state === IDLE_TIMEOUT)) {
      this.tooSlowForSole = true;
      return true;
    }
    if (lost) {
      if (++this.losses > MAX_LOST_CONNECTIONS) return false;
      await sleep(this.losses * 25);
      return true;
    }
    const missedTurn = wasSole && state === LOCK_TIMEOUT;
    if (!(CONFLICTS.has(state) || missedTurn) || ++this.conflicts > MAX_CONFLICTS) return false;
    if (this.conflicts >= CONFLICTS_BEFORE_SOLE && !missedTurn && !this.tooSlowForSole) this.access = "sole write";
    await sleep(Math.random() * Math.min(2 ** this.conflicts, 200));
    return true;
  }
}
