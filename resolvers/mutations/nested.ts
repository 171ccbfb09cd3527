// Finds the new objects that are nested in data. Most are written by their parent's statement. Those whose grant has a
// `check` are not: the check needs their ids, so they get statements of their own.
import type { GraphQLInputType } from "graphql";
import { getKey, isJsonList, type Json } from "../../schema/json.js";
import type { Backlink, WritableLink } from "../../schema/mutations/writable.js";
import type { ObjectView } from "../../schema/view.js";
import { fieldType, itemsOf, objectOf, pointerInputs } from "./data.js";

/** Rows of new objects. Null stands for a row that is left out. */
export interface NewRows {
  readonly view: ObjectView;
  /** The list type of the rows. */
  readonly type: GraphQLInputType;
  readonly rows: readonly Json[];
}

/** The new objects under one field, from all rows. */
export interface Nested extends NewRows {
  readonly pointer: WritableLink | Backlink;
  /** The keys from a row to its targets, through any lists on the way. */
  readonly path: readonly [string, ...string[]];
}

/** In the data of an update, `operations` are the keys between a pointer and its targets. */
export function nestedIn(type: GraphQLInputType, rows: readonly Json[], operations?: readonly string[]): Nested[] {
  return [...pointerInputs(type)].flatMap(([name, { pointer, edges }]) => {
    if (pointer.kind === "property" || rows.every((row) => getKey(row, name) === undefined)) return [];
    const view = pointer.kind === "link" ? pointer.created : pointer.child;
    if (!view) return [];
    return (operations?.map((operation) => [operation]) ?? [[]]).flatMap((between) => {
      const path = [name, ...between, ...(edges ? ["node"] : [])] as const;
      const found = descend(type, rows, [...path, "data"]);
      return found ? [{ ...found, view, pointer, path }] : [];
    });
  });
}

/** The values at the end of these keys, through any lists on the way, unless there are none. */
function descend(
  type: GraphQLInputType,
  rows: readonly Json[],
  keys: readonly string[],
): Omit<NewRows, "view"> | undefined {
  const [key, ...rest] = keys;
  if (key === undefined) return { type, rows };
  const inner = rows.flatMap((row) => itemsOf(getKey(row, key)));
  const innerType = fieldType(type, key);
  return innerType && inner.length > 0 ? descend(innerType, inner, rest) : undefined;
}

/** Whether some object among these, at any depth, is one for which `test` holds. */
export function someNested(nested: readonly Nested[], test: (nested: Nested) => boolean): boolean {
  return nested.some((each) => test(each) || someNested(nestedIn(each.type, each.rows), test));
}

export function needsIds(nested: Nested): boolean {
  return someNested([nested], ({ view }) => view.grant.insert?.check !== undefined);
}

/** A copy in which each target with `data` is replaced, in the order in which `nestedIn` found them. */
export function replaced(value: Json, path: readonly string[], replace: (target: Json) => Json): Json {
  if (isJsonList(value)) return value.map((item) => replaced(item, path, replace));
  const [key, ...rest] = path;
  if (key === undefined) return (getKey(value, "data") ?? null) === null ? value : replace(value);
  const inner = getKey(value, key);
  return inner === undefined ? value : { ...objectOf(value), [key]: replaced(inner, rest, replace) };
}
