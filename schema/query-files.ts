// The fields that come from `.edgeql` files: a query's parameters are the arguments, and its shape is the result.
import type { GraphQLFieldResolver, GraphQLOutputType } from "graphql";
import type { QueryDescription, ResultField, ResultType, TypeReference } from "../edgeql/catalog.js";
import type { Family, Field } from "./family.js";
import { Names } from "./names.js";
import { listOf, required, type Types, withCardinality } from "./types.js";
import { scalar, type ValueType } from "./values.js";

interface WrittenQuery extends QueryDescription {
  readonly text: string;
  readonly comment: string | undefined;
}

interface QueryArgument {
  /** In GraphQL. */
  readonly name: string;
  readonly parameter: string;
  readonly type: ValueType;
}

type Resolver = GraphQLFieldResolver<unknown, unknown>;

/** A query runs as it was written, apart from the operation's statement, so its fields have resolvers of their own. */
export interface QueryResolvers {
  root(query: WrittenQuery, args: readonly QueryArgument[], leaf: ValueType | undefined, types: Types): Resolver;
  /** `leaf` is the type of a value that is no shape. */
  element(key: string, leaf: ValueType | undefined, types: Types): Resolver;
}

/** `queries` go by the names of their fields. */
export function queryFiles(queries: ReadonlyMap<string, WrittenQuery>, resolvers: QueryResolvers): Family {
  const fields = (types: Types, writes: boolean) =>
    [...queries].flatMap(([name, query]) => (query.writes === writes ? rootField(name, query, types, resolvers) : []));
  return { name: "queryFiles", query: (types) => fields(types, false), mutation: (types) => fields(types, true) };
}

function rootField(name: string, query: WrittenQuery, types: Types, resolvers: QueryResolvers): Field {
  const parameters = [...new Names().claimAll(query.parameters, (parameter) => parameter.name)];
  const args = parameters.map(([{ name: parameter, type, optional }, name]) => {
    return { name, parameter, optional, type: valueTypeOf(type, types) };
  });
  const inputs = args.map(({ name, type, optional }) => {
    return [name, { type: optional ? types.inputValue(type) : required(types.inputValue(type)) }] as const;
  });

  function element(type: ResultType, path: readonly string[]): GraphQLOutputType {
    if (type.kind === "array") return listOf(element(type.element, path));
    if (type.kind !== "shape") return types.outputValue(valueTypeOf(type, types));
    const members = () =>
      [...new Names().claimAll(type.fields, (field) => field.name)].map(([field, name]) => member(field, name, path));
    return types.object(`Result:${path.join(".")}`, [name, "Result", ...path.slice(1)].join("_"), members);
  }

  function member(field: ResultField, name: string, path: readonly string[]): Field {
    const resolve = resolvers.element(field.name, leafOf(field.type, types), types);
    return { name, type: withCardinality(element(field.type, [...path, name]), field), resolve, meaning: undefined };
  }

  return {
    name,
    description: query.comment,
    args: Object.fromEntries(inputs),
    type: withCardinality(element(query.result, [name]), query.cardinality),
    resolve: resolvers.root(query, args, leafOf(query.result, types), types),
    meaning: undefined,
  };
}

function leafOf(type: ResultType, types: Types): ValueType | undefined {
  if (type.kind === "array") return leafOf(type.element, types);
  return type.kind === "shape" ? undefined : valueTypeOf(type, types);
}

/** What GraphQL has no type for is carried as JSON, and an enum of the standard library as a string. */
function valueTypeOf(type: ResultType, { role }: Types): ValueType {
  return role.valueType(referenceTo(type)) ?? scalar(type.kind === "scalar" ? "std::str" : "std::json");
}

function referenceTo(type: ResultType): TypeReference {
  switch (type.kind) {
    case "scalar":
      return type;
    case "shape":
      return { kind: "scalar", name: "std::json" };
    case "tuple":
      return { kind: "tuple", elements: type.elements.map(({ name, type }) => ({ name, type: referenceTo(type) })) };
    default:
      return { kind: type.kind, element: referenceTo(type.element) };
  }
}
