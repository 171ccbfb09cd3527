// One attempt at a caller's transaction. It begins with its first statement, in the same round trip.
import { InterfaceError, TransactionError } from "gel";
import type { Arguments, Executor } from "../../database.js";
import { limitsOf } from "../../limits.js";
import { type Command, firstValue, type Row } from "../postgres/batch.js";
import type { Connection } from "../postgres/connection.js";
import { bind } from "./bind.js";
import { type Access, COMMIT, type Edition } from "./edition.js";
import { toGelError } from "./failures.js";
import type { Output } from "./plan.js";
import type { Session } from "./session.js";

export class Transaction {
  /** The types that its statements may have changed. */
  readonly changes = new Set<string>();
  /** What Postgres reported. It ends the transaction, even if the caller catches it. */
  failure: unknown;
  /** A commit of writes was sent, so a failure of the connection leaves their fate unknown. */
  inDoubt = false;
  private begun = false;
  private over = false;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: Connection,
    private readonly edition: Edition,
    private readonly session: Session,
    private readonly access: Access,
  ) {}

  /** Runs the action and commits, with `record`'s command last if there were writes. */
  async run<Result>(
    action: (executor: Executor) => Promise<Result>,
    record: (types: readonly string[]) => Command,
  ): Promise<Result> {
    try {
      const result = await action({
        queryJSON: (text, args) => this.statement(text, args, "json"),
        execute: async (script, args) => void (await this.statement(script, args, "none")),
      });
      await this.drain();
      if (this.failure !== undefined) throw toGelError(this.failure, this.edition.schema.structure);
      const wrote = this.changes.size > 0;
      this.inDoubt = wrote && !this.connection.lost;
      if (this.begun) await this.send(wrote ? [record([...this.changes]), COMMIT] : [COMMIT]);
      return result;
    } catch (error) {
      await this.drain();
      if (this.begun) await this.connection.rollBack();
      throw error;
    }
  }

  /** Statements that the action started and did not wait for still belong to the transaction. */
  private async drain(): Promise<void> {
    this.over = true;
    await this.queue;
  }

  private async statement(text: string, args: Arguments | undefined, output: Output): Promise<string> {
    if (this.over) throw new InterfaceError("the transaction is over");
    const plan = this.edition.plans.get(text, this.session, output);
    const commands = bind(this.edition.schema, plan, args, this.session);
    if (commands.length === 0) return "[]";
    for (const type of plan.changes) this.changes.add(type);
    const results = this.queue.then(() => this.send(commands));
    this.queue = results.catch(() => {});
    return firstValue((await results).at(-1)) ?? "[]";
  }

  private async send(commands: readonly Command[]): Promise<Row[][]> {
    if (this.failure !== undefined) {
      throw new TransactionError("current transaction is aborted, commands ignored until end of transaction block");
    }
    const opening = this.begun ? [] : this.edition.begin(this.access, this.session, this.connection);
    this.begun = true;
    try {
      return await this.connection.run([...opening, ...commands], limitsOf(this.session));
    } catch (error) {
      this.failure = error;
      throw toGelError(error, this.edition.schema.structure);
    }
  }
}
