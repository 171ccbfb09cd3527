// Statements for each rule of a role, which compile just where the rule does.
import * as ql from "../edgeql/build.js";
import { print } from "../edgeql/printer/index.js";
import type { Expression } from "../edgeql/tree.js";
import type { GrantedRule } from "../schema/grants.js";
import type { RoleView } from "../schema/view.js";
import { rowsOf } from "./rows/rows.js";

interface RuleProbe {
  /** Of the rule's key inside its role. */
  readonly path: readonly string[];
  /** For `Database.describe`. It must not be run. */
  readonly text: string;
}

export function ruleProbes({ grants }: RoleView): RuleProbe[] {
  return (grants?.rules ?? []).flatMap((rule) => probes(rule).map((tree) => ({ path: rule.path, text: print(tree) })));
}

function probes({ view, action, expression, sets }: GrantedRule): Expression[] {
  const { source } = rowsOf(view);
  if (!sets) return [ql.select(source, { filter: expression })];
  const update: Expression = { kind: "update", source, elements: [ql.computed(sets.name, expression)] };
  if (action === "update") return [update];
  // A new object has no values to read yet, and it may be given what is read-only afterwards.
  return [ql.select(expression), ...(sets.readonly ? [] : [update])];
}
