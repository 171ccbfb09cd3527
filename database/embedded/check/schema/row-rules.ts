// What a constraint or an index may say. Postgres keeps them, and can do so only for what one row decides.
import { SchemaDefinitionError, UnsupportedFeatureError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Typed } from "../typed.js";
import { nodesOf } from "../walk.js";

export interface RowExpressions extends Located {
  readonly what: "a constraint" | "an index";
  readonly parts: readonly (Typed | undefined)[];
  /** The part that is the `on` clause of a multi pointer's constraint, and sees its values one at a time. */
  readonly onMulti?: Typed;
}

/** On a single value these need no set, though they can take one. */
const SINGLETON_OPERATORS = ["in", "exists", "??", "if"];

/** `inFunctions` are the nodes of the schema's functions, which may use sets as they like. */
export function requireOneRow(rule: RowExpressions, inFunctions: ReadonlySet<Typed>): void {
  const values = rule.parts.filter((part) => part !== undefined);
  const refuse = (reason: string) => errorAt(SchemaDefinitionError, `the expression of ${rule.what} ${reason}`, rule);
  if (values.some(({ volatility }) => volatility !== "immutable")) throw refuse("must be immutable");
  const onMulti = rule.onMulti ? nodesOf(rule.onMulti) : new Set();
  for (const node of nodesOf(...values)) {
    if (node.kind === "typeName") throw refuse("cannot follow the link '__type__'");
    if (followsLink(node)) throw refuse("cannot follow a link");
    const operator = inFunctions.has(node) ? undefined : setOperator(node);
    if (operator === undefined || (!onMulti.has(node) && SINGLETON_OPERATORS.includes(operator))) continue;
    const reason = `cannot use '${operator}', which works on sets, in ${rule.what}${onMulti.has(node) ? " on a multi pointer" : ""}`;
    const hint = ["union", "in"].includes(operator)
      ? "to test for one of several values, write contains([a, b], x)"
      : undefined;
    throw errorAt(UnsupportedFeatureError, reason, node.span ? node : rule, hint);
  }
}

function followsLink(node: Typed): boolean {
  const readsObject = node.kind === "step" || node.kind === "linkProperty" || node.kind === "typeTest";
  return readsObject && node.source.kind === "step";
}

/** The name of what the node does, if that takes or gives a whole set. */
function setOperator(node: Typed): string | undefined {
  switch (node.kind) {
    case "union":
      return node.members.length > 1 ? "union" : undefined;
    case "select":
      return node.limit ? "limit" : node.offset && "offset";
    case "coalesce":
      return "??";
    case "conditional":
      return "if";
    case "call": {
      // The calls that the checker adds have no place in the text.
      if (!node.span) return undefined;
      const givesSet = node.cardinality.multi && !node.arguments.some(({ value }) => value.cardinality.multi);
      return givesSet || node.arguments.some(({ passing }) => passing === "set") ? node.name : undefined;
    }
    default:
      return undefined;
  }
}
