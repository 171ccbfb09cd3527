// Several SQL statements in one round trip, by Postgres's extended protocol. The first failure skips the rest.
import { LRUCache } from "lru-cache";
import type { Submittable, Connection as Wire } from "pg";

export interface Statement {
  readonly text: string;
  /** With a name, a connection keeps it prepared. */
  readonly name?: string;
}

export interface Command {
  readonly statement: Statement;
  readonly values?: (string | null)[];
}

/** Values are Postgres's text for them. */
export type Row = readonly (string | null)[];

let statementCount = 0;

export function prepared(text: string): Statement {
  return { text, name: `gelway${statementCount++}` };
}

/** The first column of a command's first row. */
export function firstValue(rows: readonly Row[] | undefined): string | undefined {
  return rows?.[0]?.[0] ?? undefined;
}

export function command(text: string, ...values: (string | null)[]): Command {
  return { statement: { text }, values };
}

/** The statements that one connection has prepared. Plans take many times the memory of their text. */
export class PreparedStatements {
  private readonly evicted: string[] = [];
  private readonly names = new LRUCache<string, true>({
    max: 250,
    maxSize: 2e6,
    dispose: (_value, name) => this.evicted.push(name),
  });

  has(name: string): boolean {
    return this.names.get(name) !== undefined;
  }

  add(name: string, text: string): void {
    this.names.set(name, true, { size: Math.min(text.length, this.names.maxSize) });
  }

  /** Postgres may or may not have it. */
  forget(name: string): void {
    this.names.delete(name);
  }

  takeEvicted(): string[] {
    return this.evicted.splice(0).filter((name) => !this.names.has(name));
  }
}

/** `pg` calls the `handle…` methods as the server's messages arrive. */
export class Batch implements Submittable {
  private readonly results: Row[][] = [];
  private rows: Row[] = [];
  private readonly parsed: string[] = [];

  constructor(
    private readonly commands: readonly Command[],
    private readonly statements: PreparedStatements | undefined,
    private readonly resolve: (results: Row[][]) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  submit(wire: Wire): void {
    wire.stream.cork();
    for (const name of this.statements?.takeEvicted() ?? []) wire.close({ type: "S", name }, true);
    for (const { statement, values } of this.commands) {
      wire.bind({ statement: this.parse(wire, statement), values }, true);
      wire.execute(null, true);
    }
    wire.sync();
    wire.stream.uncork();
  }

  private parse(wire: Wire, { text, name = "" }: Statement): string {
    if (!this.statements || name === "") {
      wire.parse({ name: "", text, types: [] }, true);
      return "";
    }
    if (!this.statements.has(name)) {
      // It may have been evicted by this very batch. Closing an unknown statement is no error.
      wire.close({ type: "S", name }, true);
      wire.parse({ name, text, types: [] }, true);
      this.statements.add(name, text);
      this.parsed.push(name);
    }
    return name;
  }

  handleDataRow({ fields }: { fields: Row }): void {
    this.rows.push(fields);
  }

  handleCommandComplete(): void {
    this.results.push(this.rows);
    this.rows = [];
  }

  handleError(error: unknown): void {
    for (const name of this.parsed) this.statements?.forget(name);
    this.reject(error);
  }

  handleReadyForQuery(): void {
    this.resolve(this.results);
  }
}
