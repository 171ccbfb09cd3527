// What a database says of its schema, as plain data: the same from schema files as from a Gel server.
// Names are qualified (`default::Movie`, `std::str`, `std::cal::local_date`), and lists are sorted by name
// unless their order has a meaning.

export interface Catalog {
  /** Users' object types and object-valued aliases, with `std::BaseObject` and `std::Object`. */
  readonly objectTypes: readonly CatalogObjectType[];
  /** Users' scalar types and enums, and those of extensions that users' types mention. */
  readonly scalarTypes: readonly CatalogScalarType[];
  readonly functions: readonly CatalogFunction[];
  readonly globals: readonly CatalogGlobal[];
}

export type TypeReference =
  | { readonly kind: "scalar"; readonly name: string }
  /** Several names are a union type. */
  | { readonly kind: "object"; readonly names: readonly string[] }
  | { readonly kind: "array" | "range" | "multirange"; readonly element: TypeReference }
  | { readonly kind: "tuple"; readonly elements: readonly { readonly name?: string; readonly type: TypeReference }[] };

export interface Annotated {
  /** By qualified name: `std::title`, `std::description`, `std::deprecated`, and users' own. */
  readonly annotations: Readonly<Record<string, string>>;
}

export interface Cardinality {
  readonly required: boolean;
  readonly multi: boolean;
}

export interface CatalogObjectType extends Annotated {
  readonly name: string;
  readonly abstract: boolean;
  /**
   * Set on an alias, whose first ancestor is the type that it selects from. A shape inside an alias or a computed
   * global that adds pointers is a `nested` type: it has no name in EdgeQL, and is reached only through its link.
   */
  readonly alias?: "named" | "nested";
  /** Nearest first. */
  readonly ancestors: readonly string[];
  /** Inherited ones and `id` included; `__type__` is not. */
  readonly pointers: readonly CatalogPointer[];
  /** Exclusive constraints on pointers or tuples of them, inherited ones included. */
  readonly keys: readonly CatalogKey[];
  /** The properties that its `fts::index` reads, if it has one. */
  readonly searchable?: readonly string[];
  /** That index's language, such as `eng`, if it is a constant. */
  readonly searchLanguage?: string;
  readonly hasAccessPolicies: boolean;
  /** One of its pointers has a rewrite, which can tell an omitted value from an unset one. */
  readonly hasRewrites: boolean;
}

export interface CatalogPointer extends Annotated, Cardinality {
  readonly name: string;
  /** An object type makes it a link. */
  readonly target: TypeReference;
  readonly computed: boolean;
  readonly readonly: boolean;
  /** A sequence counts as a default. */
  readonly hasDefault: boolean;
  /** Link properties. */
  readonly properties: readonly CatalogPointer[];
  /** On a computed link that is just `.<link[is Type]`: that link's name. */
  readonly backlinkOf?: string;
}

export interface CatalogKey {
  /** As written. */
  readonly pointers: readonly string[];
  /** The type among whose objects, subtypes included, the key is unique. */
  readonly owner: string;
  /** It has an `except` clause, so some objects may share a key. */
  readonly partial: boolean;
}

export interface CatalogScalarType extends Annotated {
  readonly name: string;
  /** The standard scalar that it extends, at any distance: `std::anyenum` for an enum, `std::int64` for a sequence. */
  readonly base: string;
  readonly labels?: readonly string[];
}

export interface CatalogFunction extends Annotated {
  readonly name: string;
  readonly parameters: readonly CatalogParameter[];
  readonly result: TypeReference;
  readonly cardinality: Cardinality;
  readonly writes: boolean;
}

export interface CatalogParameter {
  readonly name: string;
  readonly type: TypeReference;
  readonly kind: "positional" | "named" | "variadic";
  readonly optional: boolean;
  readonly hasDefault: boolean;
}

export interface CatalogGlobal extends Annotated, Cardinality {
  readonly name: string;
  readonly type: TypeReference;
  readonly computed: boolean;
  readonly hasDefault: boolean;
}

/** What a query takes and gives. */
export interface QueryDescription {
  readonly parameters: readonly { readonly name: string; readonly type: ResultType; readonly optional: boolean }[];
  readonly result: ResultType;
  readonly cardinality: Cardinality;
  readonly writes: boolean;
  /** The concrete types whose objects it may read, by any way, access policies included. Without them, it may read any. */
  readonly reads?: readonly string[];
}

export type ResultType =
  /** `name` is the standard scalar, or an enum's own name. */
  | { readonly kind: "scalar"; readonly name: string; readonly labels?: readonly string[] }
  | { readonly kind: "shape"; readonly fields: readonly ResultField[] }
  | { readonly kind: "array" | "range" | "multirange"; readonly element: ResultType }
  | { readonly kind: "tuple"; readonly elements: readonly { readonly name?: string; readonly type: ResultType }[] };

export interface ResultField extends Cardinality {
  readonly name: string;
  readonly type: ResultType;
}
