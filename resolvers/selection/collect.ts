// Finds the fields that a selection asks of one object type.
// https://spec.graphql.org/October2021/#sec-Field-Collection
import {
  type FieldNode,
  GraphQLBoolean,
  type GraphQLObjectType,
  isAbstractType,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";
import { badInput } from "../errors.js";
import { Input } from "../input/input.js";
import type { Translation } from "../translation.js";

/** The fields that share a response key. */
export interface Collected {
  readonly key: string;
  readonly name: string;
  readonly nodes: [FieldNode, ...FieldNode[]];
  /** The type condition of the fragment that holds the first. */
  readonly fragmentType: string | undefined;
}

export interface Collection {
  readonly fields: readonly Collected[];
  /** Whether another type would give the same fields. */
  suits(type: GraphQLObjectType): boolean;
}

/** Fields, or an operation. */
export type Parents = readonly { readonly selectionSet?: SelectionSetNode | undefined }[];

export function collectFields(translation: Translation, type: GraphQLObjectType, parents: Parents): Collection {
  const { schema, fragments } = translation.operation;
  const fields = new Map<string, Collected>();
  const spread = new Set<string>();
  const conditions = new Map<string, boolean>();
  const applies = (condition: string, object: GraphQLObjectType) => {
    const named = schema.getType(condition);
    return named === object || (isAbstractType(named) && schema.isSubType(named, object));
  };

  const visit = (selections: readonly SelectionNode[], fragmentType: string | undefined) => {
    for (const node of selections) {
      if (!isIncluded(node, translation)) continue;
      if (node.kind === Kind.FIELD) {
        const key = (node.alias ?? node.name).value;
        const known = fields.get(key);
        if (known) known.nodes.push(node);
        else fields.set(key, { key, name: node.name.value, nodes: [node], fragmentType });
        continue;
      }
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        if (spread.has(node.name.value)) continue;
        spread.add(node.name.value);
      }
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
      const condition = fragment?.typeCondition?.name.value;
      if (condition) conditions.set(condition, applies(condition, type));
      if (fragment && (!condition || conditions.get(condition))) {
        visit(fragment.selectionSet.selections, condition ?? fragmentType);
      }
    }
  };

  for (const parent of parents) visit(parent.selectionSet?.selections ?? [], undefined);
  return {
    fields: [...fields.values()],
    suits: (other) => [...conditions].every(([condition, verdict]) => applies(condition, other) === verdict),
  };
}

function isIncluded({ directives = [] }: SelectionNode, { probe }: Translation): boolean {
  return directives.every(({ name: { value: name }, arguments: args }) => {
    if (name !== "skip" && name !== "include") return true;
    const condition = Input.written(probe, { type: GraphQLBoolean }, "if", args?.[0]?.value).choice;
    if (condition === undefined) throw badInput(`The argument "if" of @${name} must not be null`);
    return condition === (name === "include");
  });
}
