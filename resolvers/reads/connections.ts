// Pages with cursors. The database gives the rows of a page and one more, which tells whether another page follows.
import * as ql from "../../edgeql/build.js";
import type { Json } from "../../schema/json.js";
import { ConnectionField, CursorField, PagePart } from "../../schema/reads/connections.js";
import { scalar } from "../../schema/values.js";
import { idOf } from "../../schema/view.js";
import type { Variables } from "../input/probe.js";
import { exists, fallible } from "../rows/conditions.js";
import { edgeFiltered } from "../rows/filters.js";
import { edgeSortKeys, idKey, orderKey, reversed, type SortKey, sortKeys } from "../rows/orders.js";
import { type Count, countArgument } from "../rows/paging.js";
import { passing, type Rows } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { assembleField } from "../selection/fields.js";
import { objectShape, selectInto } from "../selection/selection.js";
import type { Output, Read, Shape } from "../selection/shape.js";
import { type FieldCall, translator } from "../translation.js";
import { collectionRows } from "./collections.js";
import { beyond, Cursors, type Position } from "./cursors.js";
import { edgePart } from "./edges.js";

export const connections = [
  translator(ConnectionField, ({ collection }, field) => {
    const rows = edgeFiltered(collectionRows(collection, field), field.args("edge_filter"), field.translation);
    return new Connection(rows, field, !collection.link).translate();
  }),
];

interface Page {
  readonly rows: readonly Json[];
  /** `first` left rows out at its end, or `last` at its start. */
  readonly cut: { readonly end: boolean; readonly start: boolean };
}

/** All its columns go into the shape of the object that has the field, so each reader is given that object's row. */
class Connection {
  readonly #keys: readonly SortKey[];
  readonly #cursors: Cursors;
  readonly #first: Count | undefined;
  readonly #last: Count | undefined;
  readonly #after: Position | undefined;
  readonly #before: Position | undefined;
  /** On each row of the page. */
  readonly #shape: Shape;
  #needsRows = false;
  #fetched: readonly ((parent: Json) => Json)[] = [];
  #cursorOf: ((row: Json) => string) | undefined;

  constructor(
    private readonly rows: Rows,
    private readonly field: FieldCall,
    private readonly isRoot: boolean,
  ) {
    const { args, translation } = field;
    const id = idOf(rows.view);
    this.#keys = [...edgeSortKeys(args("edge_order")), ...sortKeys(args("order")), ...(id ? [idKey(id)] : [])];
    this.#cursors = new Cursors(this.#keys);
    this.#shape = objectShape(translation.operation.dialect);
    [this.#first, this.#last] = [countArgument(args("first"), 0), countArgument(args("last"), 0)];
    [this.#after, this.#before] = [args("after"), args("before")].map(
      (cursor) => cursor && this.#cursors.position(cursor, translation),
    );
  }

  translate(): Read {
    const read = assembleField(this.field, this.field.shape, (meaning, part) => this.#part(meaning, part));
    const windows = this.#needsRows ? this.#windows() : [];
    this.#fetched = windows.map((rows) =>
      this.field.shape.fetch(selectRows(rows, this.#shape.elements), { multi: true }),
    );
    return read;
  }

  #part(meaning: object, field: FieldCall): Output {
    if (!(meaning instanceof PagePart)) throw new Error(`${field.definition.name} is no part of a connection`);
    const { part } = meaning;
    if (part === "totalCount") return { expression: ql.call("std::count", selectRows(this.rows)) };
    if (part === "pageInfo") return assembleField(field, field.shape, (inner, each) => this.#part(inner, each));
    this.#needsRows = true;
    if (part === "hasNextPage") return this.#hasMore("end", this.#keys, this.#before);
    if (part === "hasPreviousPage") return this.#hasMore("start", this.#keys.map(reversed), this.#after);
    if (part === "startCursor" || part === "endCursor") {
      const cursorOf = this.#cursor();
      return (parent, variables) => {
        const row = this.#page(parent, variables).rows.at(part === "startCursor" ? 0 : -1);
        return row === undefined ? null : cursorOf(row);
      };
    }
    const { view } = this.rows;
    const read =
      part === "nodes"
        ? selectInto(this.#shape, field.translation, view, field.nodes)
        : assembleField(field, this.#shape, (inner, each) =>
            inner instanceof CursorField ? this.#cursor() : edgePart(view, inner, each),
          );
    return (parent, variables) => this.#page(parent, variables).rows.map((row) => read(row, variables));
  }

  #cursor(): (row: Json) => string {
    this.#cursorOf ??= this.#cursors.writer(this.#shape);
    return this.#cursorOf;
  }

  /** There is more on a side if the page was cut there, or if a row lies at or beyond the cursor that bounds it. */
  #hasMore(side: "start" | "end", keys: readonly SortKey[], bound: Position | undefined): Read {
    const outside = bound && selectRows(passing(this.rows, beyond(keys, bound, { inclusive: true })));
    const isOutside = outside && this.field.shape.fetch(ql.unary("exists", outside));
    return (parent, variables) => this.#page(parent, variables).cut[side] || isOutside?.(parent) === true;
  }

  /** With `last` alone, the rows are fetched from the end backwards. */
  get #isBackward(): boolean {
    return !this.#first && this.#last !== undefined;
  }

  /** The rows to fetch, in the order in which the page takes them. */
  #windows(): Rows[] {
    const backward = this.#keys.map(reversed);
    const [keys, start, against, end] = this.#isBackward
      ? [backward, this.#before, this.#keys, this.#after]
      : [this.#keys, this.#after, backward, this.#before];
    const size = this.#first ?? this.#last;
    const limit = size && this.field.translation.binder.bind(scalar("std::int64"), (variables) => size(variables) + 1);
    const rows = { ...passing(this.rows, end ? beyond(against, end) : true), order: keys.map(orderKey), limit };
    if (!start) return [rows];
    const [lead, ...rest] = keys;
    const hasUnsetAhead = lead && start[0] && !lead.isSet && !lead.unsetFirst;
    if (!hasUnsetAhead || !this.isRoot) return [passing(rows, beyond(keys, start))];
    // No index can start at `.key > 1 or not exists .key`, so the unset values that come last are fetched apart.
    return [
      passing(rows, beyond([{ ...lead, isSet: true }, ...rest], start)),
      { ...passing(rows, fallible(exists(lead.value, false), lead.mayFail)), order: rest.map(orderKey) },
    ];
  }

  #page(parent: Json, variables: Variables): Page {
    const all = this.#fetched.flatMap((fetched) => fetched(parent));
    const head = this.#isBackward ? all.toReversed() : all.slice(0, this.#first?.(variables));
    const rows = head.slice(Math.max(0, head.length - (this.#last?.(variables) ?? Infinity)));
    return { rows, cut: { end: head.length < all.length, start: rows.length < head.length } };
  }
}
