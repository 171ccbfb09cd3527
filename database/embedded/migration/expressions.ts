// The SQL that gives existing objects their values in a migration: copies, conversions, fills and defaults.
import { InvalidReferenceError, InvalidTypeError } from "gel";
import * as ql from "../../../edgeql/build.js";
import { errorAt, unsupported } from "../../../edgeql/errors.js";
import { parseExpression } from "../../../edgeql/parser/index.js";
import type { Source } from "../../../edgeql/source.js";
import type { Expression } from "../../../edgeql/tree.js";
import type { Typed } from "../check/typed.js";
import { type Input, lowerStatement } from "../lower/statement.js";
import type { Code } from "../model/model.js";
import type { Type } from "../model/types.js";
import { typeName } from "../model/types.js";
import type { Schema } from "../schema.js";
import { identifier, trusted } from "../sql.js";
import { findCast } from "../stdlib/index.js";
import { tupleElement } from "../stdlib/representation.js";
import { sequenceOf } from "../storage/layout.js";
import { type Place, pathOf, type Table, type TypeStorage } from "../storage/places.js";
import { isSequence } from "../storage/structure.js";
import type { Difference, PlaceChange } from "./difference.js";
import { fits } from "./fit.js";
import { shortPath } from "./steps.js";

/** A place of the new schema, in a type that may have objects already. */
export interface Destination {
  readonly change: PlaceChange;
  readonly place: Place;
  readonly startsEmpty: boolean;
  readonly before: Subjects;
  readonly after: Subjects;
}

/** Objects of one concrete type, or the targets of one of its links, as a schema knows them. */
interface Subjects {
  readonly schema: Schema;
  readonly stored: TypeStorage;
  readonly link?: Place;
  /** Only the objects that lack this pointer. */
  readonly lacking?: Place;
}

/** SQL for the columns source, link target and value. */
export interface Query {
  readonly text: string;
  /** Globals, none of which is set, and perhaps the parameter that names one object. */
  readonly inputs: readonly Input[];
}

export interface Rows extends Query {
  /** The table of the objects that it reads. */
  readonly table: Table;
  /** The same for the object whose id is a parameter. None if each value is only copied or drawn. */
  readonly forOne?: () => Query;
}

export function destinationsOf(fromSchema: Schema, toSchema: Schema, { types }: Difference): Destination[] {
  return types.flatMap(({ from, to, places }) =>
    places.flatMap((change) => {
      const { to: place, action, convert } = change;
      if (!from || !to || !place) return [];
      const oldLink = place.link && places.find((other) => other.to === place.link)?.from;
      return {
        change,
        place,
        startsEmpty: action === "add" || (action === "replace" && !convert),
        before: { schema: fromSchema, stored: from, link: oldLink },
        after: { schema: toSchema, stored: to, link: place.link },
      };
    }),
  );
}

/** Throws for a conversion or a fill that does not compile. */
export function checkExpressions(from: Schema, to: Schema, difference: Difference): void {
  for (const destination of destinationsOf(from, to, difference)) {
    compileMove(destination);
    compileFill(destination);
  }
}

/** It reads the old tables. */
export function compileMove({ change: { from, action, convert }, place, before }: Destination): Rows | undefined {
  if (convert) return evaluate(codeOf(convert.code), before, place);
  return action === "copy" && from ? eachRow(from, String(identifier(from.column))) : undefined;
}

/** A fill sees the old schema, dropped pointers included, unless it names something that only the new one has. */
export function compileFill({
  change,
  place,
  before,
  after,
}: Destination): { rows: Rows; seesOldSchema: boolean } | undefined {
  if (!change.fill) return undefined;
  const code = codeOf(change.fill.code);
  try {
    const lacking = change.action === "replace" ? undefined : change.from;
    return { rows: evaluate(code, { ...before, lacking }, place), seesOldSchema: true };
  } catch (error) {
    if (!(error instanceof InvalidReferenceError)) throw error;
    return { rows: evaluate(code, { ...after, lacking: place }, place), seesOldSchema: false };
  }
}

