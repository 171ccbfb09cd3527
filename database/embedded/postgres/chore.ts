// Background work that is asked for often, and that one run settles for all who asked before it.
import { setTimeout as sleep } from "node:timers/promises";

export class Chore {
  private running: Promise<void> | undefined;
  private requested = false;

  /** A failed run is dropped: a chore is something that a later run, or Postgres itself, makes up for. */
  constructor(
    private readonly work: () => Promise<void>,
    private readonly gapMs: number,
  ) {}

  request(): void {
    this.requested = true;
    this.running ??= this.run();
  }

  async finish(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    do {
      this.requested = false;
      await Promise.resolve()
        .then(this.work)
        .catch(() => {});
      await sleep(this.gapMs);
    } while (this.requested);
    this.running = undefined;
  }
}
