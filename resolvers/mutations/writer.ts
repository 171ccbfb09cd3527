// Runs the statements of one mutation field. Each is planned once, and then serves all data of the same forms.

import type { FieldNode, GraphQLInputType } from "graphql";
import type { Executor } from "../../database/database.js";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { getKey, type Json, type JsonObject, parseJson } from "../../schema/json.js";
import { scalar } from "../../schema/values.js";
import type { ObjectView } from "../../schema/view.js";
import { refusal } from "../errors.js";
import type { Arguments } from "../input/input.js";
import { Parameters } from "../input/parameters.js";
import { planWith, type Variables } from "../input/probe.js";
import { type Rows, rowsOf, rulesOf, SUBJECT_ID, unruled, where } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { selectionOf } from "../selection/selection.js";
import type { Read } from "../selection/shape.js";
import { Statement } from "../statement.js";
import { Translation } from "../translation.js";
import { itemsOf } from "./data.js";
import { Item } from "./item.js";
import { union } from "./links.js";
import type { FieldRequest, Step } from "./request.js";

/** A field's value: the database's JSON, and what it still needs to become the response. */
export interface Outcome {
  readonly text: string;
  readonly read?: Read;
}

/** A mutation field, ready to run. */
export interface Write {
  /** It is one statement, and so needs no transaction around it. */
  readonly isAtomic: boolean;
  /** Its value is the one element of the result, or null. */
  readonly isSingle?: boolean;
  run(writer: Writer): Promise<Outcome>;
}

/** What a step is planned with. */
export interface Planner {
  readonly translation: Translation;
  readonly args: Arguments;
  readonly nodes: readonly FieldNode[];
  /** One of the values that were given to the step. */
  item(name: string, type: GraphQLInputType, path: string): Item;
  /** That the subject is among the step's `ids`. */
  amongIds(): Expression;
}

/** Gel's time to compile a statement grows faster than the number of its writes. */
const LOOPS_PER_STATEMENT = 8;
/** No response key can equal it. */
const POSITION = "in order";

export class Writer {
  readonly #checks: { view: ObjectView; operation: "insert" | "update"; ids: readonly string[] }[] = [];

  constructor(
    readonly request: FieldRequest,
    private readonly database: Executor,
  ) {}

  /**
   * Runs a step, and gives the elements of its sets. `name` must tell it from every other step of this field that
   * `plan` would translate otherwise.
   */
  async query(name: string, values: JsonObject, plan: (planner: Planner) => Expression[]): Promise<Json[]> {
    const { statements, variables } = this.#step(name, values, (planner) => {
      const sets = plan(planner);
      const chunks = Array.from({ length: Math.ceil(sets.length / LOOPS_PER_STATEMENT) }, (_, index) =>
        sets.slice(index * LOOPS_PER_STATEMENT, (index + 1) * LOOPS_PER_STATEMENT),
      );
      return { trees: chunks.map((chunk) => ql.select(union(chunk))) };
    });
    const results: (readonly Json[])[] = [];
    for (const statement of statements) results.push(itemsOf(parseJson(await statement.run(this.database, variables))));
    return results.flat();
  }

  /** Runs the step that gives the field's value. */
  async result(
    name: string,
    values: JsonObject,
    plan: (planner: Planner) => { tree: Expression; read?: Read },
  ): Promise<Outcome> {
    const { statements, read, variables } = this.#step(name, values, (planner) => {
      const { tree, read } = plan(planner);
      return { trees: [tree], read };
    });
    return { text: (await statements[0]?.run(this.database, variables)) ?? "[]", read };
  }

  /** Runs the step that gives the field's selection of some rows. */
  select(name: string, values: JsonObject, plan: (planner: Planner) => Rows): Promise<Outcome> {
    return this.result(name, values, (planner) => {
      const rows = plan(planner);
      const { elements, read } = selectionOf(planner.translation, rows.view, this.request.call.nodes);
      return { tree: selectRows(rows, elements), read };
    });
  }

  /** The field's selection of those objects that the role may read, in the order of their ids. */
  async selectInOrder(view: ObjectView, ids: readonly string[]): Promise<Outcome> {
    if (!view.readable || ids.length === 0) return { text: "[]" };
    if (ids.length === 1) return this.select("one", { ids }, ({ amongIds }) => where(rowsOf(view), amongIds()));
    return this.select("in order", { ids }, ({ translation }) => {
      const entry = translation.variable("entry");
      const one = where(rowsOf(view), ql.binary(SUBJECT_ID, "=", ql.path(ql.name(entry), "1")));
      const placed = selectRows(one, [ql.computed(POSITION, ql.path(ql.name(entry), "0"))]);
      const source = ql.forEach(entry, ql.call("std::enumerate", idsOf(translation)), placed);
      return { ...unruled(view, source), order: [{ value: ql.path(ql.subject, POSITION) }] };
    });
  }

  /** Notes that these objects were written, and so must pass the `check` of their grants. */
  wrote(view: ObjectView, operation: "insert" | "update", ids: readonly string[]): void {
    const isChecked = view.concrete.some(({ grant }) => grant[operation]?.check);
    if (isChecked && ids.length > 0) this.#checks.push({ view, operation, ids: [...new Set(ids)] });
  }

  /** To be called once all is written, so that each check sees the whole write. */
  async check(): Promise<void> {
    for (const { view, operation, ids } of this.#checks.splice(0)) {
      const [passed] = await this.query(
        `check ${operation} ${view.name} ${view === view.exact}`,
        { ids },
        ({ amongIds }) => {
          const check = rulesOf(view, (exact) => exact.grant[operation]?.check ?? true);
          return [ql.call("std::count", selectRows(where({ ...rowsOf(view), conditions: [amongIds()] }, check)))];
        },
      );
      if (passed !== ids.length)
        throw refusal("FORBIDDEN", `The ${operation} of ${view.name} does not pass this role's check`);
    }
  }

  #step(name: string, values: JsonObject, plan: (planner: Planner) => { trees: Expression[]; read?: Read }) {
    const { request } = this;
    const { call } = request;
    const variables = { ...request.variables, [STEP]: name, [VALUES]: values };
    const make = () =>
      planWith(variables, (probe): Step => {
        probe.decide(stepOf);
        const parameters = new Parameters();
        const translation = new Translation(call.operation, probe, parameters, call.product);
        const { trees, read } = plan(plannerOf(translation, request));
        const statements = trees.map((tree) => new Statement(tree, parameters));
        return {
          guards: probe.guards,
          size: statements.reduce((size, { text }) => size + text.length, 0),
          statements,
          read,
        };
      });
    return { ...(call.plans?.get(call, variables, make) ?? make()), variables };
  }
}

// A step's name and values travel among the request's variables, under names that no variable can have.
const STEP = "#step";
const VALUES = "#values";

function stepOf(variables: Variables): string {
  return String(variables[STEP]);
}

function plannerOf(translation: Translation, request: FieldRequest): Planner {
  return {
    translation,
    args: request.argumentsFor(translation.probe),
    nodes: request.call.nodes,
    item: (name, type, path) => Item.of(translation, type, path, (variables) => getKey(variables[VALUES], name)),
    amongIds: () => ql.binary(SUBJECT_ID, "in", idsOf(translation)),
  };
}

function idsOf({ binder }: Translation): Expression {
  const ids = binder.bind(
    { kind: "array", element: scalar("std::uuid") },
    (variables) => getKey(variables[VALUES], "ids") ?? [],
  );
  return ql.call("std::array_unpack", ids);
}
