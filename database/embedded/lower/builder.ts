// What a statement gathers while it is lowered: its CTEs, its checks, its inputs and its writes.
import type { ObjectType, StoredGlobal, WriteKind } from "../model/model.js";
import type { Type } from "../model/types.js";
import { cast, Sql, sql, trusted } from "../sql.js";
import { checkedArgument } from "../stdlib/arguments.js";
import { postgresType } from "../stdlib/representation.js";
import { freshAlias, mentions } from "./relations/aliases.js";
import type { Overlay } from "./relations/overlay.js";
import { filtered, type Rows, select } from "./relations/relation.js";
import type { Bound } from "./relations/value.js";

export type Input =
  | { readonly kind: "parameter"; readonly name: string; readonly type: Type }
  | { readonly kind: "global"; readonly global: StoredGlobal };

/** The objects of one concrete type that one write changed, as tuples of the old and the new object. */
export interface Change {
  readonly kind: WriteKind;
  readonly type: ObjectType;
  readonly objects: Extract<Bound, { kind: "stored" }>;
}

export class StatementBuilder {
  readonly inputs: Input[] = [];
  readonly changes: Change[] = [];
  readonly overlays: Overlay[] = [];
  private readonly positions = new Map<string, number>();
  private readonly ctes: { name: string; query: Sql; writes: boolean }[] = [];
  private readonly checks: Sql[] = [];

  /** Inputs are numbered as they are printed, since Postgres refuses a parameter that is never used. */
  input(input: Input): Sql {
    const [key, type] =
      input.kind === "global" ? [input.global.name, input.global.type] : [`$${input.name}`, input.type];
    const placeholder = () => {
      const position = this.positions.get(key) ?? this.inputs.push(input);
      this.positions.set(key, position);
      return trusted(`$${position}`);
    };
    return checkedArgument(cast(new Sql([placeholder], true), postgresType(type)), type);
  }

  /** A CTE that is evaluated once, if it is read. */
  define(query: Sql): Sql {
    return this.add(query, false);
  }

  /** A CTE that writes. Postgres runs it to its end whether or not it is read. */
  write(query: Sql): Sql {
    return this.add(query, true);
  }

  /** Has a query of one column evaluated before the result, for the failures that it may raise. */
  check(query: Sql): void {
    this.checks.push(sql`(select count(checked) from ${this.define(query)} as rows(checked)) >= 0`);
  }

  print(result: Sql, rows: Rows): string {
    const printed = [select(result, filtered(rows, ...this.checks)).toString()];
    for (const { name, query, writes } of this.ctes.toReversed()) {
      if (writes || printed.some((text) => mentions(text, name))) {
        printed.push(`${name} as ${writes ? "" : "materialized "}(${query})`);
      }
    }
    const [main = "", ...ctes] = printed;
    return ctes.length === 0 ? main : `with ${ctes.toReversed().join(",\n")}\n${main}`;
  }

  private add(query: Sql, writes: boolean): Sql {
    // No table's name is written without its schema, so none can be hidden by this one.
    const name = freshAlias("cte");
    this.ctes.push({ name, query, writes });
    return trusted(name);
  }
}
