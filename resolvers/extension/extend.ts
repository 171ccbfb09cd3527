// Adds users' own types, fields and resolvers to a role's schema.
import { mergeResolvers } from "@graphql-tools/merge";
import { addResolversToSchema } from "@graphql-tools/schema";
import type { IResolvers } from "@graphql-tools/utils";
import {
  type DocumentNode,
  extendSchema,
  GraphQLError,
  type GraphQLNamedType,
  GraphQLSchema,
  isInterfaceType,
  isObjectType,
  isTypeDefinitionNode,
  validateSchema,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import type { Types } from "../../schema/types.js";
import { CARRIERS } from "../../schema/values.js";
import type { Dialect } from "../translation.js";
import { definitionsFor, namesIn } from "./definitions.js";
import { fetchReturnedObjects } from "./objects.js";

interface Extension {
  readonly document: DocumentNode;
  readonly resolvers: IResolvers | readonly IResolvers[];
}

/** `granted` lists a role's fields as `Type.field`. Without it the role is `admin`, whose schema shows any mistake. */
export function extended(
  generated: GraphQLSchema,
  dialect: Dialect,
  extension: Extension,
  granted?: readonly string[],
): GraphQLSchema {
  const { types } = dialect;
  const resolvers = mergeResolvers([extension.resolvers].flat());
  refuseOverrides(resolvers, generated);
  const base = withValueTypes(generated, extension.document, types);
  const schema = addResolversToSchema({
    schema: extendSchema(base, definitionsFor(extension.document, base, types, granted)),
    resolvers,
    inheritResolversFromInterfaces: true,
    resolverValidationOptions: { requireResolversToMatchSchema: granted ? "ignore" : "error" },
  });
  const [fault] = validateSchema(schema);
  if (fault) throw fault;
  fetchReturnedObjects(schema, dialect);
  return schema;
}

/** A generated field is answered by the database, so a resolver on it would run for some operations and not others. */
function refuseOverrides(resolvers: IResolvers, generated: GraphQLSchema): void {
  for (const [name, fields] of Object.entries(resolvers)) {
    const type = generated.getType(name);
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    const taken = Object.values(type.getFields()).find(
      (field) => meaningOf(field) && Object.hasOwn(fields, field.name),
    );
    if (taken)
      throw new GraphQLError(`${name}.${taken.name} is generated and takes no resolver: add a field of your own`);
  }
}

/** A schema has only the scalars and enums that its generated fields use. The definitions may name any. */
function withValueTypes(schema: GraphQLSchema, document: DocumentNode, types: Types): GraphQLSchema {
  const defined = new Set(document.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value));
  const wanted = new Set(namesIn(document).filter((name) => !schema.getType(name) && !defined.has(name)));
  const added: GraphQLNamedType[] = Object.values(CARRIERS).flatMap((name) =>
    wanted.has(name) ? [types.carrier(name)] : [],
  );
  for (const { name } of types.role.catalog.scalarTypes) {
    const type = types.role.valueType({ kind: "scalar", name });
    if (type?.kind === "enum" && wanted.has(type.name)) added.push(types.leaf(type));
  }
  const config = schema.toConfig();
  return new GraphQLSchema({ ...config, assumeValid: false, types: [...new Set([...config.types, ...added])] });
}
