// A statement for each rule of a role, which compiles just where the rule does.
import * as ql from "../edgeql/build.js";
import { print } from "../edgeql/printer/index.js";
import type { Expression } from "../edgeql/tree.js";
import type { GrantedRule } from "../schema/grants.js";
import type { RoleView } from "../schema/view.js";
import { rowsOf } from "./rows.js";

export interface RuleProbe {
  /** Of the rule's key inside its role. */
  readonly path: readonly string[];
  /** For `Database.describe`. It must not be run. */
  readonly text: string;
}

export function ruleProbes({ grants }: RoleView): RuleProbe[] {
  return (grants?.rules ?? []).map((rule) => ({ path: rule.path, text: print(probe(rule)) }));
}

function probe({ view, expression, sets }: GrantedRule): Expression {
  const { source } = rowsOf(view);
  if (sets) return { kind: "update", source, elements: [ql.computed(sets, expression)] };
  return ql.select(source, { filter: expression });
}
