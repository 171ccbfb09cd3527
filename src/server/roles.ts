// Each role's API, checked against the schema so that a mistake stops the start.
import { GelError } from "gel";
import { GraphQLError, type GraphQLSchema, isInterfaceType, isObjectType, validate } from "graphql";
import type { Database } from "../../database/database.js";
import { isUnavailable } from "../../database/errors.js";
import { didYouMean, faultOf } from "../../edgeql/errors.js";
import { Api } from "../../resolvers/api.js";
import { validationRules } from "../../resolvers/input/validation.js";
import { ruleProbes } from "../../resolvers/rule-probes.js";
import { GrantError } from "../../schema/grants.js";
import { ADMIN } from "../auth/caller.js";
import { grantsAnything, type RoleSettings, resolveRoles } from "../auth/roles.js";
import type { Limits, Settings } from "../config/config.js";
import { ConfigError } from "../config/mistake.js";
import { faultyOperation, type StoredOperation } from "../stored/operations.js";
import { QueryFields } from "../stored/query-fields.js";
import { readExtension } from "./extension.js";
import { parseWithin } from "./guards/document.js";

export class Role {
  readonly schema: GraphQLSchema;
  readonly #verdicts = new WeakMap<StoredOperation, boolean>();

  constructor(
    readonly name: string,
    readonly api: Api,
    readonly storedOnly: boolean,
  ) {
    this.schema = api.schema;
  }

  /** Whether its schema has all that the operation asks for. */
  mayRun(operation: StoredOperation): boolean {
    const verdict = this.#verdicts.get(operation) ?? faultsOf(operation, this.schema).length === 0;
    this.#verdicts.set(operation, verdict);
    return verdict;
  }
}

export interface Roles {
  readonly admin: Role;
  /** With `admin` and `anonymous`. */
  readonly roles: ReadonlyMap<string, Role>;
  /** Whether any role but `admin` has a right. */
  readonly grantsAnything: boolean;
  /** The names of the root fields that come from `.edgeql` files. */
  readonly queryFields: readonly string[];
}

/** What schema files can answer with no database. */
export type Reflection = Pick<Database, "catalog" | "describe">;

export async function buildRoles(
  reflection: Reflection,
  settings: Settings,
  operations: string | undefined,
  warn: (message: string) => void,
): Promise<Roles> {
  const shared = {
    catalog: await reflection.catalog(),
    bigNumbers: settings.bigNumbers,
    without: settings.without,
    fieldLimit: settings.limits.fields,
    responseLimit: settings.limits.responseBytes,
  };
  const queries = await QueryFields.read(operations, reflection);
  const extension = await readExtension(settings);
  const admin = new Role(ADMIN, new Api({ ...shared, added: [queries.family()], extend: extension() }), false);
  queries.checkNames(admin.schema);
  for (const warning of admin.api.warnings) warn(warning);
  const roles = new Map([[ADMIN, admin]]);
  const configured = resolveRoles(settings.auth);
  for (const [name, role] of configured) {
    try {
      checkFields(role, admin.schema);
      const api = new Api({ ...shared, role, added: [queries.family(role.fields)], extend: extension(role.fields) });
      await checkRules(api, reflection);
      roles.set(name, new Role(name, api, role.storedOnly));
    } catch (error) {
      if (!(error instanceof GrantError)) throw error;
      const hint = error.unknown === undefined ? undefined : didYouMean(error.unknown, error.candidates);
      throw new ConfigError({ path: ["auth", "roles", name, ...error.path], problem: error.message, hint });
    }
  }
  return { admin, roles, grantsAnything: [...configured.values()].some(grantsAnything), queryFields: queries.names };
}

function checkFields({ fields }: RoleSettings, whole: GraphQLSchema): void {
  for (const coordinate of fields) {
    const type = whole.getType(coordinate.split(".", 1).join(""));
    const known =
      isObjectType(type) || isInterfaceType(type)
        ? Object.keys(type.getFields()).map((name) => `${type.name}.${name}`)
        : [];
    if (known.includes(coordinate)) continue;
    throw new GrantError(`there is no field ${coordinate}; write it as Type.field`, ["fields"], coordinate, known);
  }
}

async function checkRules(api: Api, reflection: Reflection): Promise<void> {
  for (const { path, text } of ruleProbes(api.view)) {
    await reflection.describe(text).catch((error) => {
      if (!(error instanceof GelError) || isUnavailable(error)) throw error;
      const { reason = error.message, hint } = faultOf(error) ?? {};
      throw new GrantError(hint ? `${reason}\nHint: ${hint}` : reason, path);
    });
  }
}

export function checkOperations(operations: readonly StoredOperation[], admin: Role, limits: Limits): void {
  for (const operation of operations) {
    const faults = faultsOf(operation, admin.schema);
    if (faults.length > 0) throw faultyOperation(...faults);
    try {
      parseWithin(operation.text, limits);
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      throw faultyOperation(new GraphQLError(error.message, { nodes: operation.definition }));
    }
  }
}

function faultsOf({ document, definition }: StoredOperation, schema: GraphQLSchema): readonly GraphQLError[] {
  // Validation passes over an operation whose root type is missing.
  if (schema.getRootType(definition.operation)) return validate(schema, document, validationRules);
  return [new GraphQLError(`The schema has no ${definition.operation} fields.`, { nodes: definition })];
}
