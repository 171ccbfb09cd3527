// A plan depends on the form of its variables. Each question that planning asks of them becomes a guard, and the plan
// serves the later requests that give the same answers.
import type { JsonObject } from "../../schema/json.js";

/** Coerced, in the order in which they were sent. */
export type Variables = JsonObject;
export type Guard = (variables: Variables) => boolean;
export type Answer = string | number | boolean | undefined;

/** The variables of the request that is being planned, and all that has been learnt about them. */
export class Probe {
  readonly guards: Guard[] = [];

  constructor(readonly variables: Variables) {}

  decide<Result extends Answer>(question: (variables: Variables) => Result): Result {
    const answer = question(this.variables);
    this.guards.push((variables) => question(variables) === answer);
    return answer;
  }
}

/** A plan keeps its probe, so this empties the probe afterwards: a cached plan must not hold on to a request's data. */
export function planWith<Plan>(variables: Variables, plan: (probe: Probe) => Plan): Plan {
  const sample = { ...variables };
  const made = plan(new Probe(sample));
  for (const key of Object.keys(sample)) delete sample[key];
  return made;
}
