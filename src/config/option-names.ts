// Programs in JavaScript have no compiler to find a misspelt option, and ignoring it would hide the mistake.
import { SetupError } from "../../database/setup-error.js";

export function checkOptionNames(functionName: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new SetupError(`${functionName} takes an object, with the options ${names.join(", ")}.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new SetupError(`${functionName} has no option '${unknown}'. It takes ${names.join(", ")}.`);
  }
}
