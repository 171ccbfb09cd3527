// An `.edgeql` file is a stored operation too: its field, with every argument and the whole of its shape.
import { type GraphQLOutputType, type GraphQLSchema, getNamedType, isObjectType, parse } from "graphql";
import { type StoredOperation, separate } from "./operations.js";

export function wholeFieldOperations(names: readonly string[], schema: GraphQLSchema): StoredOperation[] {
  return names.flatMap((name) => {
    const written = schema.getMutationType()?.getFields()[name];
    const field = written ?? schema.getQueryType()?.getFields()[name];
    if (!field) return [];
    const listed = (items: readonly string[]) => (items.length > 0 ? `(${items.join(", ")})` : "");
    const variables = listed(field.args.map((argument) => `$${argument.name}: ${argument.type}`));
    const values = listed(field.args.map((argument) => `${argument.name}: $${argument.name}`));
    const text = `${written ? "mutation" : "query"} ${name}${variables} { ${name}${values} ${selectionOf(field.type)} }`;
    return separate(parse(text, { noLocation: true }).definitions);
  });
}

/** A query's shape is a tree, so this ends. */
function selectionOf(type: GraphQLOutputType): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return "";
  return `{ ${Object.values(named.getFields())
    .map((field) => `${field.name} ${selectionOf(field.type)}`)
    .join(" ")} }`;
}
