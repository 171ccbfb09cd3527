// The rows of a connection or an aggregate.
import type { Collection } from "../../schema/reads/collections.js";
import { filtered } from "../rows/filters.js";
import { linked, type Rows, rowsOf } from "../rows/rows.js";
import type { FieldCall } from "../translation.js";

/** Those that pass the field's `filter`. */
export function collectionRows({ view, link }: Collection, { subject, args, translation }: FieldCall): Rows {
  return filtered(link ? linked(subject, link) : rowsOf(view), args("filter"), translation);
}
