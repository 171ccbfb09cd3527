// The GraphQL names of what the schema declares. They do not depend on the role.
import type { Catalog, CatalogObjectType, CatalogPointer } from "../edgeql/catalog.js";
import { Hierarchy } from "./hierarchy.js";
import { flatName, Names } from "./names.js";
import { enumType, type UserScalars } from "./values.js";

export class Spelling {
  readonly hierarchy: Hierarchy;
  readonly globals: ReadonlySet<CatalogObjectType>;
  readonly types: ReadonlyMap<CatalogObjectType, string>;
  readonly scalars: UserScalars;
  readonly all: readonly string[];
  readonly #names = new Names(["String", "Int", "Float", "Boolean", "ID"]);
  readonly #unions = new Map<string, CatalogObjectType>();
  readonly #unionNames = new Map<CatalogObjectType, string>();
  readonly #pointers = new Map<CatalogObjectType | CatalogPointer, Map<CatalogPointer, string>>();

  constructor(readonly catalog: Catalog) {
    this.hierarchy = new Hierarchy(catalog);
    this.globals = new Set(catalog.globals.flatMap((global) => this.hierarchy.globalAsAlias(global) ?? []));
    const types = [...catalog.objectTypes.filter(({ name }) => name !== "std::FreeObject"), ...this.globals];
    const enums = catalog.scalarTypes.filter((type) => type.labels);
    const ranked = [...types, ...enums].sort((one, other) => rank(one) - rank(other));
    const names = this.#names.claimAll(ranked, wantedName);
    this.all = [...names.values()];
    this.types = new Map(types.map((type) => [type, names.get(type) ?? ""]));
    this.scalars = new Map(
      catalog.scalarTypes.map((type) => [type.name, type.labels ? enumType(type, names.get(type) ?? "") : type]),
    );
  }

  nameOf(type: CatalogObjectType): string {
    return this.types.get(type) ?? this.#unionNames.get(type) ?? "";
  }

  isUnion(type: CatalogObjectType): boolean {
    return this.#unionNames.has(type);
  }

  resolve(names: readonly string[]): CatalogObjectType | undefined {
    const members = names.flatMap((name) => this.hierarchy.type(name) ?? []).filter((type) => this.types.has(type));
    if (members.length < names.length) return undefined;
    if (members.length < 2) return members[0];
    const key = names.join(" | ");
    const union = this.#unions.get(key) ?? this.hierarchy.union(members);
    if (!this.#unions.has(key)) {
      this.#unions.set(key, union);
      this.#unionNames.set(union, this.#names.claim(members.map((member) => this.nameOf(member)).join("_OR_")));
    }
    return union;
  }

  pointers(owner: CatalogObjectType | CatalogPointer): Map<CatalogPointer, string> {
    const pointers = "pointers" in owner ? owner.pointers : owner.properties;
    const names = this.#pointers.get(owner) ?? new Names().claimAll(pointers, (pointer) => pointer.name);
    this.#pointers.set(owner, names);
    return names;
  }
}

/** Of two that want one name, `default::A__B` has it before `A::B`, and a user's `Object` before the standard one. */
function rank({ name, alias }: Pick<CatalogObjectType, "name" | "alias">): number {
  if (alias === "nested" || name.startsWith("std::")) return 2;
  return /^default::(?!.*::)/.test(name) ? 0 : 1;
}

/** Gel calls a shape inside an alias `__Alias__link`, and serves it as `_edb__Alias__link`. */
function wantedName({ name, alias }: Pick<CatalogObjectType, "name" | "alias">): string {
  const flat = flatName(name);
  return alias === "nested" && flat.startsWith("__") ? `_edb${flat}` : flat;
}
