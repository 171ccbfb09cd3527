// Asks Gel's `schema` module for everything that the catalog needs, in one statement and so from one snapshot.
import { z } from "zod";

/** Every change of schema adds a migration, bare DDL too. */
const VERSION = `array_join(array_agg((
  select schema::Migration filter not exists .<parents[is schema::Migration] order by .name
).name), ",")`;

const ANNOTATIONS = "annotations: { name, text := @value }";
const ANCESTORS = "ancestors: { name } order by @index";
const EXCLUSIVES = `constraints: { subjectexpr, delegated, partial := exists .except_expr }
  filter .name = "std::exclusive"`;
const POINTER = `name, expr, required, readonly, cardinality, type := .target.id, hasDefault := exists .default,
  ${ANNOTATIONS}`;

export const VERSION_QUERY = `select ${VERSION}`;

export const REFLECTION_QUERY = `
with module schema
select {
  version := ${VERSION},
  objectTypes := (
    select ObjectType {
      id, name, abstract, builtin, from_alias, ${ANCESTORS}, ${ANNOTATIONS}, ${EXCLUSIVES},
      union_of: { id },
      intersection_of: { id },
      hasAccessPolicies := exists .access_policies,
      indexes: { expr } filter .name in { "std::fts::index", "fts::index" },
    }
  ),
  pointers := (
    select Pointer {
      ${POINTER}, ${EXCLUSIVES}, id,
      owner := .source.id,
      hasRewrites := exists .rewrites,
    }
    filter exists .source and .name != "__type__" and not (.source is Link and .name in { "source", "target" })
      and (not .builtin or .source.name in { "std::BaseObject", "std::Object" } or .source.name like "ext::auth::%")
  ),
  scalarTypes := (select ScalarType { id, name, builtin, from_alias, enum_values, ${ANCESTORS}, ${ANNOTATIONS} }),
  arrays := (select Array { id, element := .element_type.id }),
  ranges := (select Range { id, element := .element_type.id }),
  multiranges := (select MultiRange { id, element := .element_type.id }),
  tuples := (select Tuple { id, named, element_types: { name, element := .type.id } order by @index }),
  aliases := (select Alias { name, ${ANNOTATIONS} }),
  globals := (
    select \`Global\` {
      name, expr, required, cardinality, type := .target.id, hasDefault := exists .default, ${ANNOTATIONS}
    } filter not .builtin
  ),
  functions := (
    select Function {
      name, volatility, return_typemod, result := .return_type.id, ${ANNOTATIONS},
      params: { name, kind, typemod, element := .type.id, hasDefault := exists .default } order by .num,
    } filter not .builtin
  ),
}`;

const text = z.string();
const flag = z.boolean().nullable().transform(Boolean);
const annotations = z.array(z.object({ name: text, text }));
const ancestors = z.array(z.object({ name: text })).transform((types) => types.map((type) => type.name));
const ids = z.array(z.object({ id: text })).transform((types) => types.map((type) => type.id));
const constraints = z.array(z.object({ subjectexpr: text.nullable(), delegated: flag, partial: flag }));
const typeModifier = z.enum(["SetOfType", "OptionalType", "SingletonType"]);
const collections = z.array(z.object({ id: text, element: text }));
const slot = {
  name: text,
  expr: text.nullable(),
  required: flag,
  cardinality: z.enum(["One", "Many"]).nullable(),
  type: text.nullable(),
  hasDefault: flag,
  annotations,
};
const type = { id: text, name: text, builtin: flag, from_alias: flag, ancestors, annotations };

const reflection = z.object({
  version: text,
  objectTypes: z.array(
    z.object({
      ...type,
      abstract: flag,
      constraints,
      union_of: ids,
      intersection_of: ids,
      hasAccessPolicies: flag,
      indexes: z.array(z.object({ expr: text })),
    }),
  ),
  pointers: z.array(z.object({ ...slot, id: text, owner: text, readonly: flag, hasRewrites: flag, constraints })),
  scalarTypes: z.array(z.object({ ...type, enum_values: z.array(text).nullable() })),
  arrays: collections,
  ranges: collections,
  multiranges: collections,
  tuples: z.array(z.object({ id: text, named: flag, element_types: z.array(z.object({ name: text, element: text })) })),
  aliases: z.array(z.object({ name: text, annotations })),
  globals: z.array(z.object(slot)),
  functions: z.array(
    z.object({
      name: text,
      volatility: text.nullable(),
      return_typemod: typeModifier,
      result: text,
      annotations,
      params: z.array(
        z.object({
          name: text,
          kind: z.enum(["VariadicParam", "NamedOnlyParam", "PositionalParam"]),
          typemod: typeModifier,
          element: text,
          hasDefault: flag,
        }),
      ),
    }),
  ),
});

export type Reflection = z.infer<typeof reflection>;
export type ReflectedObjectType = Reflection["objectTypes"][number];
export type ReflectedScalarType = Reflection["scalarTypes"][number];
export type ReflectedPointer = Reflection["pointers"][number];

export function parseVersion(reply: string): string {
  return z.tuple([text]).parse(JSON.parse(reply))[0];
}

export function parseReflection(reply: string): Reflection {
  return z.tuple([reflection]).parse(JSON.parse(reply))[0];
}
