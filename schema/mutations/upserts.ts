// `upsert_Movie(data, on, update)`, for every concrete type with an exclusive constraint that can find an object.
import { documentation, type Family } from "../family.js";
import { enumValues, prefixed } from "../names.js";
import { listOf, required } from "../types.js";
import type { ObjectView, PointerView, RoleView } from "../view.js";
import { insertType } from "./inserts.js";
import { allPointers, insertable, insertedPointers, updatedPointers, writableViews } from "./writable.js";

export class UpsertField {
  constructor(
    /** The objects among which a key is sought, those of subtypes included. */
    readonly view: ObjectView,
    readonly inserted: ObjectView,
    /** By the values of `on`. */
    readonly keys: ReadonlyMap<string, readonly PointerView[]>,
    /** The pointer's name for each value of `update`. */
    readonly fields: ReadonlyMap<string, string>,
  ) {}
}

export const upserts: Family = {
  name: "upserts",

  *mutation(types) {
    const { role } = types;
    for (const view of writableViews(role)) {
      const inserted = insertable(view);
      const keys = inserted?.readable ? enumValues(keysOf(view, inserted, role), nameOfKey) : undefined;
      if (!inserted || !keys?.size) continue;
      const given = insertedPointers(inserted, role);
      // With the keys' own pointers, the enum has a value even for a role that may overwrite nothing.
      const named = [
        ...updatedPointers(view, role).filter(({ source }) => !source.readonly),
        ...[...keys.values()].flat(),
      ];
      const overwritten = given.map(({ name }) => name).filter((name) => named.some((each) => each.name === name));
      if (overwritten.length === 0) continue;
      const fields = enumValues(overwritten, (name) => name);
      const choice = (prefix: string, values: Iterable<string>) =>
        types.choice(`${prefix}:${view.name}`, prefixed(prefix, view.name), values);
      yield {
        name: `upsert_${view.name}`,
        description: `Inserts objects of the type ${view.name}, or overwrites those that have their key already.`,
        deprecationReason: documentation(view.source).deprecationReason,
        type: listOf(types.output(view)),
        args: {
          data: { type: required(listOf(insertType(inserted, types))) },
          on: { type: required(choice("UpsertKey", keys.keys())), description: "The exclusive constraint to go by." },
          update: {
            type: listOf(choice("UpsertField", fields.keys())),
            description: "The fields to overwrite. Without it, all that are given.",
          },
        },
        meaning: new UpsertField(view, inserted, keys, fields),
      };
    }
  },
};

/** A key serves if each of its pointers is set by the role's grant, or is given and can be read. */
function keysOf(view: ObjectView, inserted: ObjectView, role: RoleView): PointerView[][] {
  const given = new Set(insertedPointers(inserted, role).map(({ name }) => name));
  const usable = allPointers(inserted, role).flatMap((pointer) => {
    if (pointer.multi) return [];
    if (inserted.grant.insert?.set?.has(pointer.name)) return [pointer];
    return given.has(pointer.name) ? (view.pointers.get(pointer.name) ?? []) : [];
  });
  const keys = new Map<string, PointerView[]>();
  for (const { pointers, partial } of view.source.keys) {
    const key = pointers.flatMap((name) => usable.find(({ source }) => source.name === name) ?? []);
    if (!partial && key.length === pointers.length) keys.set(JSON.stringify(pointers), key);
  }
  return [...keys.values()].sort((one, other) => one.length - other.length);
}

function nameOfKey(key: readonly PointerView[]): string {
  return key.map(({ name }) => name).join("_");
}
