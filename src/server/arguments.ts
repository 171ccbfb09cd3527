// The JSON that `admin` sends for a global or for a parameter of EdgeQL, as the database takes it.
import { InvalidArgumentError } from "gel";
import { GraphQLError } from "graphql";
import type { ResultType, TypeReference } from "../../edgeql/catalog.js";
import { databaseArgument } from "../../resolvers/input/arguments.js";
import type { Json } from "../../schema/json.js";
import type { Call } from "./admission.js";

/** A malformed value is refused in the same class as by the database, which also judges the types that GraphQL lacks. */
export function argumentOf({ role }: Call, declared: ResultType | TypeReference, value: Json, path: string): unknown {
  const type = holdsNoShape(declared) ? role.api.view.valueType(declared) : undefined;
  try {
    return type ? databaseArgument(type, value, path) : value;
  } catch (error) {
    throw error instanceof GraphQLError ? new InvalidArgumentError(error.message) : error;
  }
}

function holdsNoShape(type: ResultType | TypeReference): type is TypeReference {
  if (type.kind === "tuple") return type.elements.every((element) => holdsNoShape(element.type));
  return "element" in type ? holdsNoShape(type.element) : type.kind !== "shape";
}
