// Gel's list arguments. `after` and `before` are row numbers, and leave out the row that they name.

import * as ql from "../../edgeql/build.js";
import { shown } from "../../schema/scalars.js";
import { scalar } from "../../schema/values.js";
import { idOf } from "../../schema/view.js";
import { refusal } from "../errors.js";
import type { Arguments, Input } from "../input/input.js";
import type { Variables } from "../input/probe.js";
import type { Translation } from "../translation.js";
import { filtered } from "./filters.js";
import { idKey, orderKey, sortKeys } from "./orders.js";
import { here, type Narrowing } from "./place.js";
import type { Rows } from "./rows.js";
import { clausesOf, selectRows } from "./select.js";

export type Count = (variables: Variables) => number;

/** Applies `filter`, `order`, `first`, `last`, `before` and `after`. */
export function listed(all: Rows, args: Arguments, translation: Translation, narrowing?: Narrowing): Rows {
  const rows = filtered(all, args("filter"), translation, narrowing);
  const order = args("order");
  const keys = sortKeys(order, here(narrowing));
  const id = idOf(rows.view);
  if (order && id && keys.length === 0) keys.push(idKey(id));
  return paged({ ...rows, order: keys.map(orderKey) }, args, translation);
}

export function paged(rows: Rows, args: Arguments, translation: Translation): Rows {
  const [first, last, before] = ["first", "last", "before"].map((argument) => countArgument(args(argument), 0));
  const after = countArgument(args("after"), -1);
  const bind = (read: Count) => translation.binder.bind(scalar("std::int64"), read);
  const start: Count = (variables) => (after ? after(variables) + 1 : 0);
  if (!first && !before) {
    if (!last) return { ...rows, offset: after && bind(start) };
    const total = translation.variable("total");
    const starts = ql.set([bind(start), ql.binary(ql.name(total), "-", bind(last))]);
    const variable = [total, ql.call("std::count", selectRows({ ...rows, order: [] }))] as const;
    return { ...rows, variables: [...rows.variables, variable], offset: ql.call("std::max", starts) };
  }
  const size: Count = (variables) =>
    Math.max(0, Math.min(first?.(variables) ?? Infinity, (before?.(variables) ?? Infinity) - start(variables)));
  const limit: Count = (variables) => Math.min(size(variables), last?.(variables) ?? Infinity);
  const offset: Count = (variables) => start(variables) + size(variables) - limit(variables);
  return { ...rows, offset: (after ?? last) && bind(offset), limit: bind(limit) };
}

/** The same rows, with their page cut already, so that a further condition applies after it. */
export function afterPaging(rows: Rows, translation: Translation): Rows {
  const { view, source, rules, variables, offset } = rows;
  if (!offset && !rows.limit) return { ...rows, order: undefined };
  const page = { view, conditions: [], rules, variables };
  if (!offset || variables.length === 0) return { ...page, source: ql.select(source, clausesOf(rows)) };
  // Inside a filter, Gel fails on an offset that depends on the parent, unless a loop supplies it.
  const start = translation.variable("start");
  const from = ql.select(source, { ...clausesOf(rows), offset: ql.name(start) });
  return { ...page, source: ql.forEach(start, offset, from) };
}

/** A page size, or a row number. */
export function countArgument(input: Input | undefined, least: number): Count | undefined {
  if (!input) return undefined;
  const read: Count = (variables) => {
    const value = input.read(variables);
    const number = typeof value === "string" && /^\s*[-+]?\d{1,15}\s*$/.test(value) ? Number(value) : value;
    if (typeof number === "number" && number >= least) return number;
    const expected = typeof number === "number" ? "must not be negative" : 'must be a row number such as "10"';
    throw refusal("INVALID_VALUE", `${input.path} ${expected}, but is ${shown(value)}`);
  };
  // Checked now as well, where an error can still point at its field.
  if (input.isConstant) read({});
  return read;
}
