// The types of EdgeQL values.
import type { View } from "../check/typed.js";
import type { ObjectType, Pointer, ScalarType } from "./model.js";

export type Type = ScalarType | ArrayType | TupleType | RangeType | ObjectsType;

export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
}

export interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly { readonly name?: string; readonly type: Type }[];
}

export interface RangeType {
  readonly kind: "range" | "multirange";
  readonly element: ScalarType;
}

/** The type of an expression that yields objects. */
export interface ObjectsType {
  readonly kind: "objects";
  /** A union of intersections: `A | (B & C)` is `[[A], [B, C]]`. A free object has none. */
  readonly members: readonly (readonly ObjectType[])[];
  /** The concrete types that the objects may have. */
  readonly concrete: readonly ObjectType[];
  /** The shape that was last applied. */
  readonly view?: View;
  /** The stored links by which the objects were reached, while their properties can be read. */
  readonly via?: { readonly links: readonly Pointer[]; readonly backward: boolean };
}
