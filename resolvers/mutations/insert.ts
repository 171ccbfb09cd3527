// `insert_Movie`. One object is written and read by one statement. Several are written first and read afterwards.

import { GraphQLList, getNamedType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { getKey, type Json } from "../../schema/json.js";
import { type InsertField, insertType } from "../../schema/mutations/inserts.js";
import type { WritableLink } from "../../schema/mutations/writable.js";
import type { ObjectView } from "../../schema/view.js";
import { badInput } from "../errors.js";
import { unruled } from "../rows/rows.js";
import { ID, itemsOf, objectOf, PARENT } from "./data.js";
import type { Item } from "./item.js";
import { type Nested, type NewRows, needsIds, nestedIn, replaced, someNested } from "./nested.js";
import { insertOf, madeEarlier } from "./new-objects.js";
import type { FieldRequest } from "./request.js";
import type { Write, Writer } from "./writer.js";

export function insert({ view }: InsertField, request: FieldRequest): Write {
  const { type, value } = request.data() ?? { type: insertType(view, request.types), value: [{}] };
  const rows = itemsOf(value);
  const [only] = rows;
  if (only !== undefined && rows.length === 1 && readsItsOwnWrite({ view, type, rows }, request)) {
    const run = (writer: Writer) =>
      writer.select("insert one", { only }, ({ item }) => {
        const source = insertOf(view, item("only", type, "data[0]"));
        return unruled(view, source);
      });
    return { isAtomic: true, run };
  }
  return {
    isAtomic: false,
    async run(writer) {
      const ids = await insertRows(writer, { view, type, rows }, "data");
      await writer.check();
      return writer.selectInOrder(view, [...ids.values()]);
    },
  };
}

/** A statement's own select skips access policies, sees no children, and would judge rules by the state before it. */
function readsItsOwnWrite({ view, type, rows }: NewRows, request: FieldRequest): boolean {
  if (view.source.hasAccessPolicies || !view.readable) return false;
  if (view.grant.select?.where || view.grant.insert?.check || request.call.selectsUnderRule) return false;
  // On Gel it also misses a new target that comes with link properties.
  const needsMore = ({ pointer, view }: Nested) =>
    pointer.kind === "backlink" ||
    pointer.properties.length > 0 ||
    view.grant.insert?.check !== undefined ||
    view.source.hasAccessPolicies;
  return !someNested(nestedIn(type, rows), needsMore);
}

/** Gives the new objects' ids by their positions, in order. Children name their parents in `PARENT`. */
export async function insertRows(
  writer: Writer,
  { view, type, rows }: NewRows,
  path: string,
  parent?: { readonly view: ObjectView; readonly link: WritableLink },
): Promise<Map<number, string>> {
  const staged = nestedIn(type, rows).filter(needsIds);
  const children = staged.filter(({ pointer }) => pointer.kind === "backlink");
  const targets = staged.filter(({ pointer }) => pointer.kind === "link");
  let own = await withTargetsMade(writer, rows, targets);
  for (const { path } of children) own = own.map((row) => row && { ...objectOf(row), [path[0]]: null });

  const name = `insert ${path} ${getNamedType(type)} ${parent?.view.name}`;
  const written = await writer.query(name, { rows: own }, ({ item }) => {
    const write = (row: Item) =>
      insertOf(view, row, parent && { link: parent.link, object: madeEarlier(parent.view, row.child(PARENT)) });
    return withPositions(item("rows", new GraphQLList(getNamedType(type)), path), (row) => ql.path(write(row), "id"));
  });
  const ids = new Map([...byPosition(written)].map(([position, id]) => [position, String(id)]));
  writer.wrote(view, "insert", [...ids.values()]);

  for (const { pointer, path, ...nested } of children) {
    if (pointer.kind !== "backlink") continue;
    const adopted = [...ids].flatMap(([position, id]) =>
      itemsOf(getKey(rows[position], path[0])).map((child) => ({ ...objectOf(getKey(child, "data")), [PARENT]: id })),
    );
    await insertRows(writer, { ...nested, rows: adopted }, path[0], { view, link: pointer.link });
  }
  return ids;
}

/** Inserts these nested targets, and gives the rows with their ids in their place. */
export async function withTargetsMade(
  writer: Writer,
  rows: readonly Json[],
  targets: readonly Nested[],
): Promise<readonly Json[]> {
  let result = rows;
  for (const nested of targets) {
    const [name] = nested.path;
    const ids = (await insertRows(writer, nested, name)).values();
    const byId = (target: Json) => {
      if (Object.values(objectOf(target)).filter((each) => each !== null).length === 1)
        return { [ID]: ids.next().value ?? null };
      throw badInput(`A target of ${name} takes either data for a new object or a choice of existing ones`);
    };
    result = result.map((row) => replaced(row, nested.path, byId));
  }
  return result;
}

/** Pairs what `body` gives for each row with that row's position. */
export function withPositions(rows: Item, body: (row: Item) => Expression): Expression[] {
  return rows.each((row, position) => ({ kind: "tuple", elements: [position(), body(row)] }), 1);
}

/** Reads the result of `withPositions`. */
export function byPosition(pairs: readonly Json[]): Map<number, Json> {
  const entries = pairs.map(itemsOf).map(([position, value = null]) => [Number(position), value] as const);
  return new Map(entries.sort(([one], [other]) => one - other));
}
