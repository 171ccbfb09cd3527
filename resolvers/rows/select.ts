// Writes rows out as a `select`, in such a way that its shape cannot change what its rules read.
import * as ql from "../../edgeql/build.js";
import type {
  Clauses,
  ComputedElement,
  Expression,
  PointerElement,
  ShapeElement,
  Statement,
} from "../../edgeql/tree.js";
import type { LinkView } from "../../schema/view.js";
import type { Rows } from "./rows.js";

export function clausesOf({ conditions, order, offset, limit }: Rows): Clauses {
  const filter = conditions.length > 0 ? ql.allOf(conditions) : undefined;
  return { filter, order: order?.length ? order : undefined, offset, limit };
}

export function hasClauses(rows: Rows): boolean {
  return Object.values(clausesOf(rows)).some((clause) => clause !== undefined);
}

/** The rows as an expression, with a shape if there are elements. */
export function selectRows(rows: Rows, elements?: readonly ShapeElement[]): Expression {
  const { source, variables } = rows;
  if (!elements && !hasClauses(rows) && variables.length === 0) return source;
  const clauses = clausesOf(rows);
  return ql.withVariables(variables, elements ? selectShape(source, clauses, elements) : ql.select(source, clauses));
}

/** The targets of a link, as the element of a shape that has the link's own name. */
export function linkInPlace({ source, multi }: LinkView, rows: Rows, elements: readonly ShapeElement[]): LinkElement {
  const clauses = clausesOf(rows);
  if (!seesNarrowedLink(clauses, elements)) return { kind: "pointerElement", name: source.name, elements, ...clauses };
  const computed = ql.computed(source.name, selectRows(rows, elements));
  return { ...computed, multiplicity: multi ? "multi" : undefined, redefinesLink: true };
}

type LinkElement = PointerElement | (ComputedElement & { readonly redefinesLink: true });

/**
 * In `select Post { blocked: { id } limit 0 } filter …`, the filter sees `.blocked` as the shape narrows it, so a
 * caller could choose what a rule reads. Clauses that may hold a rule then go into a subquery, out of the shape's sight.
 */
function selectShape(source: Expression, clauses: Clauses, elements: readonly ShapeElement[]): Statement {
  if (!seesNarrowedLink(clauses, elements)) return ql.select(ql.shape(source, elements), clauses);
  const { filter, ...paging } = clauses;
  if (isPlainOrder(clauses)) return ql.select(ql.shape(ql.select(source, { filter }), elements), paging);
  const { offset, limit, ...sorted } = clauses;
  // In a subquery, Gel fails on an offset that depends on the parent, as that of `last` does.
  if (offset?.kind === "call") return ql.select(ql.shape(ql.select(source, sorted), elements), { offset, limit });
  return ql.select(ql.shape(ql.select(source, clauses), elements));
}

function seesNarrowedLink(clauses: Clauses, elements: readonly ShapeElement[]): boolean {
  return (clauses.filter !== undefined || !isPlainOrder(clauses)) && elements.some(narrowsLink);
}

function narrowsLink(element: ShapeElement): boolean {
  if (element.kind !== "pointerElement") return "redefinesLink" in element;
  return Boolean(element.filter ?? element.offset ?? element.limit) || (element.elements ?? []).some(narrowsLink);
}

/** It follows no link and holds no mask. */
function isPlainOrder({ order = [] }: Clauses): boolean {
  return order.every(
    ({ value }) => (value.kind === "pointer" || value.kind === "linkProperty") && value.source === ql.subject,
  );
}
