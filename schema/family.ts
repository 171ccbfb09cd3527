// How a family of fields joins the schema. Its translation is the module of the same name under `resolvers/`.
import type { GraphQLFieldConfig, GraphQLInputFieldConfig } from "graphql";
import type { Annotated } from "../edgeql/catalog.js";
import type { Names } from "./names.js";
import type { Types } from "./types.js";
import type { ObjectView } from "./view.js";

export interface Family {
  /** By which the configuration switches it off. */
  readonly name: string;
  /** Fields of `Query`. */
  query?(types: Types): Iterable<Field>;
  /** Fields of `Mutation`. */
  mutation?(types: Types): Iterable<Field>;
  /** Fields of a view's object type or interface. */
  fields?(view: ObjectView, types: Types): Iterable<Field>;
}

interface Generated {
  /** The name that it would like. If an earlier field has that, it gets a further `_`. */
  readonly name: string;
  /** An instance of one of the family's classes, which tells the translator what it stands for, if it needs telling. */
  readonly meaning: object | undefined;
}

export interface Field extends Generated, GraphQLFieldConfig<unknown, unknown> {}
export interface InputField extends Generated, GraphQLInputFieldConfig {}

/** Fields as graphql-js takes them. */
export function fieldMap<Each extends Generated>(fields: Iterable<Each>, names: Names) {
  const map: Record<string, Each & { readonly extensions: { readonly gelway: Generated["meaning"] } }> =
    Object.create(null);
  for (const field of fields) {
    const { name, meaning }: Generated = field;
    map[names.claim(name)] = { ...field, extensions: { gelway: meaning } };
  }
  return map;
}

/** Nothing, for a field that a user added. */
export function meaningOf(field: { readonly extensions: Readonly<Record<string, unknown>> }): object | undefined {
  const meaning = field.extensions.gelway;
  return typeof meaning === "object" && meaning !== null ? meaning : undefined;
}

export function documentation({ annotations }: Annotated): { description?: string; deprecationReason?: string } {
  const parts = [annotations["std::title"], annotations["std::description"]].filter((part) => part);
  return { description: parts.join("\n\n") || undefined, deprecationReason: annotations["std::deprecated"] };
}
