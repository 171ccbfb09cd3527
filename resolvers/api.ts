// One role's API: its schema, and the execution of operations on it.
//
// An operation is planned once as an EdgeQL tree (`plan.ts`). `input/` reads its arguments, `rows/` chooses its objects
// under the role's rules, and `selection/` shapes them. `reads/` and `mutations/` translate each family of fields from
// those parts. An operation with a field that is not generated goes through graphql-js instead (`standard/`).

import {
  type DocumentNode,
  type ExecutionResult,
  execute,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import type { Database, Executor } from "../database/database.js";
import { buildSchema, type SchemaOptions } from "../schema/build.js";
import type { RoleView } from "../schema/view.js";
import { refusal, toGraphQLError } from "./errors.js";
import type { Variables } from "./input/probe.js";
import { type RawVariables, variableCoercer } from "./input/variables.js";
import { selectsLiveField, withLiveFields } from "./live/fields.js";
import type { LiveQuery } from "./live/hub.js";
import { type MutationPlan, planMutation, runMutation } from "./mutations/operation.js";
import type { Step } from "./mutations/request.js";
import { planQuery, type QueryPlan, responseOf } from "./plan.js";
import { PlanCache } from "./plan-cache.js";
import { TRANSLATORS } from "./reads/translators.js";
import { responseWriter, type WriteJson } from "./response.js";
import { createContext } from "./standard/context.js";
import { attachMutationResolvers, executeInTransaction } from "./standard/mutations.js";
import { attachResolvers } from "./standard/resolvers.js";
import type { Dialect, Operation } from "./translation.js";

export interface ApiOptions extends SchemaOptions {
  readonly fieldLimit?: number;
  readonly responseLimit?: number;
  /** Adds users' own types and resolvers. It must keep the `extensions` of generated fields. */
  readonly extend?: (schema: GraphQLSchema, dialect: Dialect) => GraphQLSchema;
}

export interface ApiRequest {
  /** Valid by `validationRules`. Plans are kept by its identity, so give the same object for the same text. */
  readonly document: DocumentNode;
  readonly operationName?: string | null;
  /** As sent, by `parseJson`. */
  readonly variables?: RawVariables;
  /** With the caller's globals, signal and time limit. */
  readonly db: Database;
  /** For users' resolvers, which get `db` and `loaders` besides. */
  readonly context?: object;
}

export interface Answer {
  /** JSON text. It is absent where the request was refused before anything ran. */
  readonly data?: string;
  /** One without `extensions.code` is unexpected, and must be masked. */
  readonly errors?: readonly GraphQLError[];
}

/** `isLive` is false for a user's own subscription field. `statement` is absent where users' resolvers take part. */
type SubscriptionPlan =
  { readonly isLive: boolean; readonly statement?: string | undefined } | { readonly errors: GraphQLError[] };

interface Prepared extends Operation {
  coerce(variables: RawVariables): Variables;
}

export class Api {
  readonly schema: GraphQLSchema;
  readonly view: RoleView;
  readonly warnings: readonly string[];
  readonly dialect: Dialect;
  readonly #responseLimit: number;
  readonly #operations = new WeakMap<OperationDefinitionNode, Prepared>();
  readonly #plans = new PlanCache<QueryPlan>();
  readonly #mutations = new PlanCache<MutationPlan>();
  readonly #steps = new PlanCache<Step>();

  constructor(options: ApiOptions) {
    const { schema, types, warnings } = buildSchema(options);
    const pointerNames = new Set(options.catalog.objectTypes.flatMap((type) => type.pointers.map(({ name }) => name)));
    this.dialect = {
      types,
      translators: new Map(TRANSLATORS),
      pointerNames,
      fieldLimit: options.fieldLimit ?? Infinity,
    };
    attachResolvers(schema, this.dialect);
    attachMutationResolvers(schema, this.dialect);
    this.schema = withLiveFields(options.extend?.(schema, this.dialect) ?? schema, (request) =>
      this.#liveQuery(request),
    );
    this.#responseLimit = options.responseLimit ?? Infinity;
    this.view = types.role;
    this.warnings = warnings;
  }

  /** It never rejects. */
  async execute(request: ApiRequest): Promise<Answer> {
    // A request that fails once it has begun to run has null as its data, and one that is refused before has none.
    let data: string | undefined;
    try {
      const operation = this.#prepare(request);
      const variables = operation.coerce(request.variables);
      if (operation.definition.operation === "mutation") {
        const mutation = this.#planMutation(operation, variables);
        data = "null";
        return await this.#mutate(mutation, request, variables);
      }
      const write = responseWriter(this.#responseLimit);
      const plan = this.#planQuery(operation, variables);
      if (!plan.statement) return this.#answer(await this.#executeStandard(request, variables, request.db), write);
      const running = plan.statement.run(request.db, variables);
      data = "null";
      return { data: responseOf(plan, await running, variables, write) };
    } catch (error) {
      return { data, errors: [toGraphQLError(error, this.view)] };
    }
  }

  /** `execute` gives the present result of a live query. This tells when to execute it again. */
  planSubscription(request: Omit<ApiRequest, "db">): SubscriptionPlan {
    try {
      const operation = this.#prepare(request);
      const variables = operation.coerce(request.variables);
      if (!selectsLiveField(operation, variables)) return { isLive: false };
      const plan = this.#planQuery(operation, variables);
      // A malformed value is refused now, and opens no stream.
      plan.statement?.arguments(variables);
      return { isLive: true, statement: plan.statement?.text };
    } catch (error) {
      return { errors: [toGraphQLError(error, this.view)] };
    }
  }

  #planQuery(operation: Operation, variables: Variables): QueryPlan {
    return this.#plans.get(operation.definition, variables, () => planQuery(operation, variables));
  }

  #planMutation(operation: Operation, variables: Variables): MutationPlan {
    const make = () => planMutation(operation, variables, "response", this.#steps);
    return this.#mutations.get(operation.definition, variables, make);
  }

  async #mutate(plan: MutationPlan, request: ApiRequest, variables: Variables): Promise<Answer> {
    const write = responseWriter(this.#responseLimit, { wrote: true });
    if (!plan.needsResolvers) return { data: await runMutation(plan, variables, request.db, write) };
    const result = await executeInTransaction(request.db, (db) => this.#executeStandard(request, variables, db));
    return this.#answer(result, write);
  }

  #liveQuery(request: ApiRequest): LiveQuery {
    const plan = this.planSubscription(request);
    if ("errors" in plan) throw plan.errors[0];
    const run = (signal: AbortSignal) => this.execute({ ...request, db: request.db.withOptions({ signal }) });
    return { key: Symbol(), statement: plan.statement, run };
  }

  #executeStandard({ document, operationName, context }: ApiRequest, variables: Variables, db: Executor) {
    const contextValue = createContext(this.dialect, { ...context, db }, variables);
    return execute({
      schema: this.schema,
      document,
      operationName,
      variableValues: variables,
      contextValue,
    });
  }

  #answer(result: ExecutionResult, write: WriteJson): Answer {
    const errors = result.errors?.map((error) => toGraphQLError(error, this.view));
    return { data: result.data === undefined ? undefined : write(result.data), errors };
  }

  #prepare({ document, operationName }: Omit<ApiRequest, "db">): Prepared {
    const definition = getOperationAST(document, operationName);
    if (!definition) {
      const reason = operationName ? `There is no operation named "${operationName}"` : "Say which operation to run";
      throw refusal("OPERATION_RESOLUTION_FAILURE", reason);
    }
    const known = this.#operations.get(definition);
    if (known) return known;
    if (!this.schema.getRootType(definition.operation)) {
      const extensions = { code: "GRAPHQL_VALIDATION_FAILED" };
      throw new GraphQLError(`The schema has no ${definition.operation} fields`, { nodes: definition, extensions });
    }
    const fragments = Object.fromEntries(
      document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
    );
    const { dialect, schema } = this;
    const prepared = { dialect, schema, definition, fragments, coerce: variableCoercer(schema, definition) };
    this.#operations.set(definition, prepared);
    return prepared;
  }
}
