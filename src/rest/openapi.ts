// The OpenAPI 3.1 document of a list of routes.
import {
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from "graphql";
import type { Settings } from "../config/config.js";
import { type JsonSchema, JsonSchemas, objectSchema } from "./json-schema.js";
import { hasNoContent } from "./reply.js";
import { outlineOf, type Route, type Segment } from "./routes.js";
import { type Variable, variablesOf } from "./variables.js";

/** A dot keeps the name apart from every GraphQL type's. */
const ERROR_NAME = "gelway.Error";

const STRING = { type: "string" };
const ERROR: JsonSchema = {
  type: "object",
  properties: {
    message: STRING,
    extensions: { type: "object", properties: { code: STRING, type: STRING, field: STRING }, required: ["code"] },
  },
  required: ["message", "extensions"],
};

/** With a `default` among them, generated clients could not tell a success by its status. */
const FAILURES = {
  400: "Bad input, or a broken constraint",
  401: "Credentials are missing or bad",
  403: "The caller has no right to this",
  404: "Nothing was found",
  429: "Too many requests",
  500: "An unexpected failure",
  503: "The database is not available",
};

export function describeRoutes(routes: readonly Route[], schema: GraphQLSchema, { auth, bigNumbers }: Settings) {
  const schemas = new JsonSchemas(schema, bigNumbers);
  const paths: Record<string, Record<string, unknown>> = {};
  for (const route of routes) {
    // OpenAPI wants one spelling of a path, whatever the names of its variables under each method.
    const { segments } = routes.find((other) => outlineOf(other) === outlineOf(route)) ?? route;
    const path = `/${segments.map(({ kind, text }) => (kind === "literal" ? text : `{${text}}`)).join("/")}`;
    const turn = routes.filter(({ operation }) => operation === route.operation).indexOf(route);
    paths[path] = {
      ...paths[path],
      [route.method.toLowerCase()]: {
        operationId: turn === 0 ? route.operation.name : `${route.operation.name}-${turn + 1}`,
        ...describeInput(route, segments, variablesOf(route.operation, schema), schemas),
        responses: describeResponses(route, schemas),
      },
    };
  }
  const securitySchemes = {
    ...(auth.jwt && { bearer: { type: "http", scheme: "bearer", bearerFormat: "JWT" } }),
    ...(auth.basic.length > 0 && { basic: { type: "http", scheme: "basic" } }),
  };
  return {
    openapi: "3.1.0",
    info: { title: "gelway routes", version: "1" },
    // Relative to this document, so that it holds wherever the gateway is mounted.
    servers: [{ url: "." }],
    security: [{}, ...Object.keys(securitySchemes).map((name) => ({ [name]: [] }))],
    paths,
    components: { schemas: { ...Object.fromEntries(schemas.components), [ERROR_NAME]: ERROR }, securitySchemes },
  };
}

function describeInput(
  route: Route,
  spelling: readonly Segment[],
  variables: readonly Variable[],
  schemas: JsonSchemas,
) {
  const parameters: object[] = [];
  const properties = [];
  for (const { name, type, hasDefault } of variables) {
    const required = isNonNullType(type) && !hasDefault;
    const segment = spelling[route.segments.findIndex(({ kind, text }) => kind !== "literal" && text === name)];
    if (segment) {
      parameters.push({ name: segment.text, in: "path", required: true, schema: schemas.presentInput(type) });
    } else if (route.method === "GET" || route.method === "DELETE") {
      const named = getNamedType(type);
      const isJson = (isInputObjectType(named) || named.name === "JSON") && !isListType(getNullableType(type));
      const schema = schemas.presentInput(type);
      parameters.push({ name, in: "query", required, ...(isJson ? jsonContent(schema) : { schema }) });
    } else {
      properties.push({ name, required, schema: schemas.input(type) });
    }
  }
  const body = jsonContent({ ...objectSchema(properties), additionalProperties: false });
  const required = properties.some((property) => property.required);
  return { parameters, ...(properties.length > 0 && { requestBody: { required, ...body } }) };
}

function describeResponses(route: Route, schemas: JsonSchemas) {
  const failure = jsonContent({ $ref: `#/components/schemas/${ERROR_NAME}` });
  const success = hasNoContent(route) ? {} : jsonContent(schemas.result(route.operation, route.single));
  return {
    [route.status]: { description: "Success", ...success },
    ...Object.fromEntries(
      Object.entries(FAILURES).map(([status, description]) => [status, { description, ...failure }]),
    ),
  };
}

function jsonContent(schema: JsonSchema) {
  return { content: { "application/json": { schema } } };
}
