// The operations that GraphiQL opens on, made from the user's own schema. They hold names only, never the user's text.
import {
  type DocumentNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getOperationAST,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isLeafType,
  isObjectType,
  isRequiredArgument,
  isRequiredInputField,
  parse,
  print,
  validate,
} from "graphql";
import { validationRules } from "../../../resolvers/input/validation.js";
import type { ObjectView } from "../../../schema/view.js";
import type { Role } from "../roles.js";

const INTRODUCTION = `# Ctrl-Enter runs an operation.
# Ctrl-Space suggests fields.`;

export function exampleOperations({ schema, api }: Role): string {
  const [richest] = [...api.view.types.values()]
    .filter(({ kind, exact, readable }) => kind === "type" && exact && readable)
    .sort((left, right) => plainPointers(right).length - plainPointers(left).length);
  const candidates = (richest ? candidatesFor(richest, schema) : []).map((text) => parse(text));
  const examples = candidates.filter((document) => canRun(document, schema));
  return `${[INTRODUCTION, ...examples.map(print)].join("\n\n")}\n`;
}

/** A computed pointer may be slow, or fail, unless it is just a backlink. */
function plainPointers({ pointers }: ObjectView): string[] {
  return [...pointers.values()].filter(({ source }) => !source.computed || source.backlinkOf).map(({ name }) => name);
}

/** A role, or the configuration, may lack what an example needs. */
function canRun(document: DocumentNode, schema: GraphQLSchema): boolean {
  const operation = getOperationAST(document)?.operation;
  return (
    Boolean(operation && schema.getRootType(operation)) && validate(schema, document, validationRules).length === 0
  );
}

function candidatesFor(view: ObjectView, schema: GraphQLSchema): string[] {
  const { name } = view;
  const plain = new Set(plainPointers(view));
  const own = fieldsOf(schema.getType(name)).filter((field) => plain.has(field.name));
  const properties = propertiesOf(own);
  const shown = namesOf(properties.slice(0, 3));
  const links = own.filter(({ type }) => !isLeafType(getNamedType(type))).slice(0, 2);
  const nested = links.map(
    (link) => `${link.name} { ${namesOf(propertiesOf(fieldsOf(getNamedType(link.type))).slice(0, 1))} }`,
  );
  const text = properties.find(({ type }) => getNamedType(type).name === "String")?.name;
  return [
    `query List { ${name}(first: 10) { ${shown} ${nested.join(" ")} } }`,
    `query Find { ${name}(filter: { ${text ?? "id"}: { ilike: "%a%" } }, first: 10) { ${shown} } }`,
    `query Count { ${name}_aggregate { count } }`,
    `mutation Add { insert_${name}(data: [{ ${requiredData(name, schema)} }]) { ${shown} } }`,
    `subscription Watch { ${name}(first: 10) { ${shown} } }`,
  ];
}

type Field = GraphQLField<unknown, unknown>;

function fieldsOf(type: GraphQLNamedType | null | undefined): Field[] {
  const fields = isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [];
  return fields.filter(({ args, deprecationReason }) => !args.some(isRequiredArgument) && !deprecationReason);
}

/** Required ones come first, since they are the likeliest to tell objects apart. */
function propertiesOf(fields: readonly Field[]): Field[] {
  const rank = ({ type }: Field) => (String(type).endsWith("!") ? 0 : 1);
  return fields
    .filter(({ name, type }) => name !== "id" && isLeafType(getNamedType(type)))
    .sort((left, right) => rank(left) - rank(right));
}

function namesOf(fields: readonly Field[]): string {
  return fields.map(({ name }) => name).join(" ") || "id";
}

function requiredData(name: string, schema: GraphQLSchema): string {
  const data = getNamedType(schema.getMutationType()?.getFields()[`insert_${name}`]?.args[0]?.type);
  const required = isInputObjectType(data) ? Object.values(data.getFields()).filter(isRequiredInputField) : [];
  return required.map((field) => `${field.name}: ${sampleOf(getNamedType(field.type))}`).join(", ");
}

function sampleOf(type: GraphQLNamedType): string {
  if (isEnumType(type)) return type.getValues()[0]?.name ?? "null";
  // A link takes any one object of its target.
  if (isInputObjectType(type)) return "{ first: 1 }";
  return type.name === "String" ? '"Example"' : type.name === "Boolean" ? "true" : "1";
}
