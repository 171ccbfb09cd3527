// The configuration as users write it, and as the gateway reads it once it is checked.
import type { z } from "zod";
import { ConfigError, type Mistake } from "./mistake.js";
import { configShape } from "./shape.js";

// An interface keeps its name in users' declaration files. An alias would be spelt out, with types that are not exported.
export interface Config extends z.input<typeof configShape> {}
export type Settings = z.output<typeof configShape>;
export type Limits = Settings["limits"];

export function checkConfig(config: unknown): Settings {
  const result = configShape.safeParse(config);
  if (result.success) return result.data;
  throw new ConfigError(...result.error.issues.flatMap((issue) => mistakesOf(issue, [])));
}

function mistakesOf(issue: z.core.$ZodIssue, parent: readonly PropertyKey[]): Mistake[] {
  const path = [...parent, ...issue.path];
  if (issue.code === "unrecognized_keys") {
    const hints = issue.message.split("\n");
    return issue.keys.map((key, index) => ({ path: [...path, key], problem: "unknown key", hint: hints[index] }));
  }
  if (issue.code !== "invalid_union") return [{ path, problem: issue.message }];
  // Of a union's forms, the one whose type the value has is the one that was meant.
  const expected = issue.errors.map(
    ([first]) => first?.code === "invalid_type" && !first.path.length && first.expected,
  );
  const meant = issue.errors[expected.indexOf(false)];
  return meant?.flatMap((inner) => mistakesOf(inner, path)) ?? [{ path, problem: `expected ${expected.join(" or ")}` }];
}
