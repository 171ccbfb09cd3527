// The facts of EdgeQL's grammar on which the parser and the printer must agree.
import type { BinaryOperator, UnaryOperator } from "./tree.js";

/** The names between double underscores that exist. They cannot be quoted, and no others are allowed. */
export const SPECIAL_VALUES: ReadonlySet<string> = new Set([
  "__source__",
  "__subject__",
  "__new__",
  "__old__",
  "__specified__",
  "__default__",
]);
export const SPECIAL_NAMES: ReadonlySet<string> = new Set([...SPECIAL_VALUES, "__type__", "__std__"]);

/** Words that need backticks to be names. */
export const RESERVED: ReadonlySet<string> = new Set([
  ...SPECIAL_NAMES,
  ...`administer alter analyze and anyarray anyobject anytuple anytype begin by case check commit configure create
    deallocate delete describe detached discard distinct do drop else end exists explain extending false fetch filter
    for get global grant group if ilike import in insert introspect is like limit listen load lock match module move
    never not notify offset on optional or over partition prepare raise refresh revoke rollback select set single
    start true typeof update variadic when window with`.split(/\s+/),
]);

/** Words that name a pointer or a type as they are, but need backticks elsewhere. */
export const HALF_RESERVED: ReadonlySet<string> = new Set(["union", "except", "intersect"]);

/** How tightly each construct binds, loosest first. */
export const Level = {
  statement: 0,
  union: 1,
  intersect: 2,
  conditional: 3,
  or: 4,
  and: 5,
  not: 6,
  like: 7,
  in: 8,
  comparison: 9,
  is: 10,
  sum: 11,
  product: 12,
  coalesce: 13,
  sign: 14,
  power: 15,
  cast: 16,
  postfix: 17,
  detached: 18,
  atom: 19,
} as const;

export interface Precedence {
  readonly level: number;
  /** The loosest constructs that may stand as its operands without parentheses. */
  readonly left: number;
  readonly right: number;
}

const leftward = (level: number) => ({ level, left: level, right: level + 1 });
const rightward = (level: number) => ({ level, left: level + 1, right: level });
const unchained = (level: number) => ({ level, left: level + 1, right: level + 1 });
/** What stands before `not in` ends as it would before any `not`. */
const negated = (level: number) => ({ ...unchained(level), level: Level.not });

export const BINARY: Readonly<Record<BinaryOperator, Precedence>> = {
  union: leftward(Level.union),
  except: leftward(Level.union),
  intersect: leftward(Level.intersect),
  or: leftward(Level.or),
  and: leftward(Level.and),
  like: unchained(Level.like),
  ilike: unchained(Level.like),
  "not like": negated(Level.like),
  "not ilike": negated(Level.like),
  in: unchained(Level.in),
  "not in": negated(Level.in),
  "=": unchained(Level.comparison),
  "!=": unchained(Level.comparison),
  "?=": unchained(Level.comparison),
  "?!=": unchained(Level.comparison),
  "<": unchained(Level.comparison),
  "<=": unchained(Level.comparison),
  ">": unchained(Level.comparison),
  ">=": unchained(Level.comparison),
  "+": leftward(Level.sum),
  "-": leftward(Level.sum),
  "++": leftward(Level.sum),
  "*": leftward(Level.product),
  "/": leftward(Level.product),
  "//": leftward(Level.product),
  "%": leftward(Level.product),
  "??": rightward(Level.coalesce),
  "^": rightward(Level.power),
};

export const UNARY: Readonly<Record<UnaryOperator, number>> = {
  not: Level.not,
  "+": Level.sign,
  "-": Level.sign,
  exists: Level.sign,
  distinct: Level.sign,
  detached: Level.detached,
};

/** NUL and the controls that reorder text on screen may appear in source only as escapes, if at all. */
export const FORBIDDEN_CHARACTER = /[\0\u202a-\u202e\u2066-\u2069]/;