/** It reads the new tables. */
export function compileDefault({ place, after }: Destination): Rows | undefined {
  const { default: initial, target, multi } = place.pointer;
  if (initial) return evaluate(initial, after, place);
  return target.kind === "scalar" && isSequence(target) && !multi
    ? eachRow(place, `nextval(${sequenceOf(target)})`)
    : undefined;
}

function eachRow({ table, link }: Place, value: string): Rows {
  const target = link ? identifier(link.column) : "null::uuid";
  const text = `select ${table.source}, ${target}, ${value} from ${table.sql} order by 1 offset 0`;
  return { text, inputs: [], table };
}

function codeOf(source: Source): Code {
  return { expression: parseExpression(source), module: "default" };
}

function evaluate(code: Code, subjects: Subjects, place: Place): Rows {
  const { expression } = code;
  const { query, parameters } = check(code, subjects, []);
  const path = shortPath(pathOf(place));
  if (parameters.length > 0 || query.volatility === "modifying") {
    const hint = `give ${path} a fill that only reads, and write in a 'before' or 'after' step`;
    throw unsupported("a write or a parameter in an expression that gives existing objects a value", expression, hint);
  }
  const row = query.type;
  const actual = row.kind === "tuple" ? row.elements[2]?.type : undefined;
  if (row.kind !== "tuple" || !actual || !isAssignable(actual, place.pointer.target)) {
    const reason = `${path} takes ${typeName(place.pointer.target)}, but this gives ${typeName(actual ?? row)}`;
    throw errorAt(InvalidTypeError, reason, expression, "add a cast");
  }
  const lower = (typed: Typed): Query => {
    const { rules } = subjects.schema.checker;
    const { text, inputs } = lowerStatement(typed, { rules, applyPolicies: false, output: "rows" });
    const columns = [0, 1, 2].map((index) => tupleElement(trusted("value"), row, index));
    return { text: `select ${columns.join(", ")} from ((${text}) offset 0) packed`, inputs };
  };
  const forOne = () => lower(check(code, subjects, [parseExpression({ text: ".id = <uuid>$object" })]).query);
  return { ...lower(query), table: subjects.stored.table, forOne };
}

function check({ expression, module }: Code, subjects: Subjects, conditions: readonly Expression[]) {
  const body = triples(expression, subjects, conditions);
  return subjects.schema.checker.statement({ kind: "with", declarations: [{ kind: "module", name: module }], body });
}

/** Narrower numbers too: a value out of range fails when it is cast. */
function isAssignable(from: Type, to: Type): boolean {
  if (fits(from, to)) return true;
  if (from.kind === "array" && to.kind === "array") return isAssignable(from.element, to.element);
  return from.kind === "scalar" && to.kind === "scalar" && (findCast(from, to)?.context ?? "explicit") !== "explicit";
}

/** `(object's id, link target's id, value)`. Without a link, the object's id stands twice. */
function triples(expression: Expression, { stored, link, lacking }: Subjects, conditions: readonly Expression[]) {
  const [object, target, value] = [ql.name("~object"), ql.name("~target"), "~value"];
  const own = ql.binary(ql.path(ql.subject, "__type__", "name"), "=", ql.literal(stored.type.name));
  const unset =
    lacking && !link ? [ql.unary("not", ql.unary("exists", ql.path(ql.subject, lacking.pointer.name)))] : [];
  const filter = ql.allOf([own, ...unset, ...conditions]);
  const chosen = ql.select(ql.unary("detached", ql.name(stored.type.name)), { filter });
  const withValue = (source: Expression) => ql.shape(source, [ql.computed(value, expression)]);
  const triple = (holder: Expression): Expression => ({
    kind: "tuple",
    elements: [ql.path(object, "id"), ql.path(holder, "id"), ql.path(holder, value)],
  });
  if (!link) return ql.forEach(object.name, ql.select(withValue(chosen)), triple(object));
  const targets = ql.select(withValue(ql.path(object, link.pointer.name)));
  return ql.forEach(object.name, chosen, ql.forEach(target.name, targets, triple(target)));
}
