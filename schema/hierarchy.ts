// Who inherits what from whom. It depends on the catalog alone, and is the same for every role.
import type { Catalog, CatalogGlobal, CatalogObjectType, CatalogPointer, TypeReference } from "../edgeql/catalog.js";

/** A pointer as GraphQL must show it, so that it is the same on an interface and on all that implement it. */
interface Declaration {
  readonly target: TypeReference;
  readonly required: boolean;
}

export class Hierarchy {
  readonly #types: ReadonlyMap<string, CatalogObjectType>;
  readonly #concrete = new Map<string, CatalogObjectType[]>();
  readonly #pointers = new Map<CatalogObjectType, Map<string, CatalogPointer>>();
  readonly #targets = new Map<CatalogPointer, TypeReference>();

  constructor(catalog: Catalog) {
    this.#types = new Map(catalog.objectTypes.map((type) => [type.name, type]));
    for (const type of catalog.objectTypes) {
      if (type.abstract || type.alias) continue;
      for (const name of [type.name, ...type.ancestors]) {
        const known = this.#concrete.get(name);
        if (known) known.push(type);
        else this.#concrete.set(name, [type]);
      }
    }
  }

  type(name: string | undefined): CatalogObjectType | undefined {
    return this.#types.get(name ?? "");
  }

  pointer(type: CatalogObjectType, name: string): CatalogPointer | undefined {
    const pointers = this.#pointers.get(type) ?? new Map(type.pointers.map((pointer) => [pointer.name, pointer]));
    this.#pointers.set(type, pointers);
    return pointers.get(name);
  }

  /** The type and its ancestors, nearest first. */
  lineage(type: CatalogObjectType): CatalogObjectType[] {
    return [type, ...type.ancestors.flatMap((name) => this.type(name) ?? [])];
  }

  /** The concrete types among these and their descendants. */
  concrete(names: readonly string[]): CatalogObjectType[] {
    return [...new Set(names.flatMap((name) => this.#concrete.get(name) ?? []))];
  }

  declaration(type: CatalogObjectType, pointer: CatalogPointer): Declaration {
    const origins = type.alias || this.type(type.name) !== type ? [] : this.#origins(type, pointer.name);
    const [first] = origins;
    if (!first) return pointer;
    const target = first.pointer.target.kind === "object" ? this.#sharedTarget(first) : first.pointer.target;
    return { target, required: origins.some((origin) => origin.pointer.required) };
  }

  /** A union has the pointers on which its members agree. */
  union(members: readonly CatalogObjectType[]): CatalogObjectType {
    const pointers = (members[0]?.pointers ?? []).flatMap(({ name }) => {
      const all = members.flatMap((member) => {
        const pointer = this.pointer(member, name);
        return pointer ? [{ ...pointer, ...this.declaration(member, pointer), properties: [] }] : [];
      });
      const [first] = all;
      const alike = all.every((pointer) => pointer.multi === first?.multi && sameType(pointer.target, first.target));
      if (!first || all.length < members.length || !alike) return [];
      return [{ ...first, required: all.every((pointer) => pointer.required) }];
    });
    return {
      name: members.map((member) => member.name).join(" | "),
      abstract: true,
      ancestors: [],
      pointers,
      keys: [],
      hasAccessPolicies: members.some((member) => member.hasAccessPolicies),
      hasRewrites: members.some((member) => member.hasRewrites),
      annotations: {},
    };
  }

  /** An object-valued global, as the alias that it could have been. */
  globalAsAlias({ name, type, annotations }: CatalogGlobal): CatalogObjectType | undefined {
    const members = type.kind === "object" ? type.names.flatMap((member) => this.type(member) ?? []) : [];
    const base = members.length > 1 ? this.union(members) : members[0];
    return base && { ...base, name, annotations, abstract: false, alias: "named", searchable: undefined };
  }

  /** Where a type's pointer was first declared: in several places, if two of its parents have that name. */
  #origins(type: CatalogObjectType, name: string): Origin[] {
    const holders = this.lineage(type).filter((holder) => this.pointer(holder, name));
    return holders.flatMap((owner) => {
      const pointer = this.pointer(owner, name);
      return pointer && !holders.some((other) => owner.ancestors.includes(other.name)) ? [{ owner, pointer }] : [];
    });
  }

  /** Links that some type inherits together must have one target in GraphQL: the nearest that covers them all. */
  #sharedTarget(start: Origin): TypeReference {
    const known = this.#targets.get(start.pointer);
    if (known) return known;
    const joined = new Map([[start.pointer, start.owner]]);
    for (const [pointer, owner] of joined) {
      for (const heir of this.concrete([owner.name])) {
        for (const origin of this.#origins(heir, pointer.name)) joined.set(origin.pointer, origin.owner);
      }
    }
    const targets = [...joined.keys()].map((pointer) => pointer.target);
    const alike = targets.every((target) => sameType(target, start.pointer.target));
    const target = alike ? start.pointer.target : this.#commonAncestor(targets);
    for (const pointer of joined.keys()) this.#targets.set(pointer, target);
    return target;
  }

  #commonAncestor(targets: readonly TypeReference[]): TypeReference {
    const names = targets.flatMap((target) => (target.kind === "object" ? target.names : [])).sort();
    const lineages = names.map((name) => [name, ...(this.type(name)?.ancestors ?? [])]);
    const common = lineages[0]?.find((name) => lineages.every((lineage) => lineage.includes(name)));
    return { kind: "object", names: [common ?? "std::BaseObject"] };
  }
}

interface Origin {
  readonly owner: CatalogObjectType;
  readonly pointer: CatalogPointer;
}

function sameType(one: TypeReference, other: TypeReference): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
