// `insert_Movie(data: [InsertMovie!]!)`, and the inputs that describe new objects and their links.
import type { GraphQLInputObjectType, GraphQLInputType } from "graphql";
import type { CatalogPointer } from "../../edgeql/catalog.js";
import { documentation, type Family, type InputField } from "../family.js";
import { prefixed } from "../names.js";
import { listArguments } from "../reads/lists.js";
import { listOf, required, type Types } from "../types.js";
import type { ValueType } from "../values.js";
import type { ObjectView } from "../view.js";
import {
  type Backlink,
  backlinksOf,
  hasStoredField,
  insertable,
  insertedPointers,
  type Writable,
  type WritableLink,
  writableViews,
} from "./writable.js";

export class InsertField {
  constructor(readonly view: ObjectView) {}
}

/** A field of `InsertMovie`, of `UpdateMovie` or of an edge. With `edges`, the targets come with link properties. */
export class PointerInput {
  constructor(
    readonly pointer: Writable | Backlink,
    readonly edges = false,
  ) {}
}

/** The meaning of an input field whose name says it all, such as `data` or `set`. */
export const KEYWORD = {};

export const inserts: Family = {
  name: "inserts",

  *mutation(types) {
    for (const view of writableViews(types.role).flatMap((each) => insertable(each) ?? [])) {
      const rows = () => listOf(insertType(view, types));
      const hasFields = insertedPointers(view, types.role).length > 0;
      const hasChildren = !hasFields && backlinksOf(view, types.role).length > 0;
      yield {
        name: `insert_${view.name}`,
        description: `Inserts objects of the type ${view.name}, and returns them in the order of \`data\`.`,
        deprecationReason: documentation(view.source).deprecationReason,
        type: listOf(types.objectType(view)),
        args: hasFields || hasChildren ? { data: { type: hasFields ? required(rows()) : rows() } } : undefined,
        meaning: new InsertField(view),
      };
    }
  },
};

export function insertType(view: ObjectView, types: Types): GraphQLInputObjectType {
  return types.input(`Insert:${view.name}`, prefixed("Insert", view.name), () => rowFields(view, types));
}

function* rowFields(view: ObjectView, types: Types, without?: WritableLink): Iterable<InputField> {
  const pointers = insertedPointers(view, types.role).filter((pointer) => pointer.name !== without?.name);
  for (const pointer of pointers) {
    const one = pointer.kind === "link" ? targetType("NestedInsert", pointer, types) : types.inputValue(pointer.type);
    const type = several(pointer.source, one);
    // A link with properties may come as its edges instead. Gel's inputs lack tuples and bytes, so none is demanded.
    const isOptional = pointer.kind === "link" ? pointer.properties.length > 0 : isAddedByUs(pointer.type);
    const isRequired = pointer.source.required && !pointer.source.hasDefault && !isOptional;
    yield inputField(pointer.name, isRequired ? required(type) : type, new PointerInput(pointer));
  }
  for (const backlink of backlinksOf(view, types.role)) {
    yield inputField(backlink.name, several(backlink.source, childType(backlink, types)), new PointerInput(backlink));
  }
  for (const link of pointers) {
    if (link.kind !== "link" || link.properties.length === 0) continue;
    yield inputField(edgesName(link), several(link.source, edgeType(view, link, types)), new PointerInput(link, true));
  }
}

export function inputField(name: string, type: GraphQLInputType, meaning: PointerInput): InputField {
  return { name, type, description: documentation(meaning.pointer.source).description, meaning };
}

export function several(pointer: CatalogPointer, one: GraphQLInputType): GraphQLInputType {
  return pointer.multi ? listOf(one) : one;
}

function isAddedByUs(type: ValueType): boolean {
  if (type.kind === "array") return isAddedByUs(type.element);
  return type.kind === "tuple" || (type.kind === "scalar" && type.base === "std::bytes");
}

/** A link's targets: existing objects, chosen as in a query, or a new one in `data`. */
export function targetType(prefix: "NestedInsert" | "NestedUpdate", link: WritableLink, types: Types) {
  const { targetName, found, created } = link;
  return types.input(`${prefix}:${targetName}`, prefixed(prefix, targetName), function* () {
    for (const [name, argument] of Object.entries(found ? listArguments(found, types) : {})) {
      yield { name, type: argument.type, meaning: KEYWORD };
    }
    if (created && hasStoredField(created, types.role)) {
      yield { name: "data", type: insertType(created, types), meaning: KEYWORD };
    }
  });
}

export function edgesName(link: WritableLink): string {
  return `${link.name}_${link.multi ? "edges" : "edge"}`;
}

export function edgeType(owner: ObjectView, link: WritableLink, types: Types): GraphQLInputObjectType {
  const key = `InsertEdge:${owner.name}:${link.name}`;
  return types.input(key, prefixed(`InsertEdge_${link.name}_`, owner.name), () => [
    { name: "node", type: required(targetType("NestedInsert", link, types)), meaning: KEYWORD },
    ...link.properties.map((property) =>
      inputField(property.name, types.inputValue(property.type), new PointerInput(property)),
    ),
  ]);
}

function childType({ child, link }: Backlink, types: Types): GraphQLInputObjectType {
  const named = (prefix: string, fields: () => Iterable<InputField>) =>
    types.input(`${prefix}:${child.name}:${link.name}`, `${prefixed(prefix, child.name)}_without_${link.name}`, fields);
  const data = named("Insert", () => rowFields(child, types, link));
  return named("NestedInsert", () => [{ name: "data", type: required(data), meaning: KEYWORD }]);
}
