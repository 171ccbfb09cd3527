// Paths such as `User.friends.name`, and the scopes in which a query mentions them.
import type { Expression, Step } from "../tree.js";

/** Equal paths are one object. */
export class Path {
  /** From the root to this path. */
  readonly prefixes: readonly Path[];
  /** The last step, or none on a root. */
  readonly step?: Step;
  /** Of a root: it has one element at most. */
  readonly singleRoot: boolean;
  private readonly extensions = new Map<string, Path>();

  constructor(singleRoot: boolean, parent?: Path, step?: Step) {
    this.prefixes = [...(parent?.prefixes ?? []), this];
    this.step = step;
    this.singleRoot = singleRoot;
  }

  get length(): number {
    return this.prefixes.length;
  }

  startsWith(prefix: Path): boolean {
    return this.prefixes[prefix.length - 1] === prefix;
  }

  extend(key: string, step: Step): Path {
    const known = this.extensions.get(key) ?? new Path(false, this, step);
    this.extensions.set(key, known);
    return known;
  }
}

/**
 * A part of a query that is evaluated as a whole set: a statement, a clause, a shape's element or an aggregate's
 * argument. An `optional` one, such as the left of `??`, shares its paths with the scope around it.
 */
export interface Scope {
  readonly parent?: Scope;
  readonly optional: boolean;
  /** It is an insert, an update or a delete. */
  readonly writes?: boolean;
}

export interface Mention {
  readonly path: Path;
  readonly node: Expression;
  readonly scope: Scope;
  /** The length of the prefix that lexical scoping binds already, as the subject of a shape or a statement. */
  readonly anchored: number;
}
