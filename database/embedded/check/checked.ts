// What the checker offers to the rest of the embedded database.
import type { Catalog, QueryDescription } from "../../../edgeql/catalog.js";
import type { Expression } from "../../../edgeql/tree.js";
import type { Constraint, Index, ObjectType, Pointer, ScalarType } from "../model/model.js";
import type { Type } from "../model/types.js";
import type { Binding, Rules, Typed } from "./typed.js";

/** One for each model. It types each expression of the schema once, when it is first needed. */
export interface Checker {
  readonly rules: Rules;
  /** Types every expression in the schema, and throws a located error for the first that is wrong. */
  validate(): void;
  statement(statement: Expression, options?: StatementOptions): CheckedStatement;
  /** Of the last statement, with the parameters of them all. */
  describe(script: readonly Expression[]): QueryDescription;
  catalog(): Catalog;
  constraint(constraint: Constraint, place: ConstraintPlace): CheckedConstraint;
  index(index: Index, type: ObjectType): CheckedIndex;
}

export interface StatementOptions {
  /** Gel's `allow_user_specified_id`. */
  readonly allowUserSpecifiedId?: boolean;
}

export interface CheckedStatement {
  readonly query: Typed;
  readonly parameters: readonly QueryParameter[];
}

export interface QueryParameter {
  readonly name: string;
  readonly type: Type;
  readonly optional: boolean;
}

/** What has the constraint. A pointer may be a link property. */
export type ConstraintPlace = ObjectType | Pointer | ScalarType;

export interface CheckedConstraint {
  /**
   * The object for a type's constraint, and the value for a property's or a scalar type's. For a link's it is the
   * target, and `@source`, `@target` and the link's properties are `linkProperty` nodes on it.
   */
  readonly subject: Binding;
  /** What an exclusive constraint keeps unique: the elements of a tuple, or else one value. None for the others. */
  readonly key: readonly Typed[];
  /** The value of the `on` clause, which is a part of the key or the condition. */
  readonly on?: Typed;
  /** It fails when this is false, and not when it is empty. None for an exclusive constraint. */
  readonly condition?: Typed;
  /** It does not apply where this is true. */
  readonly except?: Typed;
}

export interface CheckedIndex {
  /** The object. */
  readonly subject: Binding;
  /** The elements of a tuple, or else one value. */
  readonly key: readonly Typed[];
  readonly except?: Typed;
}
