import type { Executor } from "../database/database.js";
import * as ql from "../edgeql/build.js";
import { print } from "../edgeql/printer/index.js";
import type { Expression, ShapeElement } from "../edgeql/tree.js";
import { isJsonList, type Json, parseJson } from "../schema/json.js";
import type { Binding, Parameters } from "./input/parameters.js";
import type { Variables } from "./input/probe.js";

/** EdgeQL text, and how to find its arguments in a request's variables. */
export class Statement {
  readonly text: string;
  readonly #bindings: readonly Binding[];

  constructor(tree: Expression, parameters: Parameters) {
    this.text = print(tree);
    this.#bindings = parameters.usedIn(this.text);
  }

  /** A statement that gives one object with these elements. */
  static of(elements: readonly ShapeElement[], parameters: Parameters): Statement {
    return new Statement(ql.select(ql.shape(undefined, elements)), parameters);
  }

  /** Throws if a value is malformed. */
  arguments(variables: Variables): Record<string, unknown> | undefined {
    if (this.#bindings.length === 0) return undefined;
    const values: Record<string, unknown> = {};
    for (const [name, value] of this.#bindings) values[name] = value(variables);
    return values;
  }

  run(database: Executor, variables: Variables): Promise<string> {
    return database.queryJSON(this.text, this.arguments(variables));
  }
}

export function onlyRow(result: string): Json {
  const rows = parseJson(result);
  return (isJsonList(rows) ? rows[0] : undefined) ?? null;
}
