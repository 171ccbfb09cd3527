// Expressions on one row, for constraints and indexes.
import type { Binding, Rules, Typed } from "../check/typed.js";
import type { ObjectType, StoredPointer } from "../model/model.js";
import type { Type } from "../model/types.js";
import { type Sql, trusted } from "../sql.js";
import { tableValue } from "./objects/rows.js";
import { lowerScalar, unpack } from "./packing.js";
import { cell, type Slot, type Value } from "./relations/value.js";
import { bindOne, type Scope } from "./scope.js";
import { beginStatement } from "./statement.js";
import { typeText } from "./types.js";

export type RowSubject =
  /** A packed value, which may be null. */
  | { readonly type: Type; readonly value: Sql }
  /** The target of a link. `linkProperty` is asked for `source`, `target` and the link's own properties. */
  | { readonly link: StoredPointer; readonly value: Sql; linkProperty(name: string): Sql }
  /** An object of a concrete type. `column` is asked for each column that the expression reads. */
  | { readonly objectType: ObjectType; column(name: string): Sql };

/** The packed value, or null for the empty set. It may hold subqueries, but reads no table unless it follows a link. */
export function lowerRowExpression(expression: Typed, subjects: ReadonlyMap<Binding, RowSubject>, rules: Rules): Sql {
  let scope = beginStatement(rules, false);
  for (const [binding, subject] of subjects) {
    scope = bindOne(scope, binding, subjectValue(subject, scope), "value" in subject);
  }
  return trusted(lowerScalar(expression, scope).sql().toString());
}

function subjectValue(subject: RowSubject, scope: Scope): Value {
  if ("objectType" in subject) return tableValue(subject.objectType, subject.column, []);
  const type = "link" in subject ? subject.link.target : subject.type;
  const value = unpack(cell(typeText(type), subject.value), type, scope);
  if (!("link" in subject) || value.kind !== "object") return value;
  const read = (slot: Slot) => {
    if (slot.kind !== "linkProperty") return value.read(slot);
    const target = subject.link.properties.get(slot.name)?.target;
    return cell(target ? typeText(target) : "uuid", subject.linkProperty(slot.name));
  };
  return { ...value, read };
}
