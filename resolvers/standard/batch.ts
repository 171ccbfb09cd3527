// Under standard execution, all that one tick asks of the database goes to it as one statement.

import DataLoader from "dataloader";
import type { Executor } from "../../database/database.js";
import * as ql from "../../edgeql/build.js";
import { isJsonList, isJsonObject, type Json } from "../../schema/json.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView, PropertyView } from "../../schema/view.js";
import { type Binder, Parameters } from "../input/parameters.js";
import type { Variables } from "../input/probe.js";
import { checkValue } from "../input/values.js";
import { property, rowsOf, SUBJECT_ID, where } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { objectShape } from "../selection/selection.js";
import { type Output, Shape } from "../selection/shape.js";
import { onlyRow, Statement } from "../statement.js";
import type { Dialect } from "../translation.js";

/** Something to fetch. Loads with the same `group` are translated once, with the ids of them all. */
export interface Load {
  readonly variables: Variables;
  /** Adds its columns to the shape of the root or, with `object`, of that object. */
  readonly translate: (shape: Shape, binder: Binder) => Output;
  readonly object?: {
    readonly view: ObjectView;
    /** An exclusive property that stands in for `id`. */
    readonly key?: PropertyView;
    readonly id: string;
    readonly group: object;
  };
}

export type Batch = DataLoader<Load, unknown>;
type Group = [Load, ...Load[]];
type Reader = (row: Json, load: Load) => unknown;

export function checkId(id: unknown): string {
  return String(checkValue(scalar("std::uuid"), typeof id === "string" ? id : null, "id"));
}

export function idOfSource(source: unknown, view: ObjectView): string {
  const id = isJsonObject(source) ? source.id : undefined;
  if (id === undefined) throw new Error(`A resolver that gives a ${view.name} must give an object with its id`);
  return checkId(id);
}

/** A load of an object that does not exist, or that the role may not read, gives undefined. */
export function createBatch(dialect: Dialect, database: Executor): Batch {
  const run = async (loads: readonly Load[]) => {
    const parameters = new Parameters();
    const root = new Shape();
    const readers = new Map<object, Reader>();
    for (const [key, group] of groupsOf(loads)) {
      try {
        readers.set(key, translateGroup(group, root, parameters, dialect));
      } catch (error) {
        readers.set(key, () => (error instanceof Error ? error : new Error(String(error))));
      }
    }
    const row = onlyRow(await Statement.of(root.elements, parameters).run(database, {}));
    return loads.map((load) => readers.get(groupKey(load))?.(row, load));
  };
  return new DataLoader(run, { cache: false });
}

function groupKey(load: Load): object {
  return load.object?.group ?? load;
}

function groupsOf(loads: readonly Load[]): Map<object, Group> {
  const groups = new Map<object, Group>();
  for (const load of loads) {
    const known = groups.get(groupKey(load));
    if (known) known.push(load);
    else groups.set(groupKey(load), [load]);
  }
  return groups;
}

function translateGroup(loads: Group, root: Shape, parameters: Parameters, dialect: Dialect): Reader {
  const [{ variables, translate, object }] = loads;
  // Values are read at once, so that a malformed one fails its own field and not the batch.
  const binder: Binder = {
    bind(type, read) {
      const value = read(variables);
      return parameters.bind(type, () => value);
    },
  };
  const shape = object ? objectShape(dialect) : root;
  const read = shape.add(undefined, translate(shape, binder));
  if (!object) return (row) => read(row, variables);

  const id = object.key ? property(ql.subject, object.key) : SUBJECT_ID;
  const idOf = shape.fetch(id);
  const ids = [...new Set(loads.flatMap((load) => load.object?.id ?? []))];
  const list = binder.bind({ kind: "array", element: object.key?.type ?? scalar("std::uuid") }, () => ids);
  const wanted = where(rowsOf(object.view), ql.binary(id, "in", ql.call("std::array_unpack", list)));
  const rowsIn = root.fetch(selectRows(wanted, shape.elements), { multi: true });
  let found: Map<string | undefined, unknown> | undefined;
  return (row, load) => {
    const rows = rowsIn(row);
    found ??= new Map((isJsonList(rows) ? rows : []).map((each) => [String(idOf(each)), read(each, variables)]));
    return found.get(load.object?.id);
  };
}
