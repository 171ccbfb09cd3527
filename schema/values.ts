// The types of values that are not objects, resolved from the catalog as far as GraphQL cares.
import type { CatalogScalarType, TypeReference } from "../edgeql/catalog.js";
import { enumValues } from "./names.js";

/** Each standard scalar that can be exposed, and the GraphQL scalar that carries it. */
export const CARRIERS = {
  "std::bool": "Boolean",
  "std::str": "String",
  "std::uuid": "ID",
  "std::int16": "Int",
  "std::int32": "Int",
  "std::int64": "Int64",
  "std::bigint": "Bigint",
  "std::float32": "Float",
  "std::float64": "Float",
  "std::decimal": "Decimal",
  "std::json": "JSON",
  "std::bytes": "Bytes",
  "std::datetime": "String",
  "std::duration": "String",
  "std::cal::local_datetime": "String",
  "std::cal::local_date": "String",
  "std::cal::local_time": "String",
  "std::cal::relative_duration": "String",
  "std::cal::date_duration": "String",
} as const;

export type StandardScalar = keyof typeof CARRIERS;
export type Carrier = (typeof CARRIERS)[StandardScalar];

export type ValueType = ScalarType | EnumType | ArrayType | RangeType | TupleType;

export interface ScalarType {
  readonly kind: "scalar";
  /** A user's scalar counts as the standard one that it extends. */
  readonly base: StandardScalar;
}

export interface EnumType {
  readonly kind: "enum";
  /** In GraphQL. */
  readonly name: string;
  readonly source: CatalogScalarType;
  /** Gel's label for each GraphQL name, in the declared order. */
  readonly labels: ReadonlyMap<string, string>;
}

interface ArrayType {
  readonly kind: "array";
  readonly element: ValueType;
}

export interface RangeType {
  readonly kind: "range" | "multirange";
  readonly element: ScalarType;
}

export interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly { readonly name?: string; readonly type: ValueType }[];
}

export function scalar(base: StandardScalar): ScalarType {
  return { kind: "scalar", base };
}

export function carrierOf(type: ValueType): Carrier | undefined {
  return type.kind === "scalar" ? CARRIERS[type.base] : undefined;
}

export function isNumeric(type: ValueType): boolean {
  return ["Int", "Int64", "Bigint", "Float", "Decimal"].includes(carrierOf(type) ?? "");
}

/** Dates, times and durations. */
export function isTemporal(type: ValueType): boolean {
  return type.kind === "scalar" && type.base !== "std::str" && CARRIERS[type.base] === "String";
}

function isStandard(name: string): name is StandardScalar {
  return Object.hasOwn(CARRIERS, name);
}

export function enumType(source: CatalogScalarType, name: string): EnumType {
  return { kind: "enum", name, source, labels: enumValues(source.labels ?? [], (label) => label) };
}

/** Users' scalar types by qualified name. */
export type UserScalars = ReadonlyMap<string, EnumType | CatalogScalarType>;

/** Gives nothing for a type that GraphQL cannot carry. */
export function resolveValueType(type: TypeReference, scalars: UserScalars): ValueType | undefined {
  switch (type.kind) {
    case "object":
      return undefined;
    case "scalar": {
      const known = scalars.get(type.name);
      if (known && "kind" in known) return known;
      const base = known?.base ?? type.name;
      return isStandard(base) ? scalar(base) : undefined;
    }
    case "array": {
      const element = resolveValueType(type.element, scalars);
      return element && { kind: "array", element };
    }
    case "range":
    case "multirange": {
      const element = resolveValueType(type.element, scalars);
      return element?.kind === "scalar" ? { kind: type.kind, element } : undefined;
    }
    case "tuple": {
      const elements = type.elements.flatMap(({ name, type: reference }) => {
        const element = resolveValueType(reference, scalars);
        return element ? [{ name, type: element }] : [];
      });
      return elements.length === type.elements.length ? { kind: "tuple", elements } : undefined;
    }
  }
}
