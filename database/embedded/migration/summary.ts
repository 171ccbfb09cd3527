// What a change does to the stored types and pointers, in lines for a person to review.
import { typeName } from "../model/lookup.js";
import { type Place, pathOf } from "../storage/places.js";
import type { Difference, PlaceChange, TypeChange } from "./difference.js";
import { shortPath } from "./steps.js";

export function summarize({ types }: Difference): string[] {
  return [...new Set(types.flatMap(typeLines))];
}

function typeLines({ from, to, places }: TypeChange): string[] {
  const [old, next] = [from, to].map((stored) => stored && shortPath(stored.type.name));
  if (old === undefined) return [`Adds the type ${next}`];
  if (next === undefined) return [`Drops the type ${old}`];
  return [...(old === next ? [] : [`Renames the type ${old} to ${next}`]), ...places.flatMap(placeLines)];
}

function placeLines({ from, to }: PlaceChange): string[] {
  if (!from) return to ? [`Adds ${nameOf(to)}: ${formOf(to)}`] : [];
  if (!to) return [`Drops ${nameOf(from)}`];
  return [
    ...(from.pointer.name === to.pointer.name ? [] : [`Renames ${nameOf(from)} to ${to.pointer.name}`]),
    ...(formOf(from) === formOf(to) ? [] : [`Changes ${nameOf(to)} from ${formOf(from)} to ${formOf(to)}`]),
  ];
}

function nameOf(place: Place): string {
  return shortPath(pathOf(place, (place.link ?? place).pointer.origin));
}

function formOf({ pointer: { required, multi, target } }: Place): string {
  return `${required ? "required " : ""}${multi ? "multi " : ""}${typeName(target).replace(/\b(std|default)::/g, "")}`;
}
