// Translates the fields of one object, and puts their values together again when a row comes back.
import { GraphQLError, type GraphQLObjectType, getNamedType, isObjectType } from "graphql";
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { meaningOf } from "../../schema/family.js";
import { setKey } from "../../schema/json.js";
import { argumentsOf } from "../input/input.js";
import { COSTS, type FieldCall, type Translate, type Translation } from "../translation.js";
import { type Collected, collectFields, type Parents } from "./collect.js";
import type { Output, Read, Shape } from "./shape.js";
import { createSource } from "./source.js";

interface FieldPlace {
  readonly translation: Translation;
  readonly owner: Pick<GraphQLObjectType, "name" | "getFields">;
  readonly shape: Shape;
  readonly subject?: Expression;
  /** In place of the translator that is registered for the field's meaning. */
  readonly translate?: Translate;
}

/** Gives nothing for a field that is not generated. */
export function translateField(
  { name, nodes }: Pick<Collected, "name" | "nodes">,
  place: FieldPlace,
): Output | undefined {
  const { translation, owner, shape, subject = ql.subject } = place;
  translation.spend(COSTS.field);
  if (name === "__typename") return { expression: ql.literal(owner.name) };
  const definition = owner.getFields()[name];
  const meaning = definition && meaningOf(definition);
  if (!definition || !meaning) {
    translation.needsResolvers = true;
    return undefined;
  }
  const args = argumentsOf(translation.probe, definition, nodes[0].arguments ?? []);
  const translate = place.translate ?? translation.operation.dialect.translators.get(meaning.constructor);
  if (!translate) throw new Error(`${owner.name}.${name} has no translator`);
  try {
    return translate(meaning, { translation, definition, nodes, args, subject, shape });
  } catch (error) {
    if (!(error instanceof GraphQLError) || error.nodes) throw error;
    throw new GraphQLError(error.message, { nodes, extensions: error.extensions });
  }
}

/** Adds the selection of an object that is not stored, such as the root or a connection, to a shape. */
export function assembleInto(place: FieldPlace & { readonly owner: GraphQLObjectType }, parents: Parents): Read {
  const members = collectFields(place.translation, place.owner, parents).fields.map((field) => {
    const output = translateField(field, place);
    return { field, read: output && place.shape.add(field.key, output) };
  });
  return assemble(members, place.translation.product === "sources" ? () => ({}) : undefined);
}

/** `assembleInto` for the type that a field gives. */
export function assembleField(field: FieldCall, shape: Shape, translate: Translate): Read {
  const owner = getNamedType(field.definition.type);
  if (!isObjectType(owner)) throw new Error(`${field.definition.name} does not give an object type`);
  return assembleInto({ translation: field.translation, owner, shape, translate }, field.nodes);
}

export interface Member {
  readonly field: Collected;
  /** Absent for a field that is not generated. */
  readonly read: Read | undefined;
}

/** With `visible`, the objects are sources for standard execution. */
export function assemble(members: readonly Member[], visible: Read<Record<string, unknown>> | undefined): Read {
  const own = members.flatMap(({ field, read }) => (read ? [{ key: field.key, node: field.nodes[0], read }] : []));
  if (visible) {
    return (row, variables) =>
      createSource(visible(row, variables), new Map(own.map(({ node, read }) => [node, read(row, variables)])));
  }
  return (row, variables) => {
    const object: Record<string, unknown> = {};
    for (const { key, read } of own) setKey(object, key, read(row, variables));
    return object;
  };
}
