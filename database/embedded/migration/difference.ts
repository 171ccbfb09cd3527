// Pairs the types and pointers of two schemas, by name and by a migration's renames, and says what becomes of each.
import type { ObjectType } from "../model/model.js";
import { columnType } from "../stdlib/representation.js";
import { type Place, pathOf, type StoredType } from "../storage/places.js";
import { fits } from "./fit.js";
import type { Step } from "./steps.js";

export interface Pair<Item> {
  readonly from?: Item;
  readonly to?: Item;
}

export interface TypeChange extends Pair<StoredType> {
  readonly dropAllowed: boolean;
  /** None unless the type is in both schemas. Each link comes before its properties. */
  readonly places: readonly PlaceChange[];
}

export interface PlaceChange extends Pair<Place> {
  /** `keep` leaves the values where they are, `copy` moves or widens them, and `replace` starts without them. */
  readonly action: "add" | "drop" | "keep" | "copy" | "replace";
  readonly dropAllowed: boolean;
  readonly convert?: Step & { kind: "fill" | "convert" };
  readonly fill?: Step & { kind: "fill" | "convert" };
}

export interface Difference {
  readonly types: readonly TypeChange[];
  /** The steps that bear on something in it. */
  readonly used: ReadonlySet<Step>;
}

export function compare(from: readonly StoredType[], to: readonly StoredType[], steps: readonly Step[]): Difference {
  const finder = new StepFinder(steps);
  const pairs = pairUp(from, to, finder, (stored) => ({ name: stored.type.name, paths: [stored.type.name] }));
  const types = pairs.map(({ from, to }): TypeChange => {
    if (from && to) {
      const lineage = [from, to].flatMap(({ type }) => [type, ...type.ancestors]);
      return { from, to, dropAllowed: false, places: comparePlaces(from.places, to.places, lineage, finder, true) };
    }
    return {
      from,
      to,
      dropAllowed: from !== undefined && finder.use("drop", [from.type.name]) !== undefined,
      places: [],
    };
  });
  return { types, used: finder.used };
}

class StepFinder {
  readonly used = new Set<Step>();

  constructor(private readonly steps: readonly Step[]) {}

  /** The step on the first of the paths that has one. */
  use(kind: Step["kind"], paths: readonly string[], applies = (_step: Step) => true): Step | undefined {
    for (const path of paths) {
      const step = this.steps.find(
        (each) => each.kind === kind && "path" in each && each.path === path && applies(each),
      );
      if (!step) continue;
      this.used.add(step);
      return step;
    }
    return undefined;
  }
}

function pairUp<Item>(
  from: readonly Item[],
  to: readonly Item[],
  finder: StepFinder,
  describe: (item: Item) => { name: string; paths: readonly string[] },
): Pair<Item>[] {
  const unpaired = new Map(to.map((item) => [describe(item).name, item]));
  const pairs: Pair<Item>[] = [];
  const pair = (old: Item, name: string) => {
    pairs.push({ from: old, to: unpaired.get(name) });
    unpaired.delete(name);
  };
  const notRenamed = from.filter((old) => {
    const step = finder.use("rename", describe(old).paths, (each) => each.kind === "rename" && unpaired.has(each.to));
    if (step?.kind === "rename") pair(old, step.to);
    return !step;
  });
  for (const old of notRenamed) pair(old, describe(old).name);
  return [...pairs, ...[...unpaired.values()].map((item) => ({ to: item }))];
}

/** A step may name a pointer under the old or the new name of its type, or of any ancestor. */
function comparePlaces(
  from: readonly Place[],
  to: readonly Place[],
  lineage: readonly ObjectType[],
  finder: StepFinder,
  canStay: boolean,
): PlaceChange[] {
  const pathsOf = (place?: Place) => (place ? lineage.map((type) => pathOf(place, type)) : []);
  const pairs = pairUp(from, to, finder, (place) => ({ name: place.pointer.name, paths: pathsOf(place) }));
  return pairs.flatMap((pair) => {
    const change = changeOf(pair, [...pathsOf(pair.to), ...pathsOf(pair.from)], finder, canStay);
    // The properties of a link that starts anew have nothing to attach to, unless it is converted.
    const survives =
      change.action !== "drop" && change.action !== "add" && (change.action !== "replace" || change.convert);
    if (!survives || !pair.from || !pair.to) return [change];
    return [
      change,
      ...comparePlaces(pair.from.properties, pair.to.properties, lineage, finder, change.action === "keep"),
    ];
  });
}

function changeOf(
  { from, to }: Pair<Place>,
  paths: readonly string[],
  finder: StepFinder,
  canStay: boolean,
): PlaceChange {
  const expression = (kind: "fill" | "convert") => {
    const step = finder.use(kind, paths);
    return step?.kind === "fill" || step?.kind === "convert" ? step : undefined;
  };
  const allowsDrop = () => finder.use("drop", paths) !== undefined;
  if (!to) return { from, action: "drop", dropAllowed: allowsDrop() };
  const fill = expression("fill");
  if (!from) return { to, action: "add", dropAllowed: false, fill };
  const convert = expression("convert");
  if (convert || !fits(from.pointer.target, to.pointer.target)) {
    return { from, to, action: "replace", dropAllowed: !convert && allowsDrop(), convert, fill };
  }
  const isAlike =
    from.pointer.multi === to.pointer.multi &&
    String(columnType(from.pointer.target)) === String(columnType(to.pointer.target));
  return { from, to, action: isAlike && canStay ? "keep" : "copy", dropAllowed: false, fill };
}
