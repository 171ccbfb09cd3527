// What a change does to the stored types and pointers, in lines for a person to review.
import { typeName } from "../model/types.js";
import type { Place } from "../storage/places.js";
import { type Difference, type PlaceChange, sharedPath, type TypeChange } from "./difference.js";
import { shortPath } from "./steps.js";

export function summarize({ types }: Difference): string[] {
  return [...new Set(types.flatMap((change) => typeLines(change, types)))];
}

function typeLines({ from, to, places }: TypeChange, all: readonly TypeChange[]): string[] {
  const [old, next] = [from, to].map((stored) => stored && shortPath(stored.type.name));
  if (old === undefined) return [`Adds the type ${next}`];
  if (next === undefined) return [`Drops the type ${old}`];
  return [
    ...(old === next ? [] : [`Renames the type ${old} to ${next}`]),
    ...places.flatMap((change) => placeLines(change, all)),
  ];
}

function placeLines(change: PlaceChange, all: readonly TypeChange[]): string[] {
  const unnamed = (some: PlaceChange) => describe(some, () => "").join();
  return describe(change, (place) => shortPath(sharedPath(all, place, (other) => unnamed(other) === unnamed(change))));
}

function describe({ from, to, convert, fill }: PlaceChange, nameOf: (place: Place) => string): string[] {
  if (!from) return to ? [`Adds ${nameOf(to)}: ${formOf(to)}`] : [];
  if (!to) return [`Drops ${nameOf(from)}`];
  const isAlike = formOf(from) === formOf(to);
  return [
    ...(from.pointer.name === to.pointer.name ? [] : [`Renames ${nameOf(from)} to ${to.pointer.name}`]),
    ...(isAlike ? [] : [`Changes ${nameOf(to)} from ${formOf(from)} to ${formOf(to)}`]),
    ...(isAlike && (convert || fill) ? [`${convert ? "Converts" : "Fills"} ${nameOf(to)}`] : []),
  ];
}

function formOf({ pointer: { required, multi, target } }: Place): string {
  return `${required ? "required " : ""}${multi ? "multi " : ""}${typeName(target).replace(/\b(std|default)::/g, "")}`;
}
