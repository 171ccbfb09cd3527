// A plan is an operation as one EdgeQL statement. It is made once, and then costs a request only its arguments.
import { LRUCache } from "lru-cache";
import type { Executor } from "../database/database.js";
import * as ql from "../edgeql/build.js";
import { print } from "../edgeql/printer/index.js";
import type { Expression, ShapeElement } from "../edgeql/tree.js";
import { isJsonList, type Json, parseJson } from "../schema/json.js";
import { type Guard, type Probe, planWith, type Variables } from "./input/input.js";
import { type Binding, Parameters } from "./input/parameters.js";
import type { WriteJson } from "./response.js";
import { assembleInto } from "./selection/fields.js";
import { finish } from "./selection/selection.js";
import { type Read, Shape } from "./selection/shape.js";
import { type Operation, Translation } from "./translation.js";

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

export interface Guarded {
  /** What the variables must be like for it to serve them. */
  readonly guards: readonly Guard[];
  /** Roughly, the characters of its EdgeQL. */
  readonly size: number;
}

export interface QueryPlan extends Guarded {
  /** Absent where the operation needs standard execution. */
  readonly statement?: Statement;
  readonly read?: Read;
}

export function planQuery(operation: Operation, variables: Variables): QueryPlan {
  return planWith(variables, (probe) => translateQuery(operation, probe));
}

function translateQuery(operation: Operation, probe: Probe): QueryPlan {
  const parameters = new Parameters();
  const translation = new Translation(operation, probe, parameters);
  const owner = operation.schema.getRootType(operation.definition.operation);
  if (!owner) return { guards: [], size: 1 };
  const shape = new Shape();
  const assemble = assembleInto({ translation, owner, shape }, [operation.definition]);
  const { elements, read } = finish(shape, assemble, translation);
  const { guards } = probe;
  if (translation.needsResolvers) return { guards, size: 1 };
  const statement = Statement.of(elements, parameters);
  return { guards, size: statement.text.length, statement, read };
}

/** The JSON text of `data`, from the result of the plan's statement. */
export function responseOf({ read }: QueryPlan, result: string, variables: Variables, write: WriteJson): string {
  return read ? write(read(onlyRow(result), variables)) : result.slice(1, -1);
}

const PLANS_PER_KEY = 32;
const KEYS = 2000;
/** A plan takes some dozens of bytes for each character of its EdgeQL and its document. */
const CHARACTERS = 1_000_000;

interface Key {
  readonly loc?: { readonly source: { readonly body: string } } | undefined;
}

/** Keeps plans by a node of a document, which must be the same object each time, and by their guards. */
export class PlanCache<Plan extends Guarded> {
  readonly #plans = new LRUCache<Key, readonly Plan[]>({
    max: KEYS,
    maxSize: CHARACTERS,
    sizeCalculation: (plans, key) =>
      plans.reduce((total, plan) => total + plan.size + 4 * plan.guards.length, 1 + (key.loc?.source.body.length ?? 0)),
  });

  get(key: Key, variables: Variables, make: () => Plan): Plan {
    const plans = this.#plans.get(key) ?? [];
    const known = plans.find((plan) => plan.guards.every((guard) => guard(variables)));
    if (known) return known;
    const plan = make();
    this.#plans.set(key, [plan, ...plans.slice(0, PLANS_PER_KEY - 1)]);
    return plan;
  }
}
