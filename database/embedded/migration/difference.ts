// Pairs the types and pointers of two schemas, by name and by a migration's renames, and says what becomes of each.
import type { ObjectType } from "../model/model.js";
import { columnType } from "../stdlib/representation.js";
import { type Place, pathOf, type TypeStorage } from "../storage/places.js";
import { fits } from "./fit.js";
import { lineageOf, type Paths, pathsUnder, StepFinder } from "./step-finder.js";
import type { ExpressionStep, Step } from "./steps.js";

interface Pair<Item> {
  readonly from?: Item;
  readonly to?: Item;
}

export interface TypeChange extends Pair<TypeStorage> {
  readonly dropAllowed: boolean;
  /** None unless the type is in both schemas. Each link comes before its properties. */
  readonly places: readonly PlaceChange[];
}

export interface PlaceChange extends Pair<Place> {
  /** `keep` leaves the values where they are, `copy` moves or widens them, and `replace` starts without them. */
  readonly action: "add" | "drop" | "keep" | "copy" | "replace";
  readonly dropAllowed: boolean;
  readonly convert?: ExpressionStep;
  readonly fill?: ExpressionStep;
}

export interface Difference {
  readonly types: readonly TypeChange[];
  /** The steps that bear on something in it. */
  readonly used: ReadonlySet<Step>;
}

export function compare(from: readonly TypeStorage[], to: readonly TypeStorage[], steps: readonly Step[]): Difference {
  const finder = new StepFinder(steps, from, to);
  const pairs = pairUp(from, to, finder, ({ type }) => ({ name: type.name, paths: { exact: [type.name], mixed: [] } }));
  const types = pairs.map(({ from, to }): TypeChange => {
    if (from && to) {
      const lineages = { old: lineageOf(from), next: lineageOf(to) };
      return { from, to, dropAllowed: false, places: comparePlaces(from.places, to.places, lineages, finder) };
    }
    const drop = from && finder.use("drop", { exact: [from.type.name], mixed: [] });
    return { from, to, dropAllowed: drop !== undefined, places: [] };
  });
  return { types, used: finder.used };
}

/**
 * A place's path under the ancestor that declares it, if what `holds` says is true in all of that ancestor's subtypes.
 * Otherwise under its own type, so that a step with this path reaches no data that is not meant.
 */
export function sharedPath(
  types: readonly TypeChange[],
  place: Place,
  holds: (change: PlaceChange) => boolean,
): string {
  const inherited = (each: Place) => pathOf(each, (each.link ?? each).pointer.origin);
  const path = inherited(place);
  const changes = types.flatMap(({ places }) => places);
  const side = changes.some(({ from }) => from === place) ? "from" : "to";
  const isKin = (other: Place | undefined) => other?.pointer.name === place.pointer.name && inherited(other) === path;
  return changes.every((change) => !isKin(change[side]) || holds(change)) ? path : pathOf(place);
}

interface Naming {
  readonly name: string;
  readonly paths: Paths;
  /** The paths under which a `drop` means this item although the new schema has its name. By default, all. */
  readonly dropPaths?: Paths;
}

function pairUp<Item>(
  from: readonly Item[],
  to: readonly Item[],
  finder: StepFinder,
  namingOf: (item: Item) => Naming,
): Pair<Item>[] {
  const unpaired = new Map(to.map((item) => [namingOf(item).name, item]));
  const pairs: Pair<Item>[] = [];
  const pair = (old: Item, name: string) => {
    pairs.push({ from: old, to: unpaired.get(name) });
    unpaired.delete(name);
  };
  const withoutStep: Item[] = [];
  for (const old of from) {
    const { paths, dropPaths = paths } = namingOf(old);
    const step = finder.use("rename", paths, (each) => each.kind === "rename" && unpaired.has(each.to));
    if (step?.kind === "rename") pair(old, step.to);
    // What is dropped stays dropped, even if something new has its name.
    else if (finder.use("drop", dropPaths)) pairs.push({ from: old });
    else withoutStep.push(old);
  }
  for (const old of withoutStep) pair(old, namingOf(old).name);
  return [...pairs, ...[...unpaired.values()].map((item) => ({ to: item }))];
}

interface Lineages {
  readonly old: readonly ObjectType[];
  readonly next: readonly ObjectType[];
}

function oldPathsOf({ old, next }: Lineages, from: Place | undefined): Paths {
  return { exact: pathsUnder(old, from), mixed: pathsUnder(next, from) };
}

/** The type itself, and the ancestors that have the pointer in the new schema. One that gives it up leaves it to its subtypes. */
function stillHaving({ old, next }: Lineages, { link, pointer }: Place): Lineages {
  const has = ({ pointers }: ObjectType) =>
    (link ? pointers.get(link.pointer.name)?.properties : pointers)?.has(pointer.name);
  const names = new Set(next.filter(has).map(({ name }) => name));
  const keep = (lineage: readonly ObjectType[]) => lineage.filter(({ name }, index) => index === 0 || names.has(name));
  return { old: keep(old), next: keep(next) };
}

function comparePlaces(
  from: readonly Place[],
  to: readonly Place[],
  lineages: Lineages,
  finder: StepFinder,
): PlaceChange[] {
  const pairs = pairUp(from, to, finder, (place) => ({
    name: place.pointer.name,
    paths: oldPathsOf(lineages, place),
    dropPaths: oldPathsOf(stillHaving(lineages, place), place),
  }));
  return pairs.flatMap((pair) => {
    const change = changeOf(pair, lineages, finder);
    // The properties of a link that starts anew have nothing to attach to, unless it is converted.
    if (!pair.from || !pair.to || (change.action === "replace" && !change.convert)) return [change];
    const properties = comparePlaces(pair.from.properties, pair.to.properties, lineages, finder);
    return [change, ...(change.action === "keep" ? properties : properties.map(movingAlong))];
  });
}

/** A property cannot stay where it is when its link moves. */
function movingAlong(change: PlaceChange): PlaceChange {
  return change.action === "keep" ? { ...change, action: "copy" } : change;
}

function changeOf({ from, to }: Pair<Place>, lineages: Lineages, finder: StepFinder): PlaceChange {
  const { old, next } = lineages;
  if (!to) return { from, action: "drop", dropAllowed: finder.use("drop", oldPathsOf(lineages, from)) !== undefined };
  const paths = {
    exact: pathsUnder(next, to),
    mixed: [...pathsUnder(old, to), ...pathsUnder([...old, ...next], from)],
  };
  const expression = (kind: "fill" | "convert") => {
    const step = finder.use(kind, paths);
    return step?.kind === "fill" || step?.kind === "convert" ? step : undefined;
  };
  const fill = expression("fill");
  if (!from) return { to, action: "add", dropAllowed: false, fill };
  const convert = expression("convert");
  if (convert || !fits(from.pointer.target, to.pointer.target)) {
    return { from, to, action: "replace", dropAllowed: false, convert, fill };
  }
  const isAlike =
    from.pointer.multi === to.pointer.multi &&
    String(columnType(from.pointer.target)) === String(columnType(to.pointer.target));
  return { from, to, action: isAlike ? "keep" : "copy", dropAllowed: false, fill };
}
