// One EdgeQL statement becomes one SQL statement, with its writes, access policies and triggers.
//
// The typed tree is lowered one node at a time (dispatch.ts), and each node yields a relation of values. A node that
// writes also adds CTEs to the statement (builder.ts), and yields a relation over those.
//
//   relations/    what a set and its elements are in SQL, and the ways to nest and combine them
//   objects/      reading objects from their tables, with access policies and the statement's own writes
//   expressions/  the nodes that read
//   writes/       the nodes that write, and triggers
import type { Rules, Typed } from "../check/typed.js";
import type { ObjectType } from "../model/model.js";
import type { Type } from "../model/types.js";
import { type Sql, sql } from "../sql.js";
import { type Input, StatementBuilder } from "./builder.js";
import { lowerExpression } from "./dispatch.js";
import { lowerCondition } from "./expressions/condition.js";
import { discard, jsonList } from "./expressions/json.js";
import { pack } from "./packing.js";
import { restartAliases } from "./relations/aliases.js";
import { ONE_ROW, type Relation, type Rows } from "./relations/relation.js";
import { pinnedMembers } from "./relations/subquery.js";
import { lower, type Scope } from "./scope.js";
import { OUTERMOST_FRAME } from "./writes/frame.js";
import { refuseHandovers, type SharedKey } from "./writes/handovers.js";
import { fireTriggers } from "./writes/triggers.js";

export type { Input };

export interface LoweringOptions {
  readonly rules: Rules;
  readonly sharedKeys?: readonly SharedKey[];
  readonly applyPolicies: boolean;
  /** `rows` gives a row for each element, packed in the column `value`, to be used inside other SQL. */
  readonly output: "json" | "none" | "rows";
  /** Applied to the result's column. */
  readonly finish?: (result: Sql) => Sql;
}

export interface LoweredStatement {
  /** Unless rows are wanted, it gives one row of one column: the result set as JSON text, or null if no output is wanted. */
  readonly text: string;
  /** `inputs[i]` is `$i+1`. */
  readonly inputs: readonly Input[];
  /** The concrete types that it writes directly, without what deletion policies go on to do. */
  readonly writes: readonly ObjectType[];
}

type Output = (set: Relation, type: Type, scope: Scope) => { readonly columns: Sql; readonly rows: Rows };

const OUTPUTS: Readonly<Record<LoweringOptions["output"], Output>> = {
  json: (set, type, scope) => ({ columns: jsonList(set, type, scope), rows: ONE_ROW }),
  none(set, type, scope) {
    discard(set, type, scope);
    return { columns: sql`null::text`, rows: ONE_ROW };
  },
  rows(set, type) {
    const rows = pinnedMembers(set);
    return { columns: sql`${pack(rows.value, type)} as value`, rows };
  },
};

export function lowerStatement(
  query: Typed,
  { rules, sharedKeys = [], applyPolicies, output, finish }: LoweringOptions,
): LoweredStatement {
  const scope = { ...beginStatement(rules, applyPolicies), frame: OUTERMOST_FRAME };
  const { builder } = scope.context;
  const set = lower(query, scope);
  const { columns, rows } = OUTPUTS[output](set, query.type, scope);
  fireTriggers(scope);
  refuseHandovers(sharedKeys, builder);
  const text = builder.print(finish ? finish(columns) : columns, rows);
  return { text, inputs: builder.inputs, writes: [...new Set(builder.changes.map((change) => change.type))] };
}

export function beginStatement(rules: Rules, appliesPolicies: boolean): Scope {
  restartAliases();
  const context = { rules, builder: new StatementBuilder(), lower: lowerExpression, condition: lowerCondition };
  return { context, appliesPolicies, overlays: [], loops: [], lookUp: () => undefined };
}
