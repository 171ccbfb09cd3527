// The objects that an update or a delete is to change.

import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { Json, JsonObject } from "../../schema/json.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView } from "../../schema/view.js";
import { refusal } from "../errors.js";
import { orderKey, sortKeys } from "../rows/orders.js";
import { countArgument, listed } from "../rows/paging.js";
import { here } from "../rows/place.js";
import { type Rows, rowsOf, where } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { narrowingBy } from "../selection/narrowing.js";
import { itemsOf } from "./data.js";
import type { FieldRequest } from "./request.js";
import type { Planner, Writer } from "./writer.js";

export interface Matches {
  readonly view: ObjectView;
  /** Tells their steps from the field's others. */
  readonly name: string;
  readonly values: JsonObject;
  readonly atMost?: number | undefined;
  /** Those of the allowed rows that the caller chose. */
  rows(allowed: Rows, planner: Planner): Rows;
  /** The condition of the role's grants. */
  readonly rule?: Expression | undefined;
}

export interface Match {
  readonly id: string;
  /** The qualified name of its own type. */
  readonly type: string;
}

export function matched({ view, rule, rows }: Matches, planner: Planner): Rows {
  return rows(where(rowsOf(view), rule), planner);
}

/** By the field's own `filter`, `order`, `first` and so on. */
export function byArguments(allowed: Rows, { args, translation }: Planner): Rows {
  return listed(allowed, args, translation);
}

export function atMostOf(request: FieldRequest): number | undefined {
  return countArgument(request.args("at_most"), 0)?.(request.variables);
}

/** Fetches the matches, and refuses more than `at_most`. */
export async function findMatches(writer: Writer, matches: Matches): Promise<Match[]> {
  const { name, values, atMost } = matches;
  const found = await writer.query(`match ${name} ${atMost === undefined}`, values, (planner) => {
    const { translation, args } = planner;
    const most = atMost === undefined ? undefined : countArgument(args("at_most"), 0);
    const limit = most && translation.binder.bind(scalar("std::int64"), (variables) => most(variables) + 1);
    return [identified(ql.select(selectRows(matched(matches, planner)), { limit }), translation.variable("match"))];
  });
  if (atMost !== undefined && found.length > atMost) {
    throw refusal("LIMIT_EXCEEDED", `More than ${atMost} objects match, which is the limit that at_most sets`);
  }
  return found.map(matchOf);
}

/** The id and the type of each object, for `matchOf`. */
export function identified(objects: Expression, variable: string): Expression {
  const object = ql.name(variable);
  const elements = [ql.path(object, "id"), ql.path(object, "__type__", "name")];
  return ql.forEach(variable, objects, { kind: "tuple", elements });
}

export function matchOf(pair: Json): Match {
  const [id, type] = itemsOf(pair);
  return { id: String(id), type: String(type) };
}

/** Sorts a write's result by the field's `order`. */
export function ordered(rows: Rows, { args, nodes, translation }: Planner): Rows {
  const keys = sortKeys(args("order"), here(narrowingBy(nodes, rows.view, translation)));
  return { ...rows, order: keys.map(orderKey) };
}
