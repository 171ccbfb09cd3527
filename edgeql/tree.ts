// The syntax tree of EdgeQL queries. Names are as written (`Movie`, `cal::local_date`), without backticks.
import type { Located } from "./source.js";

export type Expression =
  | Literal
  | Parameter
  | Name
  | GlobalName
  | Subject
  | Step
  | Index
  | Slice
  | SetLiteral
  | ArrayLiteral
  | TupleLiteral
  | NamedTupleLiteral
  | Interpolation
  | Unary
  | Binary
  | TypeTest
  | Conditional
  | Cast
  | Call
  | Introspect
  | Shape
  | Statement;

export type Step = PointerStep | BacklinkStep | LinkPropertyStep | Intersection;

export type Statement = With | Select | For | Group | Insert | Update | Delete;

/** `value` is the decoded text of a string, the hex digits of bytes, and a number with its `-` but no `_` or `n`. */
export interface Literal extends Located {
  readonly kind: "literal";
  readonly type: "str" | "bytes" | "bool" | "int64" | "float64" | "bigint" | "decimal";
  readonly value: string;
}

/** `$name` or `$0`. The cast around it gives its type. */
export interface Parameter extends Located {
  readonly kind: "parameter";
  readonly name: string;
}

/** A type, an alias, a variable, or one of `__subject__`, `__source__`, `__old__` and the like. */
export interface Name extends Located {
  readonly kind: "name";
  readonly name: string;
}

export interface GlobalName extends Located {
  readonly kind: "global";
  readonly name: string;
}

/** What a leading dot stands on: `.title` is a pointer step from the subject. */
export interface Subject extends Located {
  readonly kind: "subject";
}

/** `source.name`: a pointer, a tuple's element (`.0` too) or an enum's label. `.?>name` is `optional`. */
export interface PointerStep extends Located {
  readonly kind: "pointer";
  readonly source: Expression;
  readonly name: string;
  readonly optional?: boolean;
}

/** `source.<name` */
export interface BacklinkStep extends Located {
  readonly kind: "backlink";
  readonly source: Expression;
  readonly name: string;
}

/** `source@name` */
export interface LinkPropertyStep extends Located {
  readonly kind: "linkProperty";
  readonly source: Expression;
  readonly name: string;
}

/** `source[is type]` */
export interface Intersection extends Located {
  readonly kind: "intersection";
  readonly source: Expression;
  readonly type: TypeExpression;
}

export interface Index extends Located {
  readonly kind: "index";
  readonly source: Expression;
  readonly index: Expression;
}

export interface Slice extends Located {
  readonly kind: "slice";
  readonly source: Expression;
  readonly start?: Expression;
  readonly end?: Expression;
}

export interface SetLiteral extends Located {
  readonly kind: "set";
  readonly elements: readonly Expression[];
}

export interface ArrayLiteral extends Located {
  readonly kind: "array";
  readonly elements: readonly Expression[];
}

export interface TupleLiteral extends Located {
  readonly kind: "tuple";
  readonly elements: readonly Expression[];
}

export interface NamedTupleLiteral extends Located {
  readonly kind: "namedTuple";
  readonly elements: readonly NamedExpression[];
}

/** `name := value` */
export interface NamedExpression extends Located {
  readonly name: string;
  readonly value: Expression;
}

/** `"a \(b) c"` */
export interface Interpolation extends Located {
  readonly kind: "interpolation";
  readonly parts: readonly (string | Expression)[];
}

export type UnaryOperator = "+" | "-" | "not" | "exists" | "distinct" | "detached";

export interface Unary extends Located {
  readonly kind: "unary";
  readonly operator: UnaryOperator;
  readonly operand: Expression;
}

export type BinaryOperator =
  | ("union" | "except" | "intersect" | "or" | "and" | "in" | "not in" | "??" | "++")
  | ("=" | "!=" | "?=" | "?!=" | "<" | "<=" | ">" | ">=" | "like" | "ilike" | "not like" | "not ilike")
  | ("+" | "-" | "*" | "/" | "//" | "%" | "^");

