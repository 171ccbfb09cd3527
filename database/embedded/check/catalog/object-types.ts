// The catalog's object types: the stored ones, and those that the shapes in aliases and globals make.

import type { CatalogKey, CatalogObjectType, CatalogPointer, TypeReference } from "../../../../edgeql/catalog.js";
import { byName, sortedBy } from "../../../../edgeql/catalog-order.js";
import { moduleOf, shortName } from "../../model/lookup.js";
import { isFullText } from "../../model/members.js";
import type { Alias, Constraint, ObjectType, Pointer } from "../../model/model.js";
import { isStandardName } from "../../model/standard.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { extendsObject, findPointers, isFree, isSequence, pointerNames } from "../../model/types.js";
import { checkIndex } from "../schema/constraints.js";
import { computedPointer } from "../schema/definitions.js";
import type { Context } from "../scope.js";
import type { Typed, ViewElement } from "../typed.js";
import { backlinkName, isExclusive, isOwnObject, keyPointers, pointersNamed } from "../types/pointers.js";
import { areStoredAlike, commonTarget } from "../types/unions.js";
import { findElement, layersOf } from "../types/views.js";

function keysOf(type: ObjectType): CatalogKey[] {
  const key = (pointers: readonly string[] | undefined, { owner, except }: Constraint) =>
    pointers ? [{ pointers, owner: (owner ?? type).name, partial: except !== undefined }] : [];
  const onPointers = [...type.pointers.values()].flatMap(({ name, constraints }) =>
    constraints.filter((constraint) => isExclusive(constraint) && !constraint.on).flatMap((own) => key([name], own)),
  );
  const onType = type.constraints.filter(isExclusive).flatMap((constraint) => key(keyPointers(constraint), constraint));
  // Of two keys on the same pointers, the one that spans more types says more.
  const depth = ({ owner }: CatalogKey) => type.ancestors.findIndex(({ name }) => name === owner);
  const keys = [...onPointers, ...onType].sort((a, b) => depth(a) - depth(b));
  const unique = new Map(keys.map((each) => [`${each.pointers.join()} ${each.partial}`, each]));
  return sortedBy([...unique], ([text]) => text).map(([, each]) => each);
}

function operands(node: Typed): Typed[] {
  return node.kind === "call" ? node.arguments.map(({ value }) => value) : [];
}

export class CatalogTypes {
  private readonly types = new Map<string, CatalogObjectType>();

  constructor(private readonly context: Context) {}

  list(): CatalogObjectType[] {
    return [...this.types.values()];
  }

  addStored(type: ObjectType): void {
    this.types.set(type.name, {
      name: type.name,
      abstract: type.abstract,
      ancestors: type.ancestors.map(({ name }) => name),
      pointers: byName([...type.pointers.values()].map((pointer) => this.pointer(pointer))),
      ...this.rules(type),
      annotations: isStandardName(type.name) ? {} : type.annotations,
    });
  }

  addAlias({ name, annotations }: Alias, type: Type): void {
    if (type.kind === "objects") this.types.set(name, { ...this.derived(type, name, "named"), annotations });
  }

  reference(type: Type): TypeReference {
    switch (type.kind) {
      case "scalar":
        return { kind: "scalar", name: type.name };
      case "objects":
        return { kind: "object", names: isFree(type) ? ["std::FreeObject"] : this.namesOf(type) };
      case "tuple":
        return {
          kind: "tuple",
          elements: type.elements.map((element) => ({ ...element, type: this.reference(element.type) })),
        };
      default:
        return { kind: type.kind, element: this.reference(type.element) };
    }
  }

  /** Objects whose shape adds pointers get a type of their own, under that name. */
  shaped(type: Type, name: string): TypeReference {
    if (type.kind !== "objects" || isFree(type) || !type.view) return this.reference(type);
    const nested = this.derived(type, name, "nested");
    const signature = (pointers: readonly CatalogPointer[]) =>
      JSON.stringify(pointers.map(({ name, target }) => [name, target]));
    if (signature(nested.pointers) === signature(this.storedPointers(type))) return this.reference(type);
    this.types.set(name, nested);
    return { kind: "object", names: [name] };
  }

  /** An intersection is named by the topmost types that are in it. */
  private namesOf({ members }: ObjectsType): string[] {
    const names = members.flatMap((member) => {
      if (member.length === 1) return member;
      const all = [...this.context.model.objectTypes.values()];
      const common = all.filter((type) => member.every((part) => extendsObject(type, part)));
      const topmost = common.filter(({ ancestors }) => !ancestors.some((ancestor) => common.includes(ancestor)));
      return topmost.length > 0 ? topmost : member.slice(0, 1);
    });
    return [...new Set(names.map(({ name }) => name))].sort();
  }

