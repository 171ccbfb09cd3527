// `assert_single`, `assert_exists` and `assert_distinct`.
import { literal, type Sql, sql } from "../../sql.js";
import { type ErrorClass, raise } from "../../stdlib/raise.js";
import { filtered, type Relation, within } from "../relations/relation.js";
import { FENCE, inSubquery, isAbsent, orNull, pinned, pinnedMembers, withWindow } from "../relations/subquery.js";
import { lower, type Scope } from "../scope.js";
import { argument, type Call, lowerArgument } from "./arguments.js";
import { identityOf, isFree } from "./distinct.js";

interface Assertion {
  readonly set: Relation;
  /** Where it is true of a row, the assertion fails. */
  readonly fails?: Sql;
  readonly errorClass: ErrorClass;
  readonly reason: string;
}

export function assertSingle(call: Call, scope: Scope): Relation {
  const reason = "assert_single violation: more than one element returned by an expression";
  const failure = { errorClass: "CardinalityViolationError", reason } as const;
  const source = lowerArgument(call, scope);
  if (!argument(call).cardinality.multi) return asserted({ set: source, ...failure }, call, scope);
  const { set, cell } = withWindow(pinnedMembers(source), sql`count(*) over ()`);
  return asserted({ set, fails: sql`${cell.sql()} > 1`, ...failure }, call, scope);
}

export function assertExists(call: Call, scope: Scope): Relation {
  const source = pinned(orNull(lowerArgument(call, scope), argument(call).cardinality.multi));
  const fails = source.nullable ? isAbsent(source.value) : undefined;
  const reason = "assert_exists violation: expression returned an empty set";
  const set = { ...source, nullable: false };
  return asserted({ set, fails, errorClass: "CardinalityViolationError", reason }, call, scope);
}

export function assertDistinct(call: Call, scope: Scope): Relation {
  const reason = "assert_distinct violation: expression returned a set with duplicate elements";
  const failure = { errorClass: "ConstraintViolationError", reason } as const;
  const source = inSubquery(pinnedMembers(lowerArgument(call, scope)));
  if (isFree(call.type)) return asserted({ set: source, ...failure }, call, scope);
  // Counting sorts the rows, so they are numbered to be put back in order.
  const numbered = withWindow(source, sql`row_number() over ()`);
  const copies = sql`count(*) over (partition by ${identityOf(numbered.set, call.type)})`;
  const { set, cell } = withWindow(numbered.set, copies, sql`order by ${numbered.cell.sql()}`);
  return asserted({ set, fails: sql`${cell.sql()} > 1`, ...failure }, call, scope);
}

/** As a condition, the test runs even if the values are not read; behind a fence, before any filter from outside. */
function asserted({ set, fails, errorClass, reason }: Assertion, call: Call, scope: Scope): Relation {
  const given = call.arguments[1]?.value;
  const messages = given && orNull(lower(given, scope), given.cardinality.multi);
  const message = messages ? sql`coalesce(${messages.value.marker.sql()}, ${literal(reason)})` : literal(reason);
  const test = fails && sql`case when ${fails} then ${raise(sql`boolean`, errorClass, message)} else true end`;
  const checked = test ? inSubquery(filtered(set, test), { tail: FENCE }) : set;
  return messages ? within(messages, checked) : checked;
}
