// Programs in JavaScript have no compiler to find a misspelt limit, and their statements would run without one.
import type { CallOptions } from "./database.js";
import { SetupError } from "./setup-error.js";

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const isAmount = (value: unknown) => typeof value === "number" && value >= 0;
const isObject = (value: unknown) => typeof value === "object" && value !== null;
/** Some servers give their requests a signal of their own class. */
const isSignal = (value: unknown) => isObject(value) && "aborted" in value;

const RULES = new Map<string, Rule>([
  ["signal", ["an AbortSignal", isSignal]],
  ["timeoutMs", ["a number of milliseconds", isAmount]],
  ["maxResultBytes", ["a number of bytes", isAmount]],
  ["config", ["an object of Gel's settings", isObject]],
]);

export function checkCallOptions(options: CallOptions): CallOptions {
  for (const [name, value] of Object.entries(options)) {
    const rule = RULES.get(name);
    if (!rule) throw new SetupError(`withOptions has no option '${name}'. It takes signal, timeoutMs, config.`);
    const [expected, accepts] = rule;
    if (value !== undefined && !accepts(value)) throw new SetupError(`The option '${name}' must be ${expected}.`);
  }
  return options;
}
