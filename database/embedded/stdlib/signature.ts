// How the standard library describes a function, an operator or a cast.
import type { Passing, Volatility } from "../model/model.js";
import type { Type } from "../model/types.js";
import type { Sql } from "../sql.js";

export interface Signature {
  /** A qualified name, or an operator: `+`, `not like`, `[]` for an index, `[:]` for a slice. */
  readonly name: string;
  readonly parameters: readonly SignatureParameter[];
  /** A type as EdgeQL writes it, which may be polymorphic: `array<anytype>`, `std::anyreal`. */
  readonly result: string;
  readonly returns: Passing;
  readonly volatility: Volatility;
  /** The extension that must be in use. */
  readonly extension?: string;
  readonly implementation: Implementation;
}

export interface SignatureParameter {
  readonly name: string;
  readonly type: string;
  /** A variadic parameter's arguments reach the implementation one by one. */
  readonly kind: "positional" | "named" | "variadic";
  readonly passing: Passing;
  /** EdgeQL. */
  readonly default?: string;
}

/**
 * Arguments come in the order of the parameters, packed as `representation.ts` says, and safe to use as operands.
 * A template that needs one twice uses `once`.
 */
export type Template = (args: readonly Sql[], types: CallTypes) => Sql;

export interface CallTypes {
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** For each argument, whether it is known never to be null. That allows plainer SQL. */
  readonly present?: readonly boolean[];
  /** Only whether the result is true matters, as in a filter, so false and null may stand for each other. */
  readonly condition?: boolean;
}

export type Implementation =
  /**
   * Null is the empty set. `strict` promises a null result for a null in any parameter that is not optional.
   */
  | { readonly kind: "scalar"; readonly strict: boolean; readonly template: Template }
  /** A set-returning expression for a select list, which yields no null, and no row for a null argument. */
  | { readonly kind: "rows"; readonly template: Template }
  /** An aggregate over the `set` parameter's column, which holds no null. */
  | { readonly kind: "aggregate"; readonly template: Template }
  /** Needs more than packed values, so `lower/` has it. */
  | { readonly kind: "intrinsic"; readonly name: Intrinsic };

export type Intrinsic =
  | ("count" | "exists" | "distinct" | "in" | "except" | "intersect" | "enumerate" | "array_agg" | "array_unpack")
  | ("assert_single" | "assert_exists" | "assert_distinct" | "min" | "max" | "to_json" | "sequence_next");

export interface Cast {
  /** The least that must be asked for: an implicit cast also serves in an assignment, and any can be written out. */
  readonly context: "implicit" | "assignment" | "explicit";
  /** How many implicit steps it takes, for choosing among overloads. */
  readonly distance: number;
  /** A cast from JSON gives nothing for a JSON null. */
  readonly returns: "single" | "optional";
  /** None if the values stay as they are. It takes one single argument. */
  readonly implementation?: Implementation;
}

/** A part of the library, with the SQL statements that create what its templates call. */
export interface Family {
  readonly signatures: readonly Signature[];
  readonly support: readonly string[];
}
