// Each constraint of a concrete type, as expressions over the rows of one of its tables.
import { unsupported } from "../../../edgeql/errors.js";
import type { Checker, ConstraintPlace } from "../check/checked.js";
import type { Typed } from "../check/typed.js";
import type { Constraint, StoredPointer } from "../model/model.js";
import { OWN_ROW, rowExpression, unless } from "./expressions.js";
import type { IndexKey } from "./indexes.js";
import { fieldOf, type Place, type Table, type TypeStorage, withProperties } from "./places.js";
import type { RowExpression } from "./rule.js";

export interface TableConstraint {
  readonly constraint: Constraint;
  readonly table: Table;
  /** The stored pointer whose values it constrains, unless it is on the object. */
  readonly place?: Place;
  /** The one pointer that it concerns, if there is only one. */
  readonly field?: string;
  /** The pointers of the type on which it depends. */
  readonly reads: readonly StoredPointer[];
  /** An exclusive constraint has keys, and any other a condition. */
  readonly keys: readonly IndexKey[];
  readonly condition?: RowExpression;
  /** False for the rows that `except` spares. */
  readonly applies?: RowExpression;
}

export function constraintsOf(checker: Checker, stored: TypeStorage): TableConstraint[] {
  const { type, places } = stored;
  const pointers = [...type.pointers.values()];
  const onId = type.pointers.get("id")?.constraints.filter(({ condition }) => condition) ?? [];
  const linkProperties = pointers.flatMap(({ properties }) => [...properties.values()]);
  const onComputed = linkProperties.flatMap(({ kind, constraints }) => (kind === "computed" ? constraints : []));
  const [refused] = [...onId, ...onComputed];
  if (refused) throw unsupported("a constraint on 'id' or on a computed link property", refused);
  const onObject = [type, ...pointers.filter(({ kind }) => kind === "computed")];
  return [
    ...onObject.flatMap((holder) => holder.constraints.map((each) => locate(checker, each, holder, stored))),
    ...withProperties(places).flatMap((place) =>
      place.pointer.constraints.map((each) => locate(checker, each, place.pointer, stored, place)),
    ),
  ];
}

function locate(
  checker: Checker,
  constraint: Constraint,
  holder: ConstraintPlace,
  stored: TypeStorage,
  place?: Place,
): TableConstraint {
  const { subject, key, condition, except } = checker.constraint(constraint, holder);
  const [only] = key;
  const multi = !place && !except && key.length === 1 ? stored.places.find((each) => isAllOf(each, only)) : undefined;
  if (multi) {
    const keys = [{ value: (row) => row(multi.column), type: multi.pointer.target, required: true } satisfies IndexKey];
    return { constraint, table: multi.table, place: multi, field: fieldOf(multi), reads: [multi.pointer], keys };
  }
  const lower = (typed: Typed) => rowExpression(typed, subject, place ?? stored.type, checker.rules);
  const keys = key.map((typed) => ({
    value: lower(typed),
    type: typed.type,
    required: typed.cardinality.required && (place?.pointer.required ?? true),
  }));
  const holds = condition && lower(condition);
  const applies = except && unless(lower(except));
  const tested = place ? [place] : placesRead(stored, holds ? [holds] : keys.map(({ value }) => value));
  const exempting = applies && !place ? placesRead(stored, [applies]) : [];
  const [first, second] = tested;
  return {
    constraint,
    table: place?.table ?? stored.table,
    place,
    field: first && !second ? fieldOf(first) : undefined,
    reads: [...tested, ...exempting].map((read) => (read.link ?? read).pointer),
    keys,
    condition: holds,
    applies,
  };
}

/** Whether the expression is just that multi pointer, as in `exclusive on (.tags)`. */
function isAllOf(place: Place, typed: Typed | undefined): boolean {
  if (typed?.kind === "call" && typed.implementation.kind === "intrinsic" && typed.implementation.name === "distinct") {
    return isAllOf(place, typed.arguments[0]?.value);
  }
  const { multi, name } = place.pointer;
  return multi && typed?.kind === "step" && typed.name === name && typed.source.kind === "reference";
}

function placesRead({ places, table }: TypeStorage, expressions: readonly RowExpression[]): Place[] {
  const read = new Set<string>();
  for (const expression of expressions) {
    expression((column) => {
      read.add(column);
      return OWN_ROW(column);
    });
  }
  return places.filter((place) => place.table === table && read.has(place.column));
}
