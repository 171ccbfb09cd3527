// What a migration says beyond the schema that it leads to.
import type { Source } from "../../../edgeql/source.js";

export type Step = PathStep | ScriptStep;

/** A path is a type's qualified name, then `.pointer` and `@property` as needed: `default::Movie.cast@role`. */
export type PathStep =
  /** `to` is a type's qualified name, or a pointer's bare one. */
  | { readonly kind: "rename"; readonly path: string; readonly to: string }
  /** Allows the loss of what is stored there. */
  | { readonly kind: "drop"; readonly path: string }
  | ExpressionStep;

/** An expression on the object: for the values that are missing, or for all. */
export interface ExpressionStep {
  readonly kind: "fill" | "convert";
  readonly path: string;
  readonly code: Source;
}

/** A script, for the old schema or for the new one. */
interface ScriptStep {
  readonly kind: "before" | "after";
  readonly code: Source;
}

export function isScript(step: Step): step is ScriptStep {
  return step.kind === "before" || step.kind === "after";
}

/** A path as people write it. */
export function shortPath(path: string): string {
  return path.replace(/^default::(?![^.]*::)/, "");
}

export function qualifiedPath(path: string): string {
  return path.includes("::") ? path : `default::${path}`;
}
