// The part of a user's type definitions that one role gets, in the form that `extendSchema` takes.
import {
  type ASTNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldDefinitionNode,
  GraphQLError,
  type GraphQLSchema,
  isInterfaceType,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  type NameNode,
  OperationTypeNode,
  visit,
} from "graphql";
import { GrantError } from "../../schema/grants.js";
import type { Types } from "../../schema/types.js";

const ROOTS: ReadonlyMap<string, OperationTypeNode> = new Map([
  ["Query", OperationTypeNode.QUERY],
  ["Mutation", OperationTypeNode.MUTATION],
  ["Subscription", OperationTypeNode.SUBSCRIPTION],
]);

/** `granted` lists fields as `Type.field`. Without it the role is `admin`. */
export function definitionsFor(
  document: DocumentNode,
  schema: GraphQLSchema,
  types: Types,
  granted: readonly string[] | undefined,
): DocumentNode {
  const { whole } = types.role;
  const isGenerated = (name: string) =>
    ROOTS.has(name) || whole.types.has(name) || whole.types.has(name.replace(/_Type$/, ""));
  const defined = document.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value);
  const ownNames = new Set(defined.filter((name) => !isGenerated(name)));
  const isOwn = (node: DefinitionNode) =>
    !(isTypeDefinitionNode(node) || isTypeExtensionNode(node)) || ownNames.has(node.name.value);
  const own = document.definitions.filter(isOwn);
  const onGenerated = document.definitions.filter((node) => !isOwn(node));
  const added = addedFields(onGenerated, schema, types, granted);
  const additions = [...added].flatMap(([name, fields]) => addition(name, fields, schema));
  if (!granted) return { kind: Kind.DOCUMENT, definitions: [...additions, ...own] };

  const missing = (node: ASTNode) =>
    namesIn(node).find((name) => !ownNames.has(name) && !schema.getType(name) && !ROOTS.has(name));
  for (const [name, fields] of added) {
    for (const field of fields) {
      const type = missing(field);
      if (type)
        throw new GrantError(`${name}.${field.name.value} needs ${type}, which this role is not granted`, ["fields"]);
    }
  }
  const possible = own.map((node) =>
    visit(node, {
      FieldDefinition: (field) => (missing(field) ? null : undefined),
      InputValueDefinition: (field) => (missing(field) ? null : undefined),
      NamedType: (member) => (missing(member) ? null : undefined),
    }),
  );
  return { kind: Kind.DOCUMENT, definitions: [...additions, ...reachable(possible, additions)] };
}

/** The types that a node mentions. */
export function namesIn(node: ASTNode): string[] {
  const names: string[] = [];
  visit(node, { NamedType: ({ name }) => void names.push(name.value) });
  return names;
}

/** By the generated type that gets them. */
function addedFields(
  nodes: readonly DefinitionNode[],
  schema: GraphQLSchema,
  types: Types,
  granted: readonly string[] | undefined,
): Map<string, FieldDefinitionNode[]> {
  const allowed = granted?.flatMap((coordinate) => {
    const [type = "", field] = coordinate.split(".");
    return targetsOf(type, schema, types).map((target) => `${target}.${field}`);
  });
  const added = new Map<string, FieldDefinitionNode[]>();
  for (const node of nodes) {
    if (!("interfaces" in node) || node.interfaces?.length) {
      throw new GraphQLError("Only fields can be added to a generated type, and not to an input, an enum or a scalar", {
        nodes: node,
      });
    }
    const targets = targetsOf(node.name.value, schema, types);
    if (targets.length === 0 && !granted)
      throw new GraphQLError(`There is no type ${node.name.value}`, { nodes: node.name });
    for (const target of targets) {
      const fields = node.fields?.filter(({ name }) => allowed?.includes(`${target}.${name.value}`) ?? true) ?? [];
      if (fields.length > 0) added.set(target, [...(added.get(target) ?? []), ...fields]);
    }
  }
  return added;
}

/** A field for `Movie` goes on that interface, on its subtypes' and on all their object types. */
function targetsOf(name: string, schema: GraphQLSchema, types: Types): string[] {
  const view = types.viewOf(name);
  const type = schema.getType(name);
  if (!view || !type) return type || ROOTS.has(name) ? [name] : [];
  if (!isInterfaceType(type)) {
    const hasSubtypes = types.role.whole.types.get(view.name)?.concrete.length !== 1;
    return view.kind === "type" && view.readable && !hasSubtypes ? [name, view.name] : [name];
  }
  const subtypes = [...types.role.types.values()].filter(
    ({ kind, readable, source }) => kind === "type" && readable && source.ancestors.includes(view.source.name),
  );
  return [name, ...[...subtypes, ...schema.getPossibleTypes(type)].map((each) => each.name)];
}

function addition(target: string, fields: readonly FieldDefinitionNode[], schema: GraphQLSchema): DefinitionNode[] {
  const name: NameNode = { kind: Kind.NAME, value: target };
  const type = schema.getType(target);
  const operation = ROOTS.get(target);
  if (isInterfaceType(type)) return [{ kind: Kind.INTERFACE_TYPE_EXTENSION, name, fields }];
  if (type || !operation) return [{ kind: Kind.OBJECT_TYPE_EXTENSION, name, fields }];
  const root = { kind: Kind.OPERATION_TYPE_DEFINITION, operation, type: { kind: Kind.NAMED_TYPE, name } } as const;
  return [
    { kind: Kind.OBJECT_TYPE_DEFINITION, name, fields },
    { kind: Kind.SCHEMA_EXTENSION, operationTypes: [root] },
  ];
}

/** A role is not shown the types that none of its fields leads to. */
function reachable(own: readonly DefinitionNode[], starts: readonly DefinitionNode[]): DefinitionNode[] {
  const namesOf = (node: DefinitionNode) => {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) return [];
    const interfaces = "interfaces" in node ? (node.interfaces ?? []) : [];
    return [node, ...interfaces].map(({ name }) => name.value);
  };
  const kept = new Set(own.filter((node) => namesOf(node).length === 0));
  const reached = new Set([...starts, ...kept].flatMap(namesIn));
  for (const name of reached) {
    for (const node of own.filter((each) => namesOf(each).includes(name))) {
      kept.add(node);
      for (const next of [...namesOf(node), ...namesIn(node)]) reached.add(next);
    }
  }
  return own.filter((node) => kept.has(node));
}
