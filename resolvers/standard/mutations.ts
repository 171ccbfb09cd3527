// Mutations under standard execution, where users' resolvers run among the generated ones.
import { type ExecutionResult, GraphQLError, type GraphQLResolveInfo, type GraphQLSchema } from "graphql";
import type { Database, Executor } from "../../database/database.js";
import { meaningOf } from "../../schema/family.js";
import {
  callsOf,
  type FieldResult,
  fieldValue,
  planMutation,
  runFields,
  type Transactor,
} from "../mutations/operation.js";
import type { Dialect } from "../translation.js";
import { stateOf, variablesOf } from "./context.js";
import { operationOf } from "./resolvers.js";

/** The `db` of contexts whose operation is in a transaction already. */
const transactions = new WeakSet<Executor>();
/** By the coerced variables, which are the one object that belongs to a single execution. */
const operations = new WeakMap<object, Promise<Map<string, FieldResult>>>();

export function attachMutationResolvers(schema: GraphQLSchema, dialect: Dialect): void {
  for (const field of Object.values(schema.getMutationType()?.getFields() ?? {}).filter(meaningOf)) {
    field.resolve = (_source, _args, context, info) => resolve(dialect, context, info);
  }
}

async function resolve(
  dialect: Dialect,
  context: { readonly db: Transactor },
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const variables = variablesOf(stateOf(dialect, context), context, info);
  const key = String(info.path.key);
  let results = operations.get(info.variableValues);
  if (!results) {
    const plan = planMutation(operationOf(dialect, info), variables, "sources");
    // Another server opens no transaction for us. There the first field runs all, unless users' fields come between.
    const runsAll = !transactions.has(context.db) && ![...plan.fields.values()].includes("foreign");
    const calls = callsOf(plan).filter(([each]) => runsAll || each === key);
    results = runFields(calls, variables, context.db);
    if (runsAll) operations.set(info.variableValues, results);
  }
  const result = (await results).get(key);
  return result ? fieldValue(result, variables) : null;
}

/** Executes a whole mutation in one transaction. Any error undoes it, and then there is no data. */
export async function executeInTransaction(
  database: Database,
  execute: (db: Transactor) => Promise<ExecutionResult> | ExecutionResult,
): Promise<ExecutionResult> {
  let failure: { readonly error: GraphQLError; readonly cause: Error } | undefined;
  try {
    return await database.transaction(async (transaction) => {
      const db: Transactor = {
        queryJSON: (text, args) => transaction.queryJSON(text, args),
        execute: (script, args) => transaction.execute(script, args),
        transaction: (action) => action(db),
      };
      transactions.add(db);
      const result = await execute(db);
      // Later errors mostly say that the transaction has failed.
      const [error] = result.errors ?? [];
      if (!error) return result;
      // The database decides by the cause whether to try again.
      failure = { error, cause: causeOf(error) };
      throw failure.cause;
    });
  } catch (error) {
    if (failure && error === failure.cause) return { data: null, errors: [failure.error] };
    throw error;
  }
}

function causeOf(error: Error): Error {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}
