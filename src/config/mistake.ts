// A mistake in the configuration, told by its key.
import { SetupError } from "../../database/setup-error.js";

export interface Mistake {
  readonly path: readonly PropertyKey[];
  readonly problem: string;
  readonly hint?: string;
}

export class ConfigError extends SetupError {
  constructor(...mistakes: readonly Mistake[]) {
    const lines = mistakes.map(
      ({ path, problem, hint }) => `${keyOf(path)}: ${problem}${hint ? `\nHint: ${hint}` : ""}`,
    );
    super(`The configuration is not valid.\n${lines.join("\n")}`);
  }
}

function keyOf(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").slice(1) || "the default export";
}
