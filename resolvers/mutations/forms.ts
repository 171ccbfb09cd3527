// The forms that the items of one list take, and the JSON rows that carry their values to the database.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { Json } from "../../schema/json.js";
import type { ValueType } from "../../schema/values.js";
import { fromJson } from "../input/casts.js";
import type { Binder } from "../input/parameters.js";
import type { Guard, Variables } from "../input/probe.js";
import { itemsOf } from "./data.js";

/** Inside a loop, a translation's values go into the loop's row instead of into parameters. */
export class LoopRow implements Binder {
  readonly #cells: ((variables: Variables) => Json | undefined)[] = [];
  #hasPosition = false;

  constructor(readonly name: string) {}

  bind(type: ValueType, read: (variables: Variables) => Json): Expression {
    return fromJson(type, { kind: "index", source: ql.name(this.name), index: this.#add(read) });
  }

  /** It is empty where `read` gives nothing. */
  optional(type: ValueType, read: (variables: Variables) => Json | undefined): Expression {
    return fromJson(type, ql.call("std::json_get", ql.name(this.name), this.#add(read)));
  }

  position(): Expression {
    this.#hasPosition = true;
    return ql.cast(ql.type("std::int64"), { kind: "index", source: ql.name(this.name), index: ql.literal("at") });
  }

  encode(item: Json, position: number): Json {
    const variables = { item };
    const row: Record<string, Json> = this.#hasPosition ? { at: position } : {};
    for (const [index, read] of this.#cells.entries()) {
      const value = read(variables);
      if (value !== undefined) row[`c${index}`] = value;
    }
    return row;
  }

  #add(read: (variables: Variables) => Json | undefined): Expression {
    return ql.literal(`c${this.#cells.push(read) - 1}`);
  }
}

interface Form {
  /** What an item must be like. They find it in the variable `item`. */
  readonly guards: readonly Guard[];
  readonly row: LoopRow;
  readonly expression: Expression;
}

const SKIPPED = -2;

export class Forms {
  readonly all: Form[] = [];
  readonly #sorted = new WeakMap<object, number[]>();

  constructor(private readonly locate: (error: unknown, index: number) => unknown) {}

  /** The index of the first form that the item has, or -1. */
  find(item: Json): number {
    const variables = { item };
    return this.all.findIndex(({ guards }) => guards.every((guard) => guard(variables)));
  }

  cover(list: Json | undefined): boolean {
    return !this.#sort(list).includes(-1);
  }

  /** The rows for those items of the list that have this form. */
  rows(list: Json | undefined, form: number): Json[] {
    const sorted = this.#sort(list);
    const rows: Json[] = [];
    for (const [index, item] of itemsOf(list).entries()) {
      try {
        const row = sorted[index] === form ? this.all[form]?.row.encode(item, index) : undefined;
        if (row !== undefined) rows.push(row);
      } catch (error) {
        throw this.locate(error, index);
      }
    }
    return rows;
  }

  #sort(list: Json | undefined): number[] {
    if (typeof list !== "object" || list === null) return [];
    const sorted = this.#sorted.get(list) ?? itemsOf(list).map((item) => (item === null ? SKIPPED : this.find(item)));
    this.#sorted.set(list, sorted);
    return sorted;
  }
}
