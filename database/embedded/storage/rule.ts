// A constraint, index or trigger. It holds no data of its own, so a changed one is dropped and made again.
import { identifier, join, literal, type Sql, sql, trusted } from "../sql.js";
import { hashedName, OWN_SCHEMA } from "./layout.js";
import type { Table } from "./places.js";

export interface Rule {
  /** Unique to its SQL. */
  readonly name: string;
  /** The tables that it is on or reads. */
  readonly tables: readonly string[];
  readonly create: string;
  readonly drop: string;
  /** What existing data must meet before it can be created. */
  readonly precondition?: Precondition;
  readonly breaches: readonly Breach[];
  readonly computations: readonly Computation[];
}

/** Gives the SQL for a column, by its name. */
export type Row = (column: string) => Sql;
export type RowExpression = (row: Row) => Sql;

/** What a rule computes of each row of a table, and so may fail on. */
export interface Computation {
  readonly table: Table;
  readonly values: readonly RowExpression[];
  /** False for the rows that the rule spares. */
  readonly applies?: RowExpression;
}

export interface Precondition {
  /** The type or pointer, such as `default::Movie.title`. */
  readonly subject: string;
  readonly kind: "value" | "target" | "constraint";
  /** What is wrong with the objects that do not meet it. */
  readonly fault: string;
  /** SQL that counts those objects. */
  readonly count: string;
}

/** What it means when Postgres reports that a rule was broken. */
export interface Breach {
  /** The table, as `Sql` prints it. */
  readonly table: string;
  /** The constraint's name; for a missing value, the column's. */
  readonly name: string;
  readonly kind: "missing" | "constraint" | "reference";
  readonly message: string;
  readonly type: string;
  readonly field?: string;
}

export interface RuleParts {
  readonly create: readonly Sql[];
  readonly drop: readonly Sql[];
  readonly precondition?: Precondition;
  readonly breaches?: readonly Breach[];
  readonly computations?: readonly Computation[];
}

/** `build` is called first without a name, for the SQL from which the name is made. */
export function defineRule(label: string, tables: readonly Sql[], build: (name: string) => RuleParts): Rule {
  const draft = build("");
  const name = hashedName(label, withStableAliases(`${join(draft.create, ";")};${draft.precondition?.count}`));
  const { create, drop, precondition, breaches = [], computations = [] } = build(name);
  return {
    name,
    tables: [...new Set(tables.map(String))],
    create: join(create, ";\n").toString(),
    drop: join(drop, ";\n").toString(),
    precondition,
    breaches,
    computations,
  };
}

/** `once` numbers its subqueries through the life of the process. */
function withStableAliases(text: string): string {
  const aliases = new Map<string, number>();
  return text.replace(/"once\d+"/g, (alias) => {
    if (!aliases.has(alias)) aliases.set(alias, aliases.size);
    return `#${aliases.get(alias)}`;
  });
}

/** What a rule's name says to a person, such as `Movie index`. */
export function labelOf(rule: string): string {
  return rule.replace(/~\w+$/, "");
}

/** The name of a function, table or trigger that belongs to a rule. */
export function partName(rule: string, part: string): string {
  return hashedName(`${labelOf(rule)} ${part}`, `${rule} ${part}`);
}

export function ownObject(name: string): Sql {
  return identifier(OWN_SCHEMA, name);
}

/**
 * A function keeps the plan of its first call, whether that was for one row or a million. So its statements look rows
 * up by index, one at a time, which stays linear at any size and takes the finest predicate locks.
 */
export function triggerFunction(name: Sql, variables: string, body: readonly Sql[]): Sql {
  const source = sql`\n#variable_conflict use_variable\ndeclare ${trusted(variables)}\nbegin\n${join(body, "\n")}\nreturn null;\nend`;
  return sql`create function ${name}() returns trigger language plpgsql
    set enable_seqscan = off set enable_hashjoin = off set enable_mergejoin = off set jit = off
    as ${literal(source.toString())}`;
}

/** Drops a trigger's function, and the trigger with it. */
export function dropFunction(name: Sql): Sql {
  return sql`drop function if exists ${name} cascade`;
}
