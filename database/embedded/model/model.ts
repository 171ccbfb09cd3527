// A schema with its names and inheritance resolved. Its expressions are still syntax: `check/` types them on demand.
import type { Located } from "../../../edgeql/source.js";
import type { Expression } from "../../../edgeql/tree.js";
import type { Type } from "./types.js";

/** Every map is keyed by qualified name, and holds the standard library's types too. */
export interface Model {
  readonly modules: ReadonlySet<string>;
  readonly extensions: ReadonlySet<string>;
  readonly futures: ReadonlySet<string>;
  readonly scalarTypes: ReadonlyMap<string, ScalarType>;
  readonly objectTypes: ReadonlyMap<string, ObjectType>;
  readonly aliases: ReadonlyMap<string, Alias>;
  readonly globals: ReadonlyMap<string, Global>;
  readonly functions: ReadonlyMap<string, readonly SchemaFunction[]>;
}

/** An expression, with the module in which its names are looked up. */
export interface Code {
  readonly expression: Expression;
  readonly module: string;
}

export interface Declaration extends Located {
  readonly name: string;
  readonly annotations: Readonly<Record<string, string>>;
}

export interface ScalarType extends Declaration {
  readonly kind: "scalar";
  readonly abstract: boolean;
  /** Nearest first, abstract ones such as `std::anyreal` and `std::sequence` included. */
  readonly ancestors: readonly ScalarType[];
  /** The name of the concrete standard scalar that holds its values; `std::anyenum` for an enum. */
  readonly base: string;
  readonly labels?: readonly string[];
  /** Inherited ones included. */
  readonly constraints: readonly Constraint[];
}

/** Its lists and pointers include what it inherits. */
export interface ObjectType extends Declaration {
  readonly abstract: boolean;
  /** Nearest first. */
  readonly ancestors: readonly ObjectType[];
  /** Itself unless it is abstract, and every descendant that is not. */
  readonly concrete: readonly ObjectType[];
  readonly pointers: ReadonlyMap<string, Pointer>;
  readonly constraints: readonly Constraint[];
  readonly indexes: readonly Index[];
  readonly policies: readonly Policy[];
  readonly triggers: readonly Trigger[];
}

export type Pointer = StoredPointer | ComputedPointer;

/** Each object type has a pointer of its own for each that it inherits, with the overloads merged in. */
interface PointerBase extends Declaration {
  /** For a link property, the link's owner. */
  readonly owner: ObjectType;
  /** The furthest ancestor that has it. */
  readonly origin: ObjectType;
  /** Its `splat_strategy`: `*` leaves out an explicit pointer, and takes an implicit one even if it is a link. */
  readonly splat?: "Default" | "Explicit" | "Implicit";
  /** Link properties. */
  readonly properties: ReadonlyMap<string, Pointer>;
  readonly constraints: readonly Constraint[];
}

export interface StoredPointer extends PointerBase {
  readonly kind: "stored";
  readonly target: Type;
  readonly required: boolean;
  readonly multi: boolean;
  readonly readonly: boolean;
  readonly default?: Code;
  readonly rewrites: { readonly insert?: Code; readonly update?: Code };
  readonly onTargetDelete: "restrict" | "deferred restrict" | "allow" | "delete source";
  readonly onSourceDelete: "allow" | "delete target" | "delete target if orphan";
}

/** Its type and cardinality are inferred, and must agree with those that are declared. */
export interface ComputedPointer extends PointerBase {
  readonly kind: "computed";
  readonly code: Code;
  readonly keyword?: "link" | "property";
  readonly target?: Type;
  readonly required?: boolean;
  readonly multi?: boolean;
}

/** An inherited constraint is the same object in the ancestor and the heir, unless it is delegated. */
export interface Constraint extends Declaration {
  /** The type among whose objects it holds, or none on a scalar type and on an abstract link's property. */
  readonly owner?: ObjectType;
  /** Two constraints with one identity are the same rule, whatever their owners and messages. */
  readonly identity: string;
  /** What it constrains, if not the value or the object itself. */
  readonly on?: Code;
  readonly except?: Code;
  /** The condition on the arguments and on `__subject__`, which is the value of `on`. An exclusive constraint has none. */
  readonly condition?: Code;
  readonly arguments: ReadonlyMap<string, Code>;
  /** With `{__subject__}` and the arguments filled in. */
  readonly message: string;
}

export interface Index extends Located {
  /** Such as `std::fts::index`; none for a plain index. */
  readonly name?: string;
  readonly on: Code;
  readonly except?: Code;
}

export type Access = "select" | "insert" | "update read" | "update write" | "delete";

export interface Policy extends Declaration {
  readonly owner: ObjectType;
  readonly effect: "allow" | "deny";
  readonly accesses: readonly Access[];
  readonly when?: Code;
  readonly using?: Code;
  readonly message?: string;
}

export type WriteKind = "insert" | "update" | "delete";

/** An inherited trigger is the same object in the ancestor and the heir. */
export interface Trigger extends Declaration {
  readonly owner: ObjectType;
  readonly kinds: readonly WriteKind[];
  readonly scope: "each" | "all";
  readonly when?: Code;
  readonly action: Code;
}

export interface Alias extends Declaration {
  readonly code: Code;
}

export type Global = StoredGlobal | ComputedGlobal;

export interface StoredGlobal extends Declaration {
  readonly kind: "stored";
  readonly type: Type;
  readonly required: boolean;
  readonly default?: Code;
  /** Set on a `bool` that the checker makes up: whether the caller set the global of that name, even to nothing. */
  readonly presenceOf?: string;
}

export interface ComputedGlobal extends Declaration {
  readonly kind: "computed";
  readonly code: Code;
  readonly required?: boolean;
  readonly multi?: boolean;
}

/** Each allows more than the one before. */
export const VOLATILITIES = ["immutable", "stable", "volatile", "modifying"] as const;
export type Volatility = (typeof VOLATILITIES)[number];

/** How an argument is passed or a result given: one element at a time, the same but possibly none, or a whole set. */
export type Passing = "single" | "optional" | "set";

export interface SchemaFunction extends Declaration {
  readonly parameters: readonly FunctionParameter[];
  readonly result: Type;
  readonly returns: Passing;
  readonly volatility?: Volatility;
  readonly body: Code;
}

export interface FunctionParameter {
  readonly name: string;
  /** Of a variadic parameter, the type of each argument. */
  readonly type: Type;
  readonly kind: "positional" | "named" | "variadic";
  readonly passing: Passing;
  readonly default?: Code;
}