  private rules(type: ObjectType) {
    const index = type.indexes.findLast(isFullText);
    const options = (index ? checkIndex(this.context, index, type).key : []).flatMap(operands).map(operands);
    const language = options[0]?.[1];
    return {
      keys: keysOf(type),
      ...(index && { searchable: pointersNamed(index.on.expression, type) }),
      ...(language?.kind === "literal" && { searchLanguage: language.value }),
      hasAccessPolicies: type.policies.length > 0,
      hasRewrites: [...type.pointers.values()].some(
        (own) => own.kind === "stored" && (own.rewrites.insert ?? own.rewrites.update),
      ),
    };
  }

  private pointer(pointer: Pointer, link?: Pointer): CatalogPointer {
    const { name, annotations } = pointer;
    const properties = byName([...pointer.properties.values()].map((property) => this.pointer(property, pointer)));
    if (pointer.kind === "stored") {
      const { target, required, multi, readonly } = pointer;
      const hasDefault = pointer.default !== undefined || isSequence(target) || (name === "id" && !link);
      return {
        name,
        target: this.reference(target),
        required,
        multi,
        computed: false,
        readonly,
        hasDefault,
        properties,
        annotations,
      };
    }
    const { value } = computedPointer(this.context, pointer, link);
    const { expression } = pointer.code;
    const backlinkOf = backlinkName(expression);
    // Reflection on Gel can tell the link's properties for these two forms only.
    const isPlain = backlinkOf !== undefined || (expression.kind === "pointer" && isOwnObject(expression.source));
    return {
      ...this.computed(name, this.reference(pointer.target ?? value.type), value),
      properties: isPlain ? this.linkProperties(value.type) : [],
      ...(backlinkOf && { backlinkOf }),
      annotations,
    };
  }

  private computed(name: string, target: TypeReference, { cardinality: { required, multi } }: Typed) {
    return {
      name,
      target,
      required,
      multi,
      computed: true,
      readonly: false,
      hasDefault: false,
      properties: [],
      annotations: {},
    };
  }

  /** The stored properties of the links by which objects of that type were reached. */
  private linkProperties(type: Type): CatalogPointer[] {
    const links = (type.kind === "objects" && type.via?.links) || [];
    const [link] = links;
    const shared = [...(link?.properties.values() ?? [])].filter(
      ({ kind, name }) => kind === "stored" && links.every(({ properties }) => properties.has(name)),
    );
    return byName(shared.map((property) => this.pointer(property, link)));
  }

  private storedPointers(type: ObjectsType): CatalogPointer[] {
    const pointers = pointerNames(type).flatMap((name) => {
      const versions = findPointers(type, name);
      const common = !areStoredAlike(versions) && commonTarget(versions.flatMap(({ target }) => target ?? []));
      return versions
        .slice(0, 1)
        .map((first) => ({ ...this.pointer(first), ...(common && { target: this.reference(common) }) }));
    });
    return byName(pointers);
  }

  private derived(type: ObjectsType, name: string, alias: "named" | "nested"): CatalogObjectType {
    const pointers = new Map(this.storedPointers(type).map((pointer) => [pointer.name, pointer]));
    const prefix = shortName(name).startsWith("__") ? name : `${moduleOf(name)}::__${shortName(name)}`;
    const written = new Set([...layersOf(type)].flatMap((view) => view.elements.map((element) => element.name)));
    for (const pointer of written) {
      const element = pointer.startsWith("@") ? undefined : findElement(type, pointer);
      if (element) pointers.set(pointer, this.element(element, pointers.get(pointer), `${prefix}__${pointer}`));
    }
    const parts = type.members.flat();
    const lineage = parts.flatMap((part) => [part, ...part.ancestors]);
    const ancestors = [...new Set(lineage)].filter((ancestor) =>
      type.members.every((member) => member.some((part) => extendsObject(part, ancestor))),
    );
    const [stored] = ancestors;
    const rules = stored ? this.rules(stored) : { keys: [], hasAccessPolicies: false, hasRewrites: false };
    const names = ancestors.map((ancestor) => ancestor.name);
    return {
      name,
      abstract: false,
      alias,
      ancestors: names,
      pointers: byName([...pointers.values()]),
      ...rules,
      annotations: {},
    };
  }

  private element(
    { name, value, multi, computed }: ViewElement,
    stored: CatalogPointer | undefined,
    nestedName: string,
  ): CatalogPointer {
    const target = this.shaped(value.type, nestedName);
    // Reflection on Gel shows no properties on a backlink in a shape.
    const isBacklink = value.type.kind === "objects" && value.type.via?.backward;
    const own = {
      ...this.computed(name, target, value),
      multi,
      properties: isBacklink ? [] : this.linkProperties(value.type),
    };
    if (!stored) return own;
    return computed ? { ...stored, target, required: own.required } : { ...stored, target };
  }
}
