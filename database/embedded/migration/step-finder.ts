// Finds the step of a migration that speaks of a type or a pointer, under any of the names that it goes by.
import type { ObjectType } from "../model/model.js";
import { type Place, pathOf, type TypeStorage, withProperties } from "../storage/places.js";
import { isScript, type PathStep, type Step } from "./steps.js";

/**
 * `rename` and `drop` speak of the old schema, and `fill` and `convert` of the new one: those paths are `exact`.
 * A path with a name from the other schema is `mixed`, and counts only if it is nothing's exact path.
 */
export interface Paths {
  readonly exact: readonly string[];
  readonly mixed: readonly string[];
}

export class StepFinder {
  readonly used = new Set<Step>();
  private readonly steps: readonly PathStep[];
  private readonly oldPaths: ReadonlySet<string>;
  private readonly newPaths: ReadonlySet<string>;

  constructor(steps: readonly Step[], from: readonly TypeStorage[], to: readonly TypeStorage[]) {
    this.steps = steps.filter((step) => !isScript(step));
    this.oldPaths = new Set(from.flatMap(pointerPaths));
    this.newPaths = new Set(to.flatMap(pointerPaths));
  }

  /** The step on the first of the paths that has one. */
  use(kind: PathStep["kind"], { exact, mixed }: Paths, applies = (_step: PathStep) => true): PathStep | undefined {
    const taken = kind === "rename" || kind === "drop" ? this.oldPaths : this.newPaths;
    for (const path of [...exact, ...mixed.filter((each) => !taken.has(each))]) {
      const step = this.steps.find((each) => each.kind === kind && each.path === path && applies(each));
      if (!step) continue;
      this.used.add(step);
      return step;
    }
    return undefined;
  }
}

/** A pointer can be named under its type or under any ancestor. */
export function lineageOf({ type }: TypeStorage): ObjectType[] {
  return [type, ...type.ancestors];
}

export function pathsUnder(lineage: readonly ObjectType[], place: Place | undefined): string[] {
  return place ? lineage.map((type) => pathOf(place, type)) : [];
}

function pointerPaths(stored: TypeStorage): string[] {
  return withProperties(stored.places).flatMap((place) => pathsUnder(lineageOf(stored), place));
}
