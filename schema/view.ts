// The catalog as one role sees it: only what is granted, under GraphQL's names, with the rules that guard it.
// Every `name` here is a GraphQL name. Gel's are in `source`.
import type { Catalog, CatalogFunction, CatalogObjectType, CatalogPointer, TypeReference } from "../edgeql/catalog.js";
import type { Expression } from "../edgeql/tree.js";
import type { Grants, TypeGrant } from "./grants.js";
import type { ValueType } from "./values.js";

export interface RoleView {
  readonly catalog: Catalog;
  /** Absent for `admin`. */
  readonly grants: Grants | undefined;
  /** By name: the types, aliases and object-valued globals on which the role has any right, and their ancestors. */
  readonly types: ReadonlyMap<string, ObjectView>;
  /** By name, without `fn_`. */
  readonly functions: ReadonlyMap<string, CatalogFunction>;
  /** The view of `admin`, who sees everything. It tells writes of the pointers that the role cannot read. */
  readonly whole: RoleView;
  /** The names that the schema's author chose for types, hidden ones included. Generated types avoid them. */
  readonly usersNames: readonly string[];
  /** Nothing, if the role can read no object of that type. */
  objectView(type: TypeReference): ObjectView | undefined;
  /** Nothing, if GraphQL cannot carry that type. */
  valueType(type: TypeReference): ValueType | undefined;
}

export interface ObjectView {
  readonly name: string;
  /** A `type` or a `union` is a GraphQL interface, and the others are object types. */
  readonly kind: "type" | "union" | "alias" | "global" | "nested";
  /** For a global or a union, it is made up. */
  readonly source: CatalogObjectType;
  /** False where the role may only write. Such a view has no rows, and no pointer but `id`. */
  readonly readable: boolean;
  /** The `exact` views of the objects that it can show. */
  readonly concrete: readonly ObjectView[];
  /**
   * The objects that are of this very type, which is a GraphQL object type. It is the view itself unless there are
   * subtypes, and absent where the type is abstract or not granted.
   */
  readonly exact: ObjectView | undefined;
  /** Those that the role can read on all of `concrete`. */
  readonly pointers: ReadonlyMap<string, PointerView>;
  /** Which rows the role may read, unless it is all. `resolvers/rows/rows.ts` applies it. */
  readonly rule: Expression | undefined;
  /** What the role may do to the objects of `exact`. */
  readonly grant: TypeGrant;
}

export type PointerView = PropertyView | LinkView;

interface PointerViewBase {
  readonly name: string;
  readonly source: CatalogPointer;
  readonly multi: boolean;
  /** It is always set: required where it was first declared, and no rule or access policy can hide it. */
  readonly required: boolean;
  /** Where the role may read it, unless that is everywhere. `resolvers/rows/rows.ts` applies it. */
  readonly mask: Expression | undefined;
}

export interface PropertyView extends PointerViewBase {
  readonly kind: "property";
  readonly type: ValueType;
}

export interface LinkView extends PointerViewBase {
  readonly kind: "link";
  /** As first declared, since GraphQL does not let a subtype change a field's arguments. */
  readonly target: ObjectView;
  /** As this type has it, which may be narrower. Filters and orders go by it. */
  readonly ownTarget: ObjectView;
  /** On a backlink: the mask of the link that it reverses, as a condition on the target. */
  readonly forwardMask: Expression | undefined;
  readonly properties: ReadonlyMap<string, PropertyView>;
  /** The farthest ancestor whose link has the same properties. The edge's type is named after it. */
  readonly edgeOwner: string;
  /** It is required, but the schema's access policies may hide its target. */
  readonly policed: boolean;
  /** Its GraphQL type has a `!`. `admin` keeps the types of Gel's own schema, which has one on a `policed` link too. */
  readonly nonNull: boolean;
}

export function propertiesOf(view: ObjectView): PropertyView[] {
  return [...view.pointers.values()].filter((pointer) => pointer.kind === "property");
}

export function linksOf(view: ObjectView): LinkView[] {
  return [...view.pointers.values()].filter((pointer) => pointer.kind === "link");
}

/** An alias of a free object has none. */
export function idOf(view: ObjectView): PropertyView | undefined {
  const id = view.pointers.get("id");
  return id?.kind === "property" ? id : undefined;
}

/** The views that get fields of `Query`. */
export function queryable(role: RoleView): ObjectView[] {
  return [...role.types.values()].filter((view) => view.readable && !belongsToExtension(view));
}

export function belongsToExtension({ source }: ObjectView): boolean {
  return source.name.startsWith("ext::");
}
