// A part of `data` on its way into EdgeQL, and how a list of any length becomes a statement of fixed length.
//
// A long list is one JSON parameter, which a `for` loops over. Items that need different EdgeQL, as when one leaves a
// key to its default, have different *forms*, and each form gets a loop of its own:
//
//   {(for row in json_array_unpack($p0) union (insert Movie { title := <str>json_get(row, '0') })),
//    (for row in json_array_unpack($p1) union (insert Movie { title := …, year := … }))}

import { GraphQLError, type GraphQLInputType, getNullableType, isListType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { getKey, type Json } from "../../schema/json.js";
import type { PointerInput } from "../../schema/mutations/inserts.js";
import { scalar, type ValueType } from "../../schema/values.js";
import { refusal } from "../errors.js";
import { fromJson, typeExpression } from "../input/casts.js";
import { Input } from "../input/input.js";
import { planWith, type Variables } from "../input/probe.js";
import { checkValue } from "../input/values.js";
import { Translation } from "../translation.js";
import { fieldType, itemsOf, objectOf, pointerInputs } from "./data.js";
import { Forms, LoopRow } from "./forms.js";

/** Nested lists up to this length are written out, which a database runs faster than a loop. */
const SHORT_LIST = 3;
const MOST_FORMS = 256;
const JSON_VALUE = scalar("std::json");

/** What all the items of one statement share. */
interface Shared {
  readonly translation: Translation;
  forms: number;
}

interface GivenPointer {
  readonly meaning: PointerInput;
  readonly item: Item;
  /** Its EdgeQL must also serve the rows that do not give it. */
  readonly loose: boolean;
}

export class Item {
  private constructor(
    readonly input: Input,
    readonly translation: Translation,
    /** The values at this place in all rows, so that one form can serve many. They are there only while planning. */
    readonly peers: () => readonly Json[],
    private readonly shared: Shared,
    /** Inside a loop, the row that holds the values. */
    private readonly row?: LoopRow,
  ) {}

  static of(translation: Translation, type: GraphQLInputType, path: string, read: Input["read"]): Item {
    const { probe } = translation;
    const peers = () => [read(probe.variables) ?? null];
    return new Item(new Input(probe, type, path, read), translation, peers, { translation, forms: 0 });
  }

  get isInLoop(): boolean {
    return this.row !== undefined;
  }

  /** A new name for an EdgeQL variable. */
  variable(purpose: string): string {
    return this.shared.translation.variable(purpose);
  }

  has(key: string): boolean {
    return this.input.decide((value) => (getKey(value, key) ?? null) !== null);
  }

  child(key: string): Item {
    const { type, path, read } = this.input;
    const peers = () => this.peers().map((peer) => getKey(peer, key) ?? null);
    return this.#part(
      fieldType(type, key) ?? type,
      `${path}.${key}`,
      (variables) => getKey(read(variables), key),
      peers,
    );
  }

  /**
   * The pointers that are given. In a loop it adds those that only other rows give, if `isLoose` says that the same
   * EdgeQL can serve rows with and without them.
   */
  pointers(isLoose: (meaning: PointerInput, name: string) => boolean): GivenPointer[] {
    const inputs = pointerInputs(this.input.type);
    const shared = this.isInLoop ? this.peerKeys() : [];
    const loose = new Set(
      [...inputs].flatMap(([name, each]) => (shared.includes(name) && isLoose(each, name) ? name : [])),
    );
    const strict = this.input.decide((value) => {
      const keys = Object.keys(objectOf(value)).filter((key) => !loose.has(key));
      return keys.sort().join();
    });
    const names = new Set([...loose, ...strict.split(",")]);
    return [...inputs].flatMap(([name, meaning]) =>
      names.has(name) ? { meaning, item: this.child(name), loose: loose.has(name) } : [],
    );
  }

  /** The keys of all objects at this place, or in the lists at this place. */
  peerKeys(): string[] {
    return [...new Set(this.peers().flatMap((peer) => itemsOf(peer).flatMap((each) => Object.keys(objectOf(each)))))];
  }

  /** The value, or an empty set where it is null or missing. */
  value(type: ValueType): Expression {
    const { read, path } = this.input;
    const checked = (variables: Variables) => checkValue(type, read(variables), path);
    if (this.row)
      return this.row.optional(type, (variables) =>
        (read(variables) ?? null) === null ? undefined : checked(variables),
      );
    return this.input.isNull ? ql.cast(typeExpression(type), ql.set([])) : this.translation.binder.bind(type, checked);
  }

  /** A list of values, as a set. */
  values(type: ValueType): Expression {
    const { path } = this.input;
    const list = this.json((value) => checkValue({ kind: "array", element: type }, value ?? [], path));
    return fromJson(type, ql.call("std::json_array_unpack", list));
  }

  /** Any JSON that is worked out from the value. */
  json(encode: (value: Json | undefined) => Json): Expression {
    const { read } = this.input;
    return this.translation.binder.bind(JSON_VALUE, (variables) => encode(read(variables)));
  }

  /**
   * Sets that together hold `body` of each item of a list, or of a single link's one target. Nulls are skipped.
   * `body` may ask for the item's position in the list.
   */
  each(body: (item: Item, position: () => Expression) => Expression, short = SHORT_LIST): Expression[] {
    const { read, path } = this.input;
    const list = getNullableType(this.input.type);
    const type = isListType(list) ? list.ofType : list;
    const pathAt = (index: number | "#") => (isListType(list) ? `${path}[${index}]` : path);
    const peers = () =>
      this.peers()
        .flatMap(itemsOf)
        .filter((peer) => peer !== null);

    const length = this.row ? Infinity : this.input.decide((value) => Math.min(itemsOf(value).length, short + 1));
    if (length <= short) {
      return Array.from({ length }).flatMap((_, index) => {
        const item = this.#part(type, pathAt(index), (variables) => itemsOf(read(variables))[index], peers);
        return item.input.isNull ? [] : body(item, () => ql.literal(index));
      });
    }

    const forms = new Forms((error, index) => relocated(error, pathAt("#"), pathAt(index)));
    for (const peer of peers()) {
      if (forms.find(peer) >= 0) continue;
      if (++this.shared.forms > MOST_FORMS) {
        const reason = `The items of ${path} differ in more than ${MOST_FORMS} ways: give them the same keys`;
        throw refusal("LIMIT_EXCEEDED", reason);
      }
      const row = new LoopRow(this.variable("row"));
      planWith({ item: peer }, (probe) => {
        const translation = new Translation(this.translation.operation, probe, row);
        const input = new Input(probe, type, pathAt("#"), ITEM);
        const expression = body(new Item(input, translation, peers, this.shared, row), () => row.position());
        forms.all.push({ guards: probe.guards, row, expression });
      });
    }
    this.input.decide((value) => forms.cover(value));
    return forms.all.map(({ row, expression }, index) => {
      const rows = this.json((value) => forms.rows(value, index));
      return ql.forEach(row.name, ql.call("std::json_array_unpack", rows), expression);
    });
  }

  #part(type: GraphQLInputType, path: string, read: Input["read"], peers: Item["peers"]): Item {
    return new Item(
      new Input(this.translation.probe, type, path, read),
      this.translation,
      peers,
      this.shared,
      this.row,
    );
  }
}

const ITEM = (variables: Variables) => variables.item;

/** A form is planned for all its items at once, so its errors learn the item's index only later. */
function relocated(error: unknown, general: string, exact: string): unknown {
  if (!(error instanceof GraphQLError)) return error;
  return new GraphQLError(error.message.replace(general, exact), { extensions: error.extensions });
}
