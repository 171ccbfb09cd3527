// Keyset cursors. One holds its row's sort keys, so it keeps its place when rows come and go, and an index can find it.
import { createHash } from "node:crypto";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { isJsonList, type Json, parseJson, stringifyJson } from "../../schema/json.js";
import { carrierOf } from "../../schema/values.js";
import { badInput } from "../errors.js";
import type { Input } from "../input/input.js";
import { checkValue } from "../input/values.js";
import { comparedAs } from "../rows/comparisons.js";
import { type Condition, every, exists, fallible, some } from "../rows/conditions.js";
import type { SortKey } from "../rows/orders.js";
import type { Shape } from "../selection/shape.js";
import type { Translation } from "../translation.js";

const VERSION = 1;
/** A plan remembers the cursor that it decoded last, and must stay small. */
const LONGEST_REMEMBERED = 1000;

/** A cursor's value for each key, which is absent where that is unset. */
export type Position = readonly (Expression | undefined)[];

/** The cursors of one order. Each is base64url of `[version, a digest of the order, …keys]`. */
export class Cursors {
  readonly #digest: string;

  constructor(private readonly keys: readonly SortKey[]) {
    const order = keys.map(({ path, descending, unsetFirst }) => [path, descending, unsetFirst]);
    this.#digest = createHash("sha256").update(JSON.stringify(order)).digest("base64url").slice(0, 6);
  }

  /** Fetches the keys with each row, and gives the function that makes a row's cursor. */
  writer(shape: Shape): (row: Json) => string {
    // As text, JSON's null is not mistaken for an unset value.
    const values = this.keys.map((key) => shape.fetch(isJsonKey(key) ? ql.call("std::to_str", key.value) : key.value));
    return (row) =>
      Buffer.from(stringifyJson([VERSION, this.#digest, ...values.map((value) => value(row))])).toString("base64url");
  }

  position(cursor: Input, { binder }: Translation): Position {
    let latest: { text: Json | undefined; values: readonly (Json | undefined)[] } | undefined;
    const decode = (text: Json | undefined) => {
      if (latest && latest.text === text) return latest.values;
      const values = this.#decode(String(text), cursor.path);
      if (String(text).length <= LONGEST_REMEMBERED) latest = { text, values };
      return values;
    };
    // A malformed cursor is refused even where no row is selected.
    cursor.decide((text) => decode(text).length);
    return this.keys.map(({ type, isSet }, index) => {
      if (!isSet && cursor.decide((text) => decode(text)[index] === undefined)) return undefined;
      return binder.bind(comparedAs(type), (variables) => decode(cursor.read(variables))[index] ?? null);
    });
  }

  #decode(cursor: string, path: string): (Json | undefined)[] {
    try {
      const parts = parseJson(Buffer.from(cursor, "base64url").toString());
      const [version, digest, ...values] = isJsonList(parts) ? parts : [];
      if (version === VERSION && digest === this.#digest && values.length === this.keys.length) {
        return this.keys.map((key, index) => {
          const value = values[index];
          if (value === null && !key.isSet) return undefined;
          return checkValue(key.type, isJsonKey(key) ? parseJson(String(value)) : value, path);
        });
      }
    } catch {
      // Whatever is wrong inside it, the caller can only pass another.
    }
    throw badInput(`${path} is not a cursor that this connection gave for this order`);
  }
}

function isJsonKey({ type }: SortKey): boolean {
  return carrierOf(type) === "JSON";
}

/** The rows that come after the position. `a >= 1 and (a > 1 or …)` lets an index on `a` start there. */
export function beyond(keys: readonly SortKey[], position: Position, { inclusive = false } = {}): Condition {
  const condition = keys.reduceRight<Condition>((onTie, { value, descending, unsetFirst, isSet }, index) => {
    const mark = position[index];
    if (!mark) return unsetFirst ? some([exists(value), onTie]) : every([exists(value, false), onTie]);
    const test = (operator: ">" | ">=" | "<" | "<="): Condition => ({
      expression: ql.binary(value, operator, mark),
      total: isSet,
    });
    const [past, from] = descending ? [test("<"), test("<=")] : [test(">"), test(">=")];
    const later = onTie === false ? past : every([from, some([past, onTie])]);
    return isSet || unsetFirst ? later : some([later, exists(value, false)]);
  }, inclusive);
  const mayFail = keys.some((key) => key.mayFail);
  return fallible(condition, mayFail);
}