export interface Binary extends Located {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `operand is [not] type` */
export interface TypeTest extends Located {
  readonly kind: "typeTest";
  readonly operand: Expression;
  readonly type: TypeExpression;
  readonly negated: boolean;
}

/** Both `a if c else b` and `if c then a else b`. */
export interface Conditional extends Located {
  readonly kind: "conditional";
  readonly condition: Expression;
  readonly consequent: Expression;
  readonly alternative: Expression;
}

export interface Cast extends Located {
  readonly kind: "cast";
  readonly type: TypeExpression;
  readonly operand: Expression;
  readonly modifier?: "optional" | "required";
}

/** `f(x filter … order by …)` is parsed as `f((select x filter … order by …))`. */
export interface Call extends Located {
  readonly kind: "call";
  readonly name: string;
  readonly positional: readonly Expression[];
  readonly named: readonly NamedExpression[];
}

export interface Introspect extends Located {
  readonly kind: "introspect";
  readonly type: TypeExpression;
}

/** `source { … }`, or a free object when there is no source. */
export interface Shape extends Located {
  readonly kind: "shape";
  readonly source?: Expression;
  readonly elements: readonly ShapeElement[];
}

export type ShapeElement = PointerElement | ComputedElement | Splat;

/** `[is sourceType].name[is targetType]: { elements } filter …`, or `@name`. */
export interface PointerElement extends Located, Clauses {
  readonly kind: "pointerElement";
  readonly name: string;
  readonly linkProperty?: boolean;
  readonly sourceType?: TypeExpression;
  readonly targetType?: TypeExpression;
  readonly elements?: readonly ShapeElement[];
}

/** `required multi name := value`, or `@name := value`. */
export interface ComputedElement extends Located {
  readonly kind: "computedElement";
  readonly name: string;
  readonly linkProperty?: boolean;
  readonly operator: ":=" | "+=" | "-=";
  readonly value: Expression;
  readonly presence?: "required" | "optional";
  readonly multiplicity?: "single" | "multi";
}

/** `type[is intersection].*`, or `**` at depth 2. */
export interface Splat extends Located {
  readonly kind: "splat";
  readonly depth: 1 | 2;
  readonly type?: TypeExpression;
  readonly intersection?: TypeExpression;
}

export interface Clauses {
  readonly filter?: Expression;
  readonly order?: readonly OrderKey[];
  readonly offset?: Expression;
  readonly limit?: Expression;
}

export interface OrderKey extends Located {
  readonly value: Expression;
  readonly direction?: "asc" | "desc";
  readonly empty?: "first" | "last";
}

export interface With extends Located {
  readonly kind: "with";
  readonly declarations: readonly (Variable | ModuleAlias)[];
  readonly body: Statement;
}

export interface Variable extends NamedExpression {
  readonly kind: "variable";
}

/** `alias as module name`, or `module name` without an alias. */
export interface ModuleAlias extends Located {
  readonly kind: "module";
  readonly alias?: string;
  readonly name: string;
}

/** Where names are looked up: the current module, and the `with x as module …` in force. */
export interface Namespace {
  readonly module: string;
  readonly aliases?: ReadonlyMap<string, string>;
}

/** `select alias := result …` */
export interface Select extends Located, Clauses {
  readonly kind: "select";
  readonly alias?: string;
  readonly result: Expression;
}

export interface For extends Located {
  readonly kind: "for";
  readonly variable: string;
  readonly optional?: boolean;
  /** Set by path factoring. The output shows the source's shapes, which it does not through a written `for`. */
  readonly transparent?: boolean;
  readonly source: Expression;
  readonly body: Expression;
}

export interface Group extends Located {
  readonly kind: "group";
  readonly alias?: string;
  readonly source: Expression;
  readonly using: readonly NamedExpression[];
  readonly by: readonly Grouping[];
}

/** A key is a name from `using`, or a step from the subject. `list` is `(a, b)`, and `sets` is `{a, b}`. */
export type Grouping =
  | { readonly kind: "key"; readonly key: Name | PointerStep | LinkPropertyStep }
  | { readonly kind: "list" | "sets" | "rollup" | "cube"; readonly elements: readonly Grouping[] };

export interface Insert extends Located {
  readonly kind: "insert";
  readonly type: Name;
  readonly elements: readonly ShapeElement[];
  readonly unlessConflict?: { readonly on?: Expression; readonly otherwise?: Expression };
}

export interface Update extends Located {
  readonly kind: "update";
  readonly source: Expression;
  readonly filter?: Expression;
  readonly elements: readonly ShapeElement[];
}

export interface Delete extends Located, Clauses {
  readonly kind: "delete";
  readonly source: Expression;
}

export type TypeExpression = TypeName | TypeCombination | TypeOf;

/** `str`, `array<str>`, `tuple<x: str>`. An enum's labels are arguments too. */
export interface TypeName extends Located {
  readonly kind: "typeName";
  readonly name: string;
  readonly arguments?: readonly { readonly label?: string; readonly type: TypeExpression }[];
}

export interface TypeCombination extends Located {
  readonly kind: "typeCombination";
  readonly operator: "|" | "&";
  readonly left: TypeExpression;
  readonly right: TypeExpression;
}

export interface TypeOf extends Located {
  readonly kind: "typeof";
  readonly operand: Expression;
}
