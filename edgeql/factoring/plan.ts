// Decides which paths each scope must iterate over: those at which two of its mentions part ways.
import type { Mention, Path, Scope } from "./paths.js";

export interface Factor {
  readonly path: Path;
  /** A mention that stands in the scope itself, and so can spell the path there. */
  readonly witness: Mention;
  /** The scope has a value even if the path is empty. */
  readonly optional: boolean;
}

/** What the mentions in and under one scope do with one path. */
interface Fork {
  readonly witness: Mention;
  optional: boolean;
  /** The paths one step longer that they go on to, or the mentions that end here. */
  readonly ways: Set<Path | Mention>;
  /** The optional operands that they stand in, or the mentions that stand in none. */
  readonly operands: Set<Scope | Mention>;
  /** One of them reads a property of the link that the path ends with. */
  readsLink: boolean;
}

export class Plan {
  private readonly forks = new Map<Scope, Map<Path, Fork>>();
  private readonly factors = new Map<Scope, Factor[]>();
  private readonly isSingle: (pointer: string) => boolean;

  constructor(mentions: readonly Mention[], isSingle: (pointer: string) => boolean) {
    this.isSingle = isSingle;
    for (const mention of mentions) this.open(mention);
    for (const mention of mentions) this.join(mention);
  }

  get isEmpty(): boolean {
    return [...this.forks.keys()].every((scope) => this.factorsOf(scope).length === 0);
  }

  /** Shorter paths come first. */
  factorsOf(scope: Scope): readonly Factor[] {
    const known = this.factors.get(scope);
    if (known) return known;
    const factors: Factor[] = [];
    this.factors.set(scope, factors);
    const shared = [...(this.forks.get(scope) ?? [])].filter(
      ([, fork]) => fork.ways.size > 1 && fork.operands.size > 1,
    );
    for (const [path, { witness, optional, readsLink }] of shared.sort(([a], [b]) => a.length - b.length)) {
      // A path drops repeated targets, each of which may have other link properties. Binding the source keeps them.
      const source = readsLink ? path.prefixes[path.prefixes.findLastIndex(isLinkStep) - 1] : undefined;
      for (const candidate of source ? [source, path] : [path]) {
        if (this.mayBeMany(candidate, scope, witness)) factors.push({ path: candidate, witness, optional });
      }
    }
    return factors;
  }

  /** The longest prefix of the path that this scope or one around it iterates over. */
  longestFactor(path: Path, scope: Scope | undefined): Factor | undefined {
    let longest: Factor | undefined;
    for (let outer = scope; outer; outer = outer.parent) {
      for (const factor of this.factorsOf(outer)) {
        if (path.startsWith(factor.path) && factor.path.length > (longest?.path.length ?? 0)) longest = factor;
      }
    }
    return longest;
  }

  /** The mention is inside a write, and a scope outside that write iterates over its path. */
  isCorrelated({ path, scope }: Mention): boolean {
    let write: Scope | undefined = scope;
    while (write && !write.writes) write = write.parent;
    return this.longestFactor(path, write?.parent) !== undefined;
  }

  /** Only a mention that stands in a scope, or in its optional operands, can make it iterate. */
  private open(mention: Mention): void {
    for (let scope: Scope | undefined = mention.scope; scope; scope = scope.optional ? scope.parent : undefined) {
      const forks = this.forks.get(scope) ?? new Map<Path, Fork>();
      this.forks.set(scope, forks);
      for (const path of mention.path.prefixes.slice(mention.anchored)) {
        const fork = forks.get(path) ?? {
          witness: mention,
          optional: true,
          ways: new Set(),
          operands: new Set(),
          readsLink: false,
        };
        fork.optional &&= scope !== mention.scope;
        forks.set(path, fork);
      }
    }
  }

  private join(mention: Mention): void {
    const { prefixes } = mention.path;
    let operand: Scope | Mention = mention;
    for (let scope: Scope | undefined = mention.scope; scope; scope = scope.parent) {
      for (const path of this.forks.has(scope) ? prefixes.slice(mention.anchored) : []) {
        const fork = this.forks.get(scope)?.get(path);
        if (!fork) break;
        fork.ways.add(prefixes[path.length] ?? mention);
        fork.operands.add(operand);
        fork.readsLink ||= prefixes.slice(path.length).find(isLinkStep)?.step?.kind === "linkProperty";
      }
      operand = scope.optional ? scope : mention;
    }
  }

  /** Whether the part of the path beyond what is bound already may have several elements. */
  private mayBeMany(path: Path, scope: Scope, witness: Mention): boolean {
    const bound = Math.max(witness.anchored, this.longestFactor(path, scope)?.path.length ?? 0);
    return path.prefixes.slice(bound).some(({ step, singleRoot }) => {
      if (!step) return !singleRoot;
      return step.kind === "backlink" || (step.kind === "pointer" && !this.isSingle(step.name));
    });
  }
}

function isLinkStep({ step }: Path): boolean {
  return step !== undefined && step.kind !== "intersection";
}
