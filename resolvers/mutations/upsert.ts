// `upsert_Movie`: finds the objects that have the rows' keys, overwrites those, and inserts the rest.
//
// `unless conflict … else` would not do: it refuses an inherited constraint, and overwrites objects that are hidden.

import type { GraphQLInputType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { getKey, type Json, type JsonObject } from "../../schema/json.js";
import { updateType } from "../../schema/mutations/updates.js";
import type { UpsertField } from "../../schema/mutations/upserts.js";
import { mayWrite } from "../../schema/mutations/writable.js";
import type { PointerView } from "../../schema/view.js";
import { badInput, refusal } from "../errors.js";
import { linked, property, rowsOf } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { itemsOf, objectOf, pointerInputs } from "./data.js";
import { byPosition, insertRows, withPositions } from "./insert.js";
import type { Item } from "./item.js";
import { fitted } from "./links.js";
import { identified, type Match, matchOf } from "./matches.js";
import { targetOf } from "./new-objects.js";
import type { FieldRequest } from "./request.js";
import { Surroundings } from "./surroundings.js";
import { updateEach } from "./update.js";
import type { Write, Writer } from "./writer.js";

interface Upsert extends UpsertField {
  readonly type: GraphQLInputType;
  readonly rows: readonly Json[];
  readonly key: readonly PointerView[];
  /** The pointers that `update` names. */
  readonly overwritten: ReadonlySet<string | undefined> | undefined;
}

export function upsert(field: UpsertField, request: FieldRequest): Write {
  const data = request.data();
  const key = field.keys.get(String(request.argument("on")));
  if (!data || !key) throw badInput("An upsert needs data, and a constraint in on");
  const named = request.argument("update");
  const overwritten =
    named === undefined ? undefined : new Set(itemsOf(named).map((name) => field.fields.get(String(name))));
  const all: Upsert = { ...field, type: data.type, rows: itemsOf(data.value), key, overwritten };

  const run = async (writer: Writer) => {
    const existing = await findExisting(writer, all);
    await overwrite(writer, all, existing);
    const rest = all.rows.map((row, position) => (existing.has(position) ? null : row));
    const inserted = await insertRows(writer, { view: all.inserted, type: all.type, rows: rest }, "data");
    await writer.check();
    const ids = all.rows.flatMap((_, position) => existing.get(position)?.id ?? inserted.get(position) ?? []);
    return writer.selectInOrder(all.view, ids);
  };
  return { isAtomic: false, run };
}

/** The objects that the role may read and that have a row's key, by that row's position. */
async function findExisting(writer: Writer, upsert: Upsert): Promise<Map<number, Match>> {
  const name = `find ${upsert.key.map((pointer) => pointer.name)}`;
  const keys = upsert.rows.map(keyReader(upsert));
  const found = await writer.query(name, { keys }, ({ item }) =>
    withPositions(item("keys", upsert.type, "data"), (row) =>
      identified(holderOf(row, upsert), row.variable("holder")),
    ),
  );
  const existing = new Map([...byPosition(found)].map(([position, pair]) => [position, matchOf(pair)]));
  const ids = new Set([...existing.values()].map(({ id }) => id));
  if (ids.size < existing.size) {
    throw refusal(
      "CONSTRAINT_VIOLATION",
      `Two rows of data have the same ${upsert.key.map((pointer) => pointer.name).join(" and ")}`,
    );
  }
  return existing;
}

/** Reads a row's key. It gives null if a part is unset or a new object, since no existing object has such a key. */
function keyReader({ type, key, inserted }: Upsert): (row: Json) => Json {
  const inputs = [...pointerInputs(type)];
  const parts = key
    .filter(({ name }) => !inserted.grant.insert?.set?.has(name))
    .map(({ name, kind }) => ({
      name,
      kind,
      edge: inputs.find(([, each]) => each.edges && each.pointer.name === name)?.[0],
    }));
  return (row) => {
    const values: Record<string, Json> = {};
    for (const { name, kind, edge } of parts) {
      const value = getKey(row, name) ?? getKey(edge ? getKey(row, edge) : null, "node") ?? null;
      if (value === null || (kind === "link" && (getKey(value, "data") ?? null) !== null)) return null;
      values[name] = value;
    }
    return values;
  };
}

function holderOf(row: Item, { view, inserted, key, type }: Upsert): Expression {
  const around = new Surroundings(row);
  const conditions = key.map((pointer) => {
    const granted = inserted.grant.insert?.set?.get(pointer.name);
    const stored = ql.path(ql.subject, pointer.source.name);
    if (granted) return ql.binary(stored, "=", around.bind(granted));
    const given = row.child(pointer.name);
    if (pointer.kind === "property") return ql.binary(property(ql.subject, pointer), "=", given.value(pointer.type));
    const link = pointerInputs(type).get(pointer.name)?.pointer;
    if (link?.kind !== "link") return ql.literal(false);
    const target = around.bind(fitted(link, targetOf(link, given)));
    return ql.binary(pointer.mask ? selectRows(linked(ql.subject, pointer)) : stored, "=", target);
  });
  const all = rowsOf(view);
  const holder = selectRows({ ...all, conditions: [...conditions, ...all.conditions] });
  // In a loop each target is one value, which an index can look up. As a set it would be tested against every row.
  return around.variables.reduceRight((body, [name, targets]) => ql.forEach(name, targets, body), holder);
}

async function overwrite(writer: Writer, upsert: Upsert, existing: ReadonlyMap<number, Match>): Promise<void> {
  const { view, rows } = upsert;
  const objects = rows.map((row, position) => {
    const match = existing.get(position);
    const value = match && changeOf(objectOf(row), match, upsert);
    return match && value ? { ...match, value } : undefined;
  });
  const count = objects.filter((object) => object).length;
  if (count === 0) return;
  const ids = await updateEach(writer, view, updateType(view, writer.request.types), objects, "data");
  if (ids.length === count) return;
  const code = writer.request.isUnrestricted ? "ACCESS_POLICY" : "FORBIDDEN";
  throw refusal(code, `An existing ${view.name} has a key in data, but may not be updated`);
}

/** The data of the update that overwrites an object with a row, unless there is nothing to overwrite. */
function changeOf(row: JsonObject, match: Match, { view, type, key, overwritten }: Upsert): JsonObject | undefined {
  const inputs = pointerInputs(type);
  const grant = view.concrete.find(({ source }) => source.name === match.type)?.grant.update;
  const change: Record<string, Json> = {};
  for (const [name, value] of Object.entries(row)) {
    const { pointer, edges } = inputs.get(name) ?? {};
    if (!pointer || overwritten?.has(pointer.name) === false) continue;
    if (pointer.source.readonly && pointer.kind !== "backlink") continue;
    if (!edges && key.some((part) => part.name === pointer.name)) continue;
    if (pointer.kind === "backlink") {
      if (itemsOf(value).length === 0) continue;
      throw badInput(`${name} takes children only for a new ${view.name}: name the fields to overwrite in update`);
    }
    if (!mayWrite(grant, pointer.name)) {
      throw refusal(
        "FORBIDDEN",
        `This role may not overwrite ${view.name}.${pointer.name}: name the fields to overwrite in update`,
      );
    }
    change[name] = { set: value };
  }
  return Object.keys(change).length > 0 ? change : undefined;
}
