// Where a change of the schema would lose or reject data, and what would settle it.
import { typeName } from "../model/types.js";
import { identifier } from "../sql.js";
import { isLink, type Place } from "../storage/places.js";
import { isSequence } from "../storage/structure.js";
import { type Difference, type PlaceChange, sharedPath, type TypeChange } from "./difference.js";
import { lostLabels } from "./fit.js";
import { shortPath } from "./steps.js";

export interface Risk {
  /** The step that settles it. A `drop` is also settled by a rename to one of the `candidates`. */
  readonly kind: "drop" | "convert" | "fill";
  readonly path: string;
  readonly candidates: readonly string[];
  /** What the new schema does, such as "is dropped". */
  readonly cause: string;
  /** What that does to the objects that `counts` count, such as "would be deleted". */
  readonly effect: string;
  readonly counts: readonly string[];
}

/** The subtypes that inherit a pointer share one risk. */
export function risksOf({ types }: Difference): Risk[] {
  const merged = new Map<string, Risk>();
  for (const risk of types.flatMap((change) => typeRisks(change, types))) {
    const key = `${risk.kind} ${risk.path}`;
    merged.set(key, { ...risk, counts: [...(merged.get(key)?.counts ?? []), ...risk.counts] });
  }
  return [...merged.values()];
}

/** The flags of `gelway migration create` that answer it. */
export function adviceFor({ kind, path, candidates }: Pick<Risk, "kind" | "path" | "candidates">): string {
  const name = shortPath(path);
  if (kind === "fill") return `Give the missing values with --fill '${name}=EXPRESSION'.`;
  if (kind === "convert") return `Give the new values with --convert '${name}=EXPRESSION'.`;
  if (candidates.length === 0) return `Delete the data with --drop ${name}.`;
  const renames = candidates.slice(0, 3).map((candidate) => `--rename ${name}=${shortPath(candidate)}`);
  return `Was it renamed? Then keep the data with ${renames.join(" or ")}. If not, delete it with --drop ${name}.`;
}

function typeRisks({ from, to, dropAllowed, places }: TypeChange, all: readonly TypeChange[]): Risk[] {
  if (!from || to) return places.flatMap((change) => placeRisks(change, places, all));
  if (dropAllowed) return [];
  const shared = (change: TypeChange) =>
    [...from.type.pointers.keys()].filter((name) => change.to?.type.pointers.has(name));
  const added = all.filter((change) => !change.from).sort((one, other) => shared(other).length - shared(one).length);
  const candidates = added.flatMap((change) => change.to?.type.name ?? []);
  const counts = [`select count(*) from ${from.table.sql}`];
  return [{ kind: "drop", path: from.type.name, candidates, cause: "is dropped", effect: "would be deleted", counts }];
}

function placeRisks(change: PlaceChange, siblings: readonly PlaceChange[], all: readonly TypeChange[]): Risk[] {
  return hazardsOf(change).map(({ place, ...hazard }) => ({
    ...hazard,
    path: sharedPath(all, place, (other) => hazardsOf(other).some(({ cause }) => cause === hazard.cause)),
    candidates: hazard.kind === "drop" ? renameCandidates(place, siblings) : [],
  }));
}

/** A risk in one concrete type. */
type Hazard = Omit<Risk, "path" | "candidates"> & { readonly place: Place };

/** For what the new schema's rules reject. They count the objects, once all values are in place. */
const COUNTED_BY_RULES = { effect: "", counts: [] };

function hazardsOf(change: PlaceChange): Hazard[] {
  const { to } = change;
  const hazards = change.dropAllowed || change.convert ? [] : lossesOf(change);
  if (to && needsFill(change, to))
    hazards.push({ kind: "fill", place: to, cause: "becomes required", ...COUNTED_BY_RULES });
  return hazards;
}

function lossesOf({ from, to, action }: PlaceChange): Hazard[] {
  if (!from) return [];
  const { table } = from;
  const counts = [
    `select count(distinct ${table.source}) from ${table.sql} where ${identifier(from.column)} is not null`,
  ];
  const effect = from.pointer.multi ? "would lose its values" : "would lose its value";
  if (!to) return [{ kind: "drop", place: from, cause: "is dropped", effect, counts }];
  if (action === "replace") {
    const cause = `changes from ${typeName(from.pointer.target)} to ${typeName(to.pointer.target)}`;
    return [{ kind: "convert", place: to, cause, effect, counts }];
  }
  if (from.pointer.multi && !to.pointer.multi) {
    const several = `select count(*) from (select from ${table.sql} group by source having count(*) > 1) several`;
    return [
      { kind: "convert", place: to, cause: "becomes single", effect: "would have too many values", counts: [several] },
    ];
  }
  const labels = lostLabels(from.pointer.target, to.pointer.target);
  if (labels.length === 0) return [];
  const cause = `loses the ${labels.length === 1 ? "label" : "labels"} ${labels.join(", ")}`;
  return [{ kind: "convert", place: to, cause, ...COUNTED_BY_RULES }];
}

function needsFill({ from, action, fill, convert }: PlaceChange, { pointer }: Place): boolean {
  if (!pointer.required || fill || convert) return false;
  if (from) return action !== "replace" && !from.pointer.required;
  return !pointer.default && !(pointer.target.kind === "scalar" && isSequence(pointer.target));
}

/** Those of the same type come first. */
function renameCandidates(dropped: Place, siblings: readonly PlaceChange[]): string[] {
  const added = siblings.flatMap(({ action, to }) => (action === "add" && to ? [to] : []));
  const alike = added.filter((place) => isLink(place) === isLink(dropped) && !place.link === !dropped.link);
  const differs = ({ pointer }: Place) => Number(typeName(pointer.target) !== typeName(dropped.pointer.target));
  return alike.sort((one, other) => differs(one) - differs(other)).map(({ pointer }) => pointer.name);
}
