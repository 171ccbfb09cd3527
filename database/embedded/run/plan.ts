// EdgeQL text becomes SQL: it is parsed, checked and lowered once, and the plan is kept.
import { QueryError } from "gel";
import { LRUCache } from "lru-cache";
import { unsupported } from "../../../edgeql/errors.js";
import { parseScript } from "../../../edgeql/parser/index.js";
import type { Statement as Query } from "../../../edgeql/tree.js";
import type { QueryParameter } from "../check/checked.js";
import { type Input, lowerStatement } from "../lower/statement.js";
import { typeName } from "../model/types.js";
import { prepared, type Statement } from "../postgres/batch.js";
import type { Schema } from "../schema.js";
import { limitSize } from "./result-size.js";
import type { Session } from "./session.js";

export type Output = "json" | "none";

export interface Plan {
  readonly statements: readonly (Statement & { readonly inputs: readonly Input[] })[];
  readonly parameters: ReadonlyMap<string, QueryParameter>;
  /** The types that it may change. None for a read. */
  readonly changes: readonly string[];
}

/** A longer script, such as a seed, is seldom run twice. */
const MAX_PREPARED_STATEMENTS = 8;

/** `finishRead` gets the SQL of a plan that is one reading statement. */
export function compile(
  schema: Schema,
  script: readonly Query[],
  { applyPolicies, allowGivenIds, maxResultBytes }: Session,
  output: Output,
  finishRead = (text: string) => text,
): Plan {
  const { checker, structure } = schema;
  const parameters = new Map<string, QueryParameter>();
  const lower = (query: Query, index: number) => {
    const checked = checker.statement(query, { allowUserSpecifiedId: allowGivenIds });
    for (const parameter of checked.parameters) declare(parameters, parameter);
    const options = { rules: checker.rules, sharedKeys: structure.sharedKeys, applyPolicies };
    if (index < script.length - 1 || output === "none")
      return lowerStatement(checked.query, { ...options, output: "none" });
    return lowerStatement(checked.query, { ...options, output, finish: (json) => limitSize(json, maxResultBytes) });
  };
  const lowered = script.map((query, index) => withinStack(query, () => lower(query, index)));
  const changes = structure.reachOf([...new Set(lowered.flatMap(({ writes }) => writes))]);
  const statements = lowered.map(({ text, inputs }) => {
    if (lowered.length > MAX_PREPARED_STATEMENTS) return { text, inputs };
    return { ...prepared(lowered.length === 1 && changes.length === 0 ? finishRead(text) : text), inputs };
  });
  return { statements, parameters, changes };
}

/** The parser bounds a tree's height, but thousands of variables or elements side by side can still be too many. */
function withinStack<Result>(query: Query, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    throw unsupported("a statement of this size", query, "split it, or pass the data as a JSON parameter");
  }
}

function declare(parameters: Map<string, QueryParameter>, parameter: QueryParameter): void {
  const known = parameters.get(parameter.name);
  const [type, before] = [typeName(parameter.type), known && typeName(known.type)];
  if (before !== undefined && before !== type) {
    throw new QueryError(`parameter type '${type}' does not match original type '${before}'`);
  }
  if (!known || known.optional) parameters.set(parameter.name, parameter);
}

/** The plans of one schema, bounded in number and in size. */
export class PlanCache {
  /** By what else a plan depends on. Joining that to the text would copy and hash the text on every call. */
  private readonly variants = new LRUCache<string, LRUCache<string, Plan>>({ max: 8 });

  constructor(
    private readonly schema: Schema,
    private readonly finishRead: (text: string) => string,
  ) {}

  get(text: string, session: Session, output: Output): Plan {
    const plans = this.variant(`${output} ${session.applyPolicies} ${session.allowGivenIds} ${session.maxResultBytes}`);
    const known = plans.get(text);
    if (known) return known;
    const plan = compile(this.schema, parseScript(text), session, output, this.finishRead);
    plans.set(text, plan, { size: plan.statements.reduce((size, sql) => size + sql.text.length, text.length + 1) });
    return plan;
  }

  private variant(key: string): LRUCache<string, Plan> {
    const plans = this.variants.get(key) ?? new LRUCache<string, Plan>({ max: 2000, maxSize: 16e6 });
    this.variants.set(key, plans);
    return plans;
  }
}
