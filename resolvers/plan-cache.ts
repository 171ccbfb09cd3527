import { LRUCache } from "lru-cache";
import type { Guard, Variables } from "./input/probe.js";

export interface Guarded {
  /** What the variables must be like for it to serve them. */
  readonly guards: readonly Guard[];
  /** Roughly, the characters of its EdgeQL. */
  readonly size: number;
}

const PLANS_PER_KEY = 32;
const KEYS = 2000;
/** A plan takes some dozens of bytes for each character of its EdgeQL and its document. */
const CHARACTERS = 1_000_000;

interface Key {
  readonly loc?: { readonly source: { readonly body: string } } | undefined;
}

/** Keeps plans by a node of a document, which must be the same object each time, and by their guards. */
export class PlanCache<Plan extends Guarded> {
  readonly #plans = new LRUCache<Key, readonly Plan[]>({
    max: KEYS,
    maxSize: CHARACTERS,
    sizeCalculation: (plans, key) =>
      plans.reduce((total, plan) => total + plan.size + 4 * plan.guards.length, 1 + (key.loc?.source.body.length ?? 0)),
  });

  get(key: Key, variables: Variables, make: () => Plan): Plan {
    const plans = this.#plans.get(key) ?? [];
    const known = plans.find((plan) => plan.guards.every((guard) => guard(variables)));
    if (known) return known;
    const plan = make();
    this.#plans.set(key, [plan, ...plans.slice(0, PLANS_PER_KEY - 1)]);
    return plan;
  }
}
