// One role's API: its schema, and the execution of operations on it.
import {
  type DocumentNode,
  execute,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import type { Database } from "../database/database.js";
import { buildSchema, type SchemaOptions } from "../schema/build.js";
import { stringifyJson } from "../schema/json.js";
import type { RoleView } from "../schema/view.js";
import { createContext } from "./context.js";
import { toGraphQLError } from "./errors.js";
import { badInput, type Variables } from "./input.js";
import { PlanCache, planQuery, type QueryPlan, responseOf } from "./plan.js";
import { attachResolvers } from "./standard.js";
import type { Dialect, Operation } from "./translation.js";
import { TRANSLATORS } from "./translators.js";
import { type RawVariables, variableCoercer } from "./variables.js";

export interface ApiOptions extends SchemaOptions {
  /** Adds users' own types and resolvers. It must keep the `extensions` of generated fields. */
  readonly extend?: (schema: GraphQLSchema) => GraphQLSchema;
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

interface Prepared extends Operation {
  coerce(variables: RawVariables): Variables;
}

export class Api {
  readonly schema: GraphQLSchema;
  readonly view: RoleView;
  readonly warnings: readonly string[];
  readonly dialect: Dialect;
  readonly #operations = new WeakMap<OperationDefinitionNode, Prepared>();
  readonly #plans = new PlanCache<QueryPlan>();

  constructor(options: ApiOptions) {
    const { schema, types, warnings } = buildSchema(options);
    const pointerNames = new Set(options.catalog.objectTypes.flatMap((type) => type.pointers.map(({ name }) => name)));
    this.dialect = { types, translators: new Map(TRANSLATORS), pointerNames };
    attachResolvers(schema, this.dialect);
    this.schema = options.extend?.(schema) ?? schema;
    this.view = types.role;
    this.warnings = warnings;
  }

  /** It never rejects. */
  async execute(request: ApiRequest): Promise<Answer> {
    let data: string | undefined;
    try {
      const operation = this.#prepare(request);
      const variables = operation.coerce(request.variables);
      const plan = this.#plans.get(operation.definition, variables, () => planQuery(operation, variables));
      if (!plan.statement) return await this.#executeStandard(request, variables);
      const running = plan.statement.run(request.db, variables);
      data = "null";
      return { data: responseOf(plan, await running, variables) };
    } catch (error) {
      return { data, errors: [toGraphQLError(error, this.view)] };
    }
  }

  async #executeStandard({ document, operationName, db, context }: ApiRequest, variables: Variables): Promise<Answer> {
    const contextValue = createContext(this.dialect, { ...context, db }, variables);
    const result = await execute({
      schema: this.schema,
      document,
      operationName,
      variableValues: variables,
      contextValue,
    });
    const errors = result.errors?.map((error) => toGraphQLError(error, this.view));
    return { data: result.data === undefined ? undefined : stringifyJson(result.data), errors };
  }

  #prepare({ document, operationName }: ApiRequest): Prepared {
    const definition = getOperationAST(document, operationName);
    if (!definition) {
      const reason = operationName ? `There is no operation named "${operationName}"` : "Say which operation to run";
      throw badInput(reason, "OPERATION_RESOLUTION_FAILURE");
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
