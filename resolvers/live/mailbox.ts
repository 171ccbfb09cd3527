// One subscriber's stream. It holds a single result, so a slow reader gets the latest instead of a queue.

/** Two results with the same text are the same result. */
export interface Snapshot {
  readonly text: string;
}

const DONE = { done: true, value: undefined } as const;

export class Mailbox<Result extends Snapshot> implements AsyncIterableIterator<Result> {
  readonly #readers: ((result: IteratorResult<Result>) => void)[] = [];
  #unread: Result | undefined;
  #lastRead: string | undefined;
  #isClosed = false;

  constructor(private readonly onClose: () => void) {}

  put(result: Result): void {
    if (this.#isClosed) return;
    this.#unread = result.text === this.#lastRead ? undefined : result;
    if (this.#unread) this.#readers.shift()?.(this.#take());
  }

  next(): Promise<IteratorResult<Result>> {
    if (this.#unread || this.#isClosed) return Promise.resolve(this.#take());
    return new Promise((reader) => this.#readers.push(reader));
  }

  /** Unlike a generator's, it takes effect while `next` is waiting. */
  async return(): Promise<IteratorResult<Result>> {
    if (this.#isClosed) return DONE;
    this.#isClosed = true;
    this.#unread = undefined;
    for (const reader of this.#readers.splice(0)) reader(DONE);
    this.onClose();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #take(): IteratorResult<Result> {
    const value = this.#unread;
    if (!value) return DONE;
    this.#unread = undefined;
    this.#lastRead = value.text;
    return { done: false, value };
  }
}
