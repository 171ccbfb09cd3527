// GraphQL's input types and selections as JSON Schema.
import {
  type FieldNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLLeafType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNullableType,
  isCompositeType,
  isEnumType,
  isLeafType,
  isListType,
  isNonNullType,
  isRequiredInputField,
  isTypeSubTypeOf,
  isUnionType,
  Kind,
  type SelectionSetNode,
  TypeNameMetaFieldDef,
} from "graphql";
import type { Settings } from "../config/config.js";
import type { StoredOperation } from "../stored/operations.js";

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly [keyword: string]: unknown;
}

export interface Property {
  readonly name: string;
  readonly schema: JsonSchema;
  readonly required: boolean;
}

export function objectSchema(properties: readonly Property[]): JsonSchema {
  return {
    type: "object",
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    required: properties.filter(({ required }) => required).map(({ name }) => name),
  };
}

const SCALARS = new Map<string, JsonSchema>([
  ["String", { type: "string" }],
  ["ID", { type: "string" }],
  ["Boolean", { type: "boolean" }],
  ["Int", { type: "integer", format: "int32" }],
  ["Float", { type: "number" }],
  ["Int64", { type: "integer", format: "int64" }],
  ["Bigint", { type: "integer" }],
  ["Decimal", { type: "number" }],
  ["Bytes", { type: "string", contentEncoding: "base64" }],
]);

interface Selected {
  readonly field: GraphQLField<unknown, unknown>;
  readonly nodes: FieldNode[];
  always: boolean;
}

export class JsonSchemas {
  /** The input objects met so far. They go by reference, since a filter holds itself. */
  readonly components = new Map<string, JsonSchema>();

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly bigNumbers: Settings["bigNumbers"],
  ) {}

  input(type: GraphQLInputType): JsonSchema {
    return isNonNullType(type) ? this.presentInput(type) : orNull(this.presentInput(type));
  }

  presentInput(declared: GraphQLInputType): JsonSchema {
    const type = getNullableType(declared);
    if (isListType(type)) return { type: "array", items: this.input(type.ofType) };
    if (isLeafType(type)) return this.#leaf(type);
    if (!this.components.has(type.name)) {
      this.components.set(type.name, {});
      const properties = Object.values(type.getFields()).map((field) => ({
        name: field.name,
        schema: { ...this.input(field.type), description: field.description ?? undefined },
        required: isRequiredInputField(field),
      }));
      this.components.set(type.name, { ...objectSchema(properties), additionalProperties: false });
    }
    return { $ref: `#/components/schemas/${type.name}` };
  }

  /** The value of the operation's one root field, or with `single` an element of it. Null is never sent. */
  result(operation: StoredOperation, single: boolean): JsonSchema {
    const root = this.schema.getRootType(operation.definition.operation);
    const [selected] = root ? this.#collect(root, [operation.definition.selectionSet], operation).values() : [];
    if (!selected) return {};
    const type = getNullableType(selected.field.type);
    return this.#presentOutput(single && isListType(type) ? type.ofType : type, selected.nodes, operation);
  }

  #output(type: GraphQLOutputType, nodes: readonly FieldNode[], operation: StoredOperation): JsonSchema {
    const present = this.#presentOutput(type, nodes, operation);
    return isNonNullType(type) ? present : orNull(present);
  }

  #presentOutput(declared: GraphQLOutputType, nodes: readonly FieldNode[], operation: StoredOperation): JsonSchema {
    const type = getNullableType(declared);
    if (isListType(type)) return { type: "array", items: this.#output(type.ofType, nodes, operation) };
    if (isLeafType(type)) return this.#leaf(type);
    const selectionSets = nodes.flatMap((node) => node.selectionSet ?? []);
    return objectSchema(
      [...this.#collect(type, selectionSets, operation)].map(([name, { field, nodes: inner, always }]) => ({
        name,
        schema: { ...this.#output(field.type, inner, operation), description: field.description ?? undefined },
        required: always,
      })),
    );
  }

  /** A field under a directive, or in a fragment on a subtype, is not always there. */
  #collect(type: GraphQLCompositeType, selectionSets: readonly SelectionSetNode[], { fragments }: StoredOperation) {
    const selected = new Map<string, Selected>();
    const walk = (parent: GraphQLCompositeType, { selections }: SelectionSetNode, outerAlways: boolean) => {
      for (const node of selections) {
        const always = outerAlways && !node.directives?.length;
        if (node.kind === Kind.FIELD) {
          const key = (node.alias ?? node.name).value;
          const field = (isUnionType(parent) ? undefined : parent.getFields()[node.name.value]) ?? TypeNameMetaFieldDef;
          const entry = selected.get(key) ?? { field, nodes: [], always };
          entry.nodes.push(node);
          entry.always ||= always;
          selected.set(key, entry);
          continue;
        }
        const fragment =
          node.kind === Kind.INLINE_FRAGMENT ? node : fragments.find(({ name }) => name.value === node.name.value);
        const condition = this.schema.getType(fragment?.typeCondition?.name.value ?? parent.name);
        if (!fragment || !isCompositeType(condition)) continue;
        walk(condition, fragment.selectionSet, always && isTypeSubTypeOf(this.schema, type, condition));
      }
    };
    for (const selectionSet of selectionSets) walk(type, selectionSet, true);
    return selected;
  }

  #leaf(type: GraphQLLeafType): JsonSchema {
    if (isEnumType(type)) return { type: "string", enum: type.getValues().map(({ name }) => name) };
    if (this.bigNumbers === "string" && ["Int64", "Bigint", "Decimal"].includes(type.name)) return { type: "string" };
    return SCALARS.get(type.name) ?? {};
  }
}

function orNull(schema: JsonSchema): JsonSchema {
  if ("$ref" in schema || "enum" in schema) return { anyOf: [schema, { type: "null" }] };
  return typeof schema.type === "string" ? { ...schema, type: [schema.type, "null"] } : schema;
}
