// What a transaction's action runs its statements on.
import { InterfaceError } from "gel";
import type { Arguments, Executor } from "../database.js";
import { limitsOf } from "../limits.js";
import type { Connection, Statement } from "./connection.js";
import { type Call, runStatement, within } from "./statement.js";

/** Statements take turns on the one connection, so that callers may start several at once. */
export class Transaction implements Executor {
  wrote = false;
  #last: Promise<unknown> = Promise.resolve();
  #failure?: { readonly error: unknown };
  #ended = false;

  constructor(
    private readonly connection: Connection,
    private readonly call: Call,
  ) {}

  queryJSON(text: string, args?: Arguments): Promise<string> {
    return this.#enqueue({ text, args, output: "json" });
  }

  async execute(text: string, args?: Arguments): Promise<void> {
    await this.#enqueue({ text, args, output: "none" });
  }

  /** Takes no more statements, and waits for those that were started. */
  async end(): Promise<void> {
    this.#ended = true;
    await this.#last;
  }

  /** A failed statement dooms the transaction, even if the action caught its error. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
    if (this.connection.isClosed()) throw this.connection.getConnAbortError();
  }

  #enqueue(statement: Statement): Promise<string> {
    if (this.#ended) return Promise.reject(new InterfaceError("the transaction has ended"));
    const { call, connection } = this;
    const result = this.#last.then(async () => {
      this.throwIfFailed();
      const json = await within(limitsOf(call), connection, () => runStatement(connection, statement, call));
      this.wrote ||= connection.mayWrite(statement);
      return json;
    });
    this.#last = result.catch((error: unknown) => {
      this.#failure ??= { error };
    });
    return result;
  }
}
