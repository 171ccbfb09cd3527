// `update_Movie`, and the updates of linked objects that are nested in it.

import { type GraphQLInputType, GraphQLList, getNamedType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { getKey, type Json } from "../../schema/json.js";
import type { UpdateField } from "../../schema/mutations/updates.js";
import { mayWrite } from "../../schema/mutations/writable.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView } from "../../schema/view.js";
import { filtered } from "../rows/filters.js";
import { linked, type Rows, rowsOf, rulesOf, SUBJECT_ID, unruled, where } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { updateOf } from "./changes.js";
import { fieldType, ID, itemsOf, objectOf, pointerInputs } from "./data.js";
import { withTargetsMade } from "./insert.js";
import { atMostOf, byArguments, findMatches, type Match, type Matches, matched, ordered } from "./matches.js";
import { needsIds, nestedIn } from "./nested.js";
import { setByGrant } from "./new-objects.js";
import type { FieldRequest } from "./request.js";
import type { Planner, Write, Writer } from "./writer.js";

/** The data of an update. */
interface Change {
  readonly type: GraphQLInputType;
  readonly value: Json;
}

/** The operations whose targets may be new objects. */
const CREATING = ["set", "add"];

export function update({ view }: UpdateField, request: FieldRequest): Write {
  const change = request.data();
  if (!change) return { isAtomic: true, run: async () => ({ text: "[]" }) };
  const atMost = atMostOf(request);
  const matches = { view, name: "data", values: {}, atMost, rows: byArguments };

  if (atMost === undefined && readsItsOwnWrite(view, change, request)) {
    const run = (writer: Writer) =>
      writer.select("update and read", { data: change.value }, (planner) => {
        const source = updateOf(matched(matches, planner), planner.item("data", change.type, "data"), []);
        return ordered(unruled(view, source), planner);
      });
    return { isAtomic: true, run };
  }
  return {
    isAtomic: false,
    async run(writer) {
      const ids = await updateMatches(writer, matches, change);
      await writer.check();
      if (ids.length === 0) return { text: "[]" };
      return writer.select("updated", { ids }, (planner) => ordered(where(rowsOf(view), planner.amongIds()), planner));
    },
  };
}

/** Reading the links of many objects in the statement that wrote them is slow, and it would skip rules and policies. */
function readsItsOwnWrite(view: ObjectView, change: Change, request: FieldRequest): boolean {
  if (!request.isUnrestricted || view.concrete.some(({ source }) => source.hasAccessPolicies)) return false;
  if (linkedUpdates(change).length > 0 || nestedIn(change.type, [change.value], CREATING).length > 0) return false;
  const isPinned = () => {
    const filter = request.argument("filter");
    return view.source.keys.some(({ pointers }) =>
      pointers.every((name) => getKey(getKey(filter, name), "eq") !== undefined),
    );
  };
  return request.isFlat || isPinned();
}

/** Changes those of the matches that the role may change in this way, and gives their ids. */
async function updateMatches(writer: Writer, all: Matches, change: Change): Promise<string[]> {
  const { view, name } = all;
  const fields = fieldsOf(change);
  const permitted = view.concrete.filter(
    ({ grant }) => grant.update && fields.every((field) => mayWrite(grant.update, field)),
  );
  const matches: Matches = {
    ...all,
    name: permitted.length === view.concrete.length ? name : `${name} of ${permitted.map((exact) => exact.name)}`,
    rule: updateRule(view, permitted),
  };

  const isStaged = nestedIn(change.type, [change.value], CREATING).some(needsIds);
  const setsDiffer = view.exact !== view && permitted.some(({ grant }) => grant.update?.set?.size);
  let ids: string[];
  if (isStaged || setsDiffer) {
    const found = await findMatches(writer, matches);
    const objects = found.map((match) => ({ ...match, value: change.value }));
    ids = await updateEach(writer, view, change.type, objects, name);
  } else {
    if (matches.atMost !== undefined) await findMatches(writer, matches);
    const written = await writer.query(
      `update ${matches.name}`,
      { ...matches.values, data: change.value },
      (planner) => {
        const extra = setByGrant(view, view.grant.update, planner.translation.types.role);
        return [ql.path(updateOf(matched(matches, planner), planner.item("data", change.type, name), extra), "id")];
      },
    );
    ids = written.map(String);
    writer.wrote(view, "update", ids);
  }
  if (ids.length > 0) await updateLinked(writer, { view, name, ids }, change);
  return ids;
}

function updateRule(view: ObjectView, permitted: readonly ObjectView[]): Expression | undefined {
  return rulesOf(view, (exact) => permitted.includes(exact) && (exact.grant.update?.where ?? true));
}

/** The names of the pointers that it changes. */
function fieldsOf({ type, value }: Change): string[] {
  const inputs = pointerInputs(type);
  return Object.entries(objectOf(value)).flatMap(([key, given]) =>
    given === null ? [] : (inputs.get(key)?.pointer.name ?? []),
  );
}

/** Gives each object a change of its own, where the `where` of its grant allows, and gives the ids of those changed. */
export async function updateEach(
  writer: Writer,
  view: ObjectView,
  type: GraphQLInputType,
  objects: readonly ((Match & { readonly value: Json }) | undefined)[],
  path: string,
): Promise<string[]> {
  const given = objects.map((object) => (object ? { ...objectOf(object.value), [ID]: object.id } : null));
  const rows = await withTargetsMade(writer, given, nestedIn(type, given, CREATING).filter(needsIds));
  // A grant's `set` may name what only its own type has, so such a type gets its own statement.
  const apart = new Map(
    view.concrete.filter(({ grant }) => grant.update?.set?.size).map((exact) => [exact.source.name, exact]),
  );
  const ids: string[][] = [];
  for (const exact of new Set(objects.flatMap((object) => (object ? [apart.get(object.type)] : [])))) {
    const group = rows.map((row, position) => (apart.get(objects[position]?.type ?? "") === exact ? row : null));
    const written = await writer.query(
      `update each ${path} ${exact?.name}`,
      { rows: group },
      ({ item, translation }) => {
        const extra = exact ? setByGrant(exact, exact.grant.update, translation.types.role) : [];
        const all = rowsOf(exact ?? view);
        return item("rows", new GraphQLList(getNamedType(type)), path).each((row) => {
          const one = where(all, ql.binary(SUBJECT_ID, "=", row.child(ID).value(scalar("std::uuid"))));
          return ql.path(updateOf(where(one, updateRule(all.view, all.view.concrete)), row, extra), "id");
        }, 1);
      },
    );
    ids.push(written.map(String));
  }
  writer.wrote(view, "update", ids.flat());
  return ids.flat();
}

function linkedUpdates({ type, value }: Change) {
  return [...pointerInputs(type)].flatMap(([key, { pointer }]) => {
    const entries = itemsOf(getKey(getKey(value, key), "update"));
    const operations = entries.length > 0 ? fieldType(type, key) : undefined;
    const entryType = operations && fieldType(operations, "update");
    return pointer.kind === "link" && entryType ? entries.map((entry) => ({ pointer, entry, entryType })) : [];
  });
}

/** Each entry is an update of its own, so that it sees what those before it did. */
async function updateLinked(writer: Writer, owners: { view: ObjectView; name: string; ids: string[] }, change: Change) {
  for (const { pointer, entry, entryType } of linkedUpdates(change)) {
    const link = owners.view.pointers.get(pointer.name);
    const type = fieldType(entryType, "data");
    const view = pointer.found;
    if (link?.kind !== "link" || !type || !view) continue;
    const name = `${owners.name}.${pointer.name}.update`;
    const rows = (allowed: Rows, { item, amongIds, translation }: Planner) => {
      const targets = selectRows(linked(selectRows(where(rowsOf(owners.view), amongIds())), link));
      const variable = translation.variable("linked");
      const among = where(allowed, ql.binary(SUBJECT_ID, "in", ql.name(variable)));
      const { input } = item("entry", entryType, name).child("filter");
      const withTargets: Rows = { ...among, variables: [[variable, ql.path(targets, "id")]] };
      return filtered(withTargets, input.isNull ? undefined : input, translation);
    };
    const matches = { view, name, values: { ids: owners.ids, entry }, rows };
    await updateMatches(writer, matches, { type, value: getKey(entry, "data") ?? {} });
  }
}
