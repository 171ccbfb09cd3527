// Runs the fields of a mutation: in order, each seeing what the earlier ones wrote, and all or nothing.
import { type FieldNode, GraphQLError, getNamedType } from "graphql";
import type { Database, Executor } from "../../database/database.js";
import * as ql from "../../edgeql/build.js";
import { meaningOf } from "../../schema/family.js";
import { parseJson } from "../../schema/json.js";
import { DeleteField } from "../../schema/mutations/deletes.js";
import { InsertField } from "../../schema/mutations/inserts.js";
import { UpdateField } from "../../schema/mutations/updates.js";
import { UpsertField } from "../../schema/mutations/upserts.js";
import { FunctionField } from "../../schema/reads/functions.js";
import { holdsRule } from "../../schema/rules.js";
import { toGraphQLError } from "../errors.js";
import { Parameters } from "../input/parameters.js";
import { planWith, type Variables } from "../input/probe.js";
import type { Guarded, PlanCache } from "../plan-cache.js";
import type { WriteJson } from "../response.js";
import { collectFields } from "../selection/collect.js";
import { selectionOf } from "../selection/selection.js";
import { type Operation, type Product, Translation } from "../translation.js";
import { call } from "./call.js";
import { dataArgument, itemsOf } from "./data.js";
import { remove } from "./delete.js";
import { insert } from "./insert.js";
import { FieldRequest, type MutationCall, type Step } from "./request.js";
import { update } from "./update.js";
import { upsert } from "./upsert.js";
import { type Outcome, type Write, Writer } from "./writer.js";

/** `foreign` is a user's own field. */
type RootField = MutationCall | "__typename" | "foreign";

export interface MutationPlan extends Guarded {
  /** By response key. */
  readonly fields: ReadonlyMap<string, RootField>;
  /** A user's field is selected, at any depth. */
  readonly needsResolvers: boolean;
  readonly rootName: string | undefined;
}

export function planMutation(
  operation: Operation,
  variables: Variables,
  product: Product,
  plans?: PlanCache<Step>,
): MutationPlan {
  return planWith(variables, (probe) => {
    const translation = new Translation(operation, probe, new Parameters(), product);
    const root = operation.schema.getMutationType();
    const collected = root ? collectFields(translation, root, [operation.definition]).fields : [];
    const fields = new Map(
      collected.map(({ key, name, nodes }): [string, RootField] => {
        if (name === "__typename") return [key, name];
        const definition = root?.getFields()[name];
        if (!definition || !meaningOf(definition)) return [key, "foreign"];
        // Translating the selection finds the users' fields in it, and its mistakes, before anything is written.
        const view = translation.types.viewOf(getNamedType(definition.type).name);
        const elements = view ? selectionOf(translation, view, nodes).elements : [];
        const selectsUnderRule = holdsRule(ql.shape(undefined, elements), translation.types.role);
        const data = dataArgument(definition, nodes[0]);
        return [key, { operation, definition, nodes, data, selectsUnderRule, product, plans, loc: nodes[0].loc }];
      }),
    );
    const needsResolvers = translation.needsResolvers || [...fields.values()].includes("foreign");
    return { guards: probe.guards, size: 100 * fields.size, fields, needsResolvers, rootName: root?.name };
  });
}

/** Gives the JSON text of `data`. */
export async function runMutation(
  plan: MutationPlan,
  variables: Variables,
  database: Database,
  write: WriteJson,
): Promise<string> {
  const results = await runFields(callsOf(plan), variables, database);
  const members = [...plan.fields].map(([key, field]) => {
    const result = results.get(key);
    if (!result) return `"${key}":${JSON.stringify(field === "__typename" ? plan.rootName : null)}`;
    const isResponse = !result.read && !result.isSingle;
    return `"${key}":${isResponse ? result.text : write(fieldValue(result, variables))}`;
  });
  return `{${members.join(",")}}`;
}

export function callsOf({ fields }: MutationPlan): [string, MutationCall][] {
  return [...fields].flatMap(([key, field]) => (typeof field === "string" ? [] : [[key, field]]));
}

export interface FieldResult extends Outcome {
  readonly isSingle: boolean | undefined;
}

export function fieldValue({ text, read, isSingle }: FieldResult, variables: Variables): unknown {
  const rows = parseJson(text);
  const value = isSingle ? (itemsOf(rows)[0] ?? null) : rows;
  return read ? read(value, variables) : value;
}

/** A database, or a transaction that is open already. */
export type Transactor = Executor & Partial<Pick<Database, "transaction">>;

/** Gives the fields' results by their keys. A lone statement needs no transaction, which saves two round trips. */
export async function runFields(
  calls: readonly (readonly [key: string, call: MutationCall])[],
  variables: Variables,
  database: Transactor,
): Promise<Map<string, FieldResult>> {
  let current = calls[0];
  try {
    const writes = calls.map((each) => {
      current = each;
      const request = new FieldRequest(each[1], variables);
      return { each, request, write: writeOf(request) };
    });
    const run = async (executor: Executor) => {
      const results = new Map<string, FieldResult>();
      for (const { each, request, write } of writes) {
        current = each;
        results.set(each[0], { ...(await write.run(new Writer(request, executor))), isSingle: write.isSingle });
      }
      // What fails now, such as a deferred constraint, is no one field's doing.
      if (writes.length > 1) current = undefined;
      return results;
    };
    const isAtomic = writes.length <= 1 && writes.every(({ write }) => write.isAtomic);
    return await (isAtomic || !database.transaction ? run(database) : database.transaction(run));
  } catch (error) {
    if (!current) throw error;
    const [key, { nodes, operation }] = current;
    throw located(toGraphQLError(error, operation.dialect.types.role), nodes, key);
  }
}

function writeOf(request: FieldRequest): Write {
  const meaning = meaningOf(request.call.definition);
  if (meaning instanceof InsertField) return insert(meaning, request);
  if (meaning instanceof UpdateField) return update(meaning, request);
  if (meaning instanceof DeleteField) return remove(meaning, request);
  if (meaning instanceof UpsertField) return upsert(meaning, request);
  if (meaning instanceof FunctionField) return call(meaning, request);
  throw new Error(`${request.call.definition.name} is not a generated mutation`);
}

function located(
  { message, extensions, originalError }: GraphQLError,
  nodes: readonly FieldNode[],
  key: string,
): GraphQLError {
  return new GraphQLError(message, { nodes, path: [key], extensions, originalError });
}
