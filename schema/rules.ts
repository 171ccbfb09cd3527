// A grant names a concrete type, but a view may show several. This joins their rules into one condition.
import * as ql from "../edgeql/build.js";
import type { CatalogObjectType } from "../edgeql/catalog.js";
import { mapChildren } from "../edgeql/traverse.js";
import type { Expression } from "../edgeql/tree.js";
import type { RoleView } from "./view.js";

/** `true` allows every object of the type, and `false` none. */
export type Verdict = Expression | boolean;

/**
 * The condition on an object of the type `subject`, which is one of `concrete`, that its own type's verdict allows it.
 * It is true, false or empty, possibly several times over, and is absent where every object is allowed.
 */
export function joinRules(
  subject: CatalogObjectType,
  concrete: readonly CatalogObjectType[],
  verdictOf: (type: CatalogObjectType) => Verdict,
): Expression | undefined {
  const verdicts = concrete.map((type) => ({ type, verdict: verdictOf(type) }));
  const open = verdicts.filter(({ verdict }) => verdict === true).map(({ type }) => type.name);
  if (open.length === concrete.length) return undefined;
  const guarded = verdicts.flatMap(({ type, verdict }) => {
    if (typeof verdict === "boolean") return [];
    // The subquery keeps path factoring from tying the rule's paths to those of a caller's filter.
    if (type === subject && concrete.length === 1) return [ql.select(verdict)];
    return [ql.allOf([hasType([type.name]), ql.unary("exists", ql.select(narrowed(type.name), { filter: verdict }))])];
  });
  return ql.anyOf([...(open.length > 0 ? [hasType(open)] : []), ...guarded]);
}

/** Whether one of the role's rules is a part of the tree. Rules are spliced in as they are, never copied. */
export function holdsRule(tree: Expression, { grants }: RoleView): boolean {
  const rules = new Set(grants?.rules.map(({ expression }) => expression));
  let found = false;
  const visit = (node: Expression): Expression => {
    found ||= rules.has(node);
    return found ? node : mapChildren(node, visit);
  };
  if (rules.size > 0) visit(tree);
  return found;
}

/** The qualified name of the subject's own type. */
export const TYPE_NAME = ql.path(ql.subject, "__type__", "name");

/** The subject, if it is of that type. */
export function narrowed(type: string): Expression {
  return { kind: "intersection", source: ql.subject, type: ql.type(type) };
}

function hasType(names: readonly string[]): Expression {
  return ql.binary(TYPE_NAME, "in", ql.set(names.map((name) => ql.literal(name))));
}
