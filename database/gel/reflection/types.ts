// Looks up reflected types, and names them as the catalog does.
import type { TypeReference } from "../../../edgeql/catalog.js";
import { backlinkName, ownPointerName } from "./expressions.js";
import type { ReflectedObjectType, ReflectedPointer, ReflectedScalarType, Reflection } from "./query.js";

const ROOT_TYPES = ["std::BaseObject", "std::Object"];
const ABSTRACT_SCALAR = /^std::(any[a-z]+|sequence)$/;

/** Gel does not mark all of its own as `builtin`. */
export const isUsers = (name: string) => !/^(std|schema|sys|cfg|ext|__derived__)::/.test(name);

const isCompound = (type: ReflectedObjectType) => type.union_of.length + type.intersection_of.length > 0;

export function scalarBase(type: ReflectedScalarType): string {
  if (type.enum_values) return "std::anyenum";
  return [type.name, ...type.ancestors].findLast((name) => !ABSTRACT_SCALAR.test(name)) ?? type.name;
}

export class ReflectedTypes {
  readonly #objects = new Map<string, ReflectedObjectType>();
  readonly #scalars = new Map<string, ReflectedScalarType>();
  readonly #pointers = new Map<string, ReflectedPointer[]>();
  readonly #collections = new Map<string, () => TypeReference>();
  readonly #aliases: ReadonlySet<string>;

  constructor(private readonly reflection: Reflection) {
    // Ids and names cannot clash, so one map serves both.
    for (const type of reflection.objectTypes) this.#objects.set(type.id, type).set(type.name, type);
    for (const type of reflection.scalarTypes) this.#scalars.set(type.id, type);
    for (const pointer of reflection.pointers) {
      this.#pointers.set(pointer.owner, [...this.pointersOf({ id: pointer.owner }), pointer]);
    }
    for (const kind of ["array", "range", "multirange"] as const) {
      for (const { id, element } of reflection[`${kind}s`]) {
        this.#collections.set(id, () => ({ kind, element: this.reference(element) }));
      }
    }
    for (const { id, named, element_types } of reflection.tuples) {
      this.#collections.set(id, () => ({
        kind: "tuple",
        elements: element_types.map(({ name, element }) => ({ ...(named && { name }), type: this.reference(element) })),
      }));
    }
    this.#aliases = new Set(reflection.aliases.map((alias) => alias.name));
  }

  /** The object types that the catalog has. */
  listed(): ReflectedObjectType[] {
    return this.reflection.objectTypes.filter((type) => ROOT_TYPES.includes(type.name) || this.#isUsers(type));
  }

  /** Of an object type, or the properties of a link. */
  pointersOf(owner: { readonly id: string }): readonly ReflectedPointer[] {
    return this.#pointers.get(owner.id) ?? [];
  }

  ancestorsOf(type: ReflectedObjectType): ReflectedObjectType[] {
    return type.ancestors
      .flatMap((name) => this.#objects.get(name) ?? [])
      .filter(
        (ancestor) =>
          ancestor.name !== "std::FreeObject" &&
          !isCompound(ancestor) &&
          (!ancestor.from_alias || this.#isUsers(ancestor)),
      );
  }

  /** The type itself, or the one whose objects an alias shows. */
  stored(type: ReflectedObjectType): ReflectedObjectType {
    return [type, ...this.ancestorsOf(type)].find((candidate) => !candidate.from_alias) ?? type;
  }

  /**
   * Reflection leaves out the stored link properties that a computed link takes over. It does so where it is just
   * another link of its type, or the backlink of one that leads to the very type that declares the backlink.
   */
  mirroredProperties({ name, expr, owner: ownerId, type: target }: ReflectedPointer): ReflectedPointer[] {
    const owner = this.#objects.get(ownerId);
    if (!owner || expr === null) return [];
    const pointerOf = (id: string | null, name: string | undefined) =>
      this.pointersOf({ id: id ?? "" }).find((pointer) => pointer.name === name);
    const declarer = [owner, ...this.ancestorsOf(owner)].findLast(({ id }) => pointerOf(id, name));
    const followedBack = pointerOf(target, backlinkName(expr));
    const link = followedBack?.type === declarer?.id ? followedBack : pointerOf(ownerId, ownPointerName(expr));
    return link ? this.pointersOf(link).filter((property) => property.expr === null) : [];
  }

  isAlias(type: ReflectedObjectType): boolean {
    return this.#aliases.has(type.name);
  }

  isSequence(id: string | null): boolean {
    return this.#scalars.get(id ?? "")?.ancestors.includes("std::sequence") ?? false;
  }

  /** A type that has no place in the catalog, such as `anytype`, is a scalar that nothing else mentions. */
  reference(id: string | null): TypeReference {
    const object = this.#objects.get(id ?? "");
    if (object) return { kind: "object", names: [...new Set(this.#namesOf(object))].sort() };
    const scalar = this.#scalars.get(id ?? "");
    if (scalar) return { kind: "scalar", name: (scalar.from_alias && scalar.ancestors[0]) || scalar.name };
    return this.#collections.get(id ?? "")?.() ?? { kind: "scalar", name: "anytype" };
  }

  #namesOf(type: ReflectedObjectType): string[] {
    const members = (ids: readonly string[]) => ids.flatMap((id) => this.#objects.get(id) ?? []);
    if (type.from_alias && !this.#isUsers(type)) {
      return members(type.ancestors.slice(0, 1)).flatMap((base) => this.#namesOf(base));
    }
    if (type.union_of.length > 0) return members(type.union_of).flatMap((member) => this.#namesOf(member));
    if (type.intersection_of.length === 0) return [type.name];

    const sides = members(type.intersection_of).map((member) => this.#namesOf(member));
    const common = this.listed().filter(
      ({ name, ancestors, from_alias }) =>
        !from_alias && sides.every((side) => side.some((member) => member === name || ancestors.includes(member))),
    );
    const topmost = common.filter(({ ancestors }) => !common.some(({ name }) => ancestors.includes(name)));
    return topmost.length > 0 ? topmost.map(({ name }) => name) : (sides[0] ?? []);
  }

  /** Gel derives a type for every shape and computed global. Those that add nothing stand for their base. */
  #isUsers(type: ReflectedObjectType): boolean {
    if (type.builtin || !isUsers(type.name) || isCompound(type)) return false;
    return !type.from_alias || this.isAlias(type) || this.#addsPointers(type);
  }

  #addsPointers(type: ReflectedObjectType): boolean {
    const base = this.#objects.get(type.ancestors[0] ?? "");
    if (!base || (base.builtin && !ROOT_TYPES.includes(base.name))) return false;
    const differs = (own: readonly ReflectedPointer[], inherited: readonly ReflectedPointer[]): boolean =>
      own.some((pointer) => {
        const original = inherited.find(({ name }) => name === pointer.name);
        if (!original || differs(this.pointersOf(pointer), this.pointersOf(original))) return true;
        if (pointer.type === original.type) return false;
        return JSON.stringify(this.reference(pointer.type)) !== JSON.stringify(this.reference(original.type));
      });
    return differs(this.pointersOf(type), this.pointersOf(base));
  }
}
