// All that Postgres holds for a model, as data that a migration can compare: tables and sequences, which hold the
// objects (`places.ts`, `layout.ts`), and rules, which guard and index them (`rule.ts`, and a file for each kind).
import type { Checker } from "../check/checked.js";
import type { SharedKey } from "../lower/writes/handovers.js";
import type { Model, ObjectType, ScalarType } from "../model/model.js";
import { checkRules } from "./checks.js";
import { constraintsOf } from "./constraints.js";
import { deletionRules, reachOfDeletion } from "./deletion.js";
import { exclusiveRules } from "./exclusive.js";
import { identityRule, primaryKeyRule } from "./identity.js";
import { indexRules, targetLookupRule } from "./indexes.js";
import { isLink, type Place, storageOfTypes, type Table, type TypeStorage, tablesOf, targetsOf } from "./places.js";
import { hasForeignKey, referenceRule } from "./references.js";
import type { Breach, Rule } from "./rule.js";
import { sharedKeysOf } from "./shared-keys.js";

export class Structure {
  readonly types: readonly TypeStorage[];
  readonly tables: readonly Table[];
  readonly sequences: readonly ScalarType[];
  private readonly links: readonly Place[];
  private derivedRules: readonly Rule[] | undefined;
  private derivedKeys: readonly SharedKey[] | undefined;

  constructor(
    private readonly model: Model,
    private readonly checker: Checker,
  ) {
    this.types = storageOfTypes(model);
    this.tables = this.types.flatMap(tablesOf);
    this.sequences = [...model.scalarTypes.values()].filter(isSequence);
    this.links = this.types.flatMap(({ places }) => places.filter(isLink));
  }

  /** In an order in which they can be created. */
  get rules(): readonly Rule[] {
    this.derivedRules ??= distinctRules(this.deriveRules());
    return this.derivedRules;
  }

  get sharedKeys(): readonly SharedKey[] {
    this.derivedKeys ??= sharedKeysOf(
      this.model,
      this.types.flatMap((stored) => constraintsOf(this.checker, stored)),
    );
    return this.derivedKeys;
  }

  get foreignKeys(): readonly Rule[] {
    return this.links.filter(hasForeignKey).map(referenceRule);
  }

  private deriveRules(): Rule[] {
    const { checker, types, links } = this;
    const constrained = types.map((stored) => ({ stored, constraints: constraintsOf(checker, stored) }));
    const linked = new Set(links.flatMap(targetsOf));
    return [
      ...types.map(primaryKeyRule),
      ...types.filter(({ type }) => linked.has(type)).map(targetLookupRule),
      ...constrained.flatMap(({ stored, constraints }) => checkRules(checker, stored, constraints)),
      ...types.flatMap((stored) => indexRules(checker, stored)),
      ...exclusiveRules(constrained.flatMap(({ constraints }) => constraints)),
      ...links.map(referenceRule),
      ...types.flatMap((stored) => deletionRules(stored, links)),
      identityRule(types),
    ];
  }

  findBreach(table: string, name: string): Breach | undefined {
    for (const { breaches } of this.rules) {
      const found = breaches.find((breach) => breach.name === name && breach.table === table);
      if (found) return found;
    }
    return undefined;
  }

  /** The names of the types that writing these may change, by way of deletion policies too. */
  reachOf(written: readonly ObjectType[]): string[] {
    const reached = written
      .flatMap(({ concrete }) => concrete)
      .flatMap((type) => [...reachOfDeletion(type, this.links)]);
    return [...new Set(reached.map(({ name }) => name))];
  }
}

export function isSequence(scalar: ScalarType): boolean {
  return !scalar.abstract && scalar.ancestors.some(({ name }) => name === "std::sequence");
}

/** A type may declare what it also inherits. */
function distinctRules(rules: readonly Rule[]): Rule[] {
  return [...new Map(rules.map((rule) => [rule.name, rule])).values()];
}
