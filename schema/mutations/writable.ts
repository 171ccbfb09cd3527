// What a role may write of a type. This is apart from what it may read: a password is written and never shown.
import type { CatalogPointer } from "../../edgeql/catalog.js";
import type { Grant } from "../grants.js";
import { belongsToExtension, type ObjectView, type PointerView, type PropertyView, type RoleView } from "../view.js";

export type Writable = PropertyView | WritableLink;

export interface WritableLink {
  readonly kind: "link";
  readonly name: string;
  readonly source: CatalogPointer;
  readonly multi: boolean;
  /** The GraphQL name of the target type. */
  readonly targetName: string;
  /** The existing objects among which the role may choose targets. */
  readonly found: ObjectView | undefined;
  /** The type of new targets, if it is concrete and the role may insert it. */
  readonly created: ObjectView | undefined;
  /** Its stored link properties. */
  readonly properties: readonly PropertyView[];
}

/** A computed link that is a plain backlink, through which an insert takes children. */
export interface Backlink {
  readonly kind: "backlink";
  readonly name: string;
  readonly source: CatalogPointer;
  readonly child: ObjectView;
  /** The child's link to its parent. */
  readonly link: WritableLink;
}

/** The types that get mutations. Those of extensions belong to the extension. */
export function writableViews(role: RoleView): ObjectView[] {
  return [...role.types.values()].filter((view) => !belongsToExtension(view));
}

/** The exact view, if the role may insert objects of this very type. */
export function insertable(view: ObjectView | undefined): ObjectView | undefined {
  const isOurs = view?.kind === "type" && !belongsToExtension(view);
  return isOurs && view.exact?.grant.insert ? view.exact : undefined;
}

/** Whether the caller may give this field a value. */
export function mayWrite(grant: Grant | undefined, field: string): boolean {
  return grant !== undefined && (grant.fields?.has(field) ?? true) && !grant.set?.has(field);
}

export function insertedPointers(exact: ObjectView, role: RoleView): Writable[] {
  return storedPointers(exact, role).filter((pointer) => mayWrite(exact.grant.insert, pointer.name));
}

/** Those that the role may change on at least one of the view's concrete types. */
export function updatedPointers(view: ObjectView, role: RoleView): Writable[] {
  if (view.kind !== "type" || !view.readable) return [];
  const isGranted = ({ name }: Writable) =>
    role === role.whole || view.concrete.some((exact) => mayWrite(exact.grant.update, name));
  const granted = storedPointers(view, role).filter(isGranted);
  // Gel lists a read-only link beside the pointers that can change, and refuses it only when it is used.
  if (granted.every((pointer) => pointer.source.readonly)) return [];
  return granted.filter((pointer) => !pointer.source.readonly || pointer.kind === "link");
}

export function backlinksOf(exact: ObjectView, role: RoleView): Backlink[] {
  return allPointers(exact, role).flatMap(({ name, source }): Backlink[] => {
    if (source.backlinkOf === undefined || !mayWrite(exact.grant.insert, name)) return [];
    const child = insertable(role.types.get(role.whole.objectView(source.target)?.name ?? ""));
    const pointers = child ? insertedPointers(child, role) : [];
    const link = pointers.find((pointer) => pointer.source.name === source.backlinkOf);
    if (!child || link?.kind !== "link" || pointers.length === 1) return [];
    const lineage = [exact.source.name, ...exact.source.ancestors];
    const { target } = link.source;
    const fits = target.kind === "object" && target.names.some((type) => lineage.includes(type));
    return fits ? [{ kind: "backlink", name, source, child, link }] : [];
  });
}

/** Every pointer of the type, whether or not the role may read it. */
export function allPointers(view: ObjectView, role: RoleView): PointerView[] {
  return [...(role.whole.types.get(view.name)?.pointers.values() ?? [])];
}

/** A view belongs to one role, and each of its input types asks for these. */
const STORED = new WeakMap<ObjectView, Writable[]>();

function storedPointers(view: ObjectView, role: RoleView): Writable[] {
  const stored = STORED.get(view) ?? findStoredPointers(view, role);
  STORED.set(view, stored);
  return stored;
}

function findStoredPointers(view: ObjectView, role: RoleView): Writable[] {
  return allPointers(view, role).flatMap((pointer): Writable[] => {
    const { name, source, multi } = pointer;
    if (source.computed || source.name === "id") return [];
    if (pointer.kind === "property") return [pointer];
    const targetName = (role.whole.objectView(source.target) ?? pointer.target).name;
    const found = role.objectView(source.target);
    const created = insertable(role.types.get(targetName));
    const properties = [...pointer.properties.values()].filter((property) => !property.source.computed);
    const isUsable = found || (created && hasStoredField(created, role));
    return isUsable ? [{ kind: "link", name, source, multi, targetName, found, created, properties }] : [];
  });
}

/** Whether `data` for a new object has a field. A link counts by its readable targets only, to keep this finite. */
export function hasStoredField(exact: ObjectView, role: RoleView): boolean {
  return allPointers(exact, role).some(({ kind, name, source }) => {
    const isUsable = kind === "property" || role.objectView(source.target) !== undefined;
    return isUsable && !source.computed && source.name !== "id" && mayWrite(exact.grant.insert, name);
  });
}
