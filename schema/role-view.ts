// Derives a role's view from the catalog and its grants.
import type { Catalog, CatalogFunction, CatalogObjectType, CatalogPointer, TypeReference } from "../edgeql/catalog.js";
import type { Expression } from "../edgeql/tree.js";
import { EVERYTHING, type Grants, type RoleConfig, readGrants, type TypeGrant } from "./grants.js";
import { flatName, Names } from "./names.js";
import { joinRules, type Verdict } from "./rules.js";
import { Spelling } from "./spelling.js";
import { resolveValueType, type ValueType } from "./values.js";
import type { LinkView, ObjectView, PointerView, PropertyView, RoleView } from "./view.js";

export type Warn = (message: string) => void;

/** Without a role it is the view of `admin`, and what GraphQL cannot carry is left out with a warning. */
export function roleView(catalog: Catalog, role: RoleConfig | undefined, warn: Warn): RoleView {
  const spelling = new Spelling(catalog);
  if (!role) return new Role(spelling, undefined, warn);
  const whole = new Role(spelling, undefined, () => {});
  return new Role(spelling, { grants: readGrants(role, whole), whole }, () => {});
}

class Role implements RoleView {
  readonly catalog: Catalog;
  readonly whole: RoleView;
  readonly usersNames: readonly string[];
  readonly types = new Map<string, ObjectView>();
  readonly functions = new Map<string, CatalogFunction>();
  readonly grants: Grants | undefined;
  readonly #views = new Map<CatalogObjectType, ObjectView | undefined>();
  readonly #exactViews = new Map<CatalogObjectType, ObjectView>();

  constructor(
    private readonly spelling: Spelling,
    limits: { grants: Grants; whole: RoleView } | undefined,
    private readonly warn: Warn,
  ) {
    this.catalog = spelling.catalog;
    this.usersNames = spelling.all;
    this.whole = limits?.whole ?? this;
    this.grants = limits?.grants;
    for (const [type, name] of [...spelling.types].sort(([, one], [, other]) => (one < other ? -1 : 1))) {
      const view = type.alias === "nested" ? undefined : this.#view(type);
      if (view) this.types.set(name, view);
    }
    for (const [declared, name] of new Names().claimAll(this.catalog.functions, (each) => flatName(each.name))) {
      if (this.grants?.functions.has(name) ?? true) this.functions.set(name, declared);
    }
  }

  objectView(type: TypeReference): ObjectView | undefined {
    const source = type.kind === "object" ? this.spelling.resolve(type.names) : undefined;
    const view = source && this.#view(source);
    return view?.readable ? view : undefined;
  }

  valueType(type: TypeReference): ValueType | undefined {
    return resolveValueType(type, this.spelling.scalars);
  }

  /** The types whose grants decide on the objects of this one. A nested shape goes by the type beneath it. */
  #deciders(type: CatalogObjectType): CatalogObjectType[] {
    const { hierarchy } = this.spelling;
    if (type.alias === "named") return [type];
    if (type.alias !== "nested") return hierarchy.concrete(type.name.split(" | "));
    const base = hierarchy.type(type.ancestors[0]);
    return base ? this.#deciders(base) : [];
  }

  #grantOf(type: CatalogObjectType): TypeGrant {
    return this.grants ? (this.grants.types.get(this.spelling.nameOf(type)) ?? {}) : EVERYTHING;
  }

  #view(type: CatalogObjectType): ObjectView | undefined {
    if (this.#views.has(type)) return this.#views.get(type);
    const deciders = this.#deciders(type);
    const shown = deciders.filter((decider) => this.#grantOf(decider).select);
    const isOwn = deciders.includes(type) && Object.keys(this.#grantOf(type)).length > 0;
    let view: ObjectView | undefined;
    if (isOwn && shown.every((decider) => decider === type)) view = this.#exactView(type);
    else if (this.#isReadable(type, shown)) view = this.#create(type, shown, isOwn || type.alias === "nested");
    this.#views.set(type, view);
    return view;
  }

  /** A free object inside an alias has no type to decide on it, and comes with that alias. */
  #isReadable(type: CatalogObjectType, shown: readonly CatalogObjectType[]): boolean {
    return shown.length > 0 || !this.grants || (type.alias === "nested" && this.#deciders(type).length === 0);
  }

  #exactView(type: CatalogObjectType): ObjectView {
    const view = this.#exactViews.get(type) ?? this.#create(type, this.#grantOf(type).select ? [type] : [], true);
    this.#exactViews.set(type, view);
    return view;
  }

  /** Views refer to each other in cycles, so those parts are worked out on first use. */
  #create(source: CatalogObjectType, shown: readonly CatalogObjectType[], hasExact: boolean): ObjectView {
    const role = this;
    const alone = source.alias !== undefined || (hasExact && shown.every((type) => type === source));
    let concrete: ObjectView[] | undefined;
    let pointers: Map<string, PointerView> | undefined;
    const view: ObjectView = {
      name: this.spelling.nameOf(source),
      kind: this.#kindOf(source),
      source,
      readable: this.#isReadable(source, shown),
      grant: hasExact && source.alias !== "nested" ? this.#grantOf(source) : {},
      rule: joinRules(source, this.#deciders(source), (type) => shown.includes(type) && this.#rowVerdict(type)),
      get exact() {
        if (alone) return view;
        return hasExact ? role.#exactView(source) : undefined;
      },
      get concrete() {
        concrete ??= alone ? [view] : shown.map((type) => role.#exactView(type));
        return concrete;
      },
      get pointers() {
        pointers ??= role.#pointers(view, shown);
        return pointers;
      },
    };
    return view;
  }

  #kindOf(type: CatalogObjectType): ObjectView["kind"] {
    if (this.spelling.globals.has(type)) return "global";
    if (this.spelling.isUnion(type)) return "union";
    return type.alias === "named" ? "alias" : (type.alias ?? "type");
  }

  #rowVerdict(type: CatalogObjectType): Verdict {
    return this.#grantOf(type).select?.where ?? true;
  }

  #pointers(view: ObjectView, shown: readonly CatalogObjectType[]): Map<string, PointerView> {
    const pointers = new Map<string, PointerView>();
    for (const [source, name] of this.spelling.pointers(view.source)) {
      const verdict = (type: CatalogObjectType): Verdict => {
        const { fields, mask } = this.#grantOf(type).select ?? {};
        if (name === "id") return true;
        // What a nested shape adds was granted with the alias that holds it.
        if (view.kind === "nested" && !this.spelling.hierarchy.pointer(type, source.name)) return true;
        return (fields?.has(name) ?? true) && (mask?.get(name) ?? true);
      };
      if ((!view.readable && name !== "id") || shown.some((type) => verdict(type) === false)) continue;
      const pointer = this.#pointer(view.source, source, name, joinRules(view.source, shown, verdict));
      if (pointer) pointers.set(name, pointer);
      else this.#leaveOut(view.source, source.name);
    }
    return pointers;
  }

  #pointer(
    owner: CatalogObjectType,
    source: CatalogPointer,
    name: string,
    mask: Expression | undefined,
  ): PointerView | undefined {
    const declared = this.spelling.hierarchy.declaration(owner, source);
    const common = { name, source, mask, multi: source.multi, required: declared.required && !mask };
    const type = this.valueType(declared.target);
    if (type) return { ...common, kind: "property", type };
    const target = this.objectView(declared.target);
    if (!target) return undefined;
    const policed = source.required && this.#hasAccessPolicies(target.source);
    const forwardMask = this.#maskOf(target.source, source.backlinkOf);
    const required = common.required && !target.rule && !forwardMask && !policed;
    const nonNull = this.grants ? required : declared.required;
    const ownTarget = this.objectView(source.target) ?? target;
    const edge = this.#edge(owner, source);
    return { ...common, ...edge, kind: "link", target, ownTarget, forwardMask, required, nonNull, policed };
  }

  /** Subtypes count whether or not they are granted, since a link may lead to any. */
  #hasAccessPolicies(type: CatalogObjectType): boolean {
    return [type, ...this.#deciders(type)].some(({ hasAccessPolicies }) => hasAccessPolicies);
  }

  #maskOf(owner: CatalogObjectType, pointer: string | undefined): Expression | undefined {
    if (!this.grants || pointer === undefined) return undefined;
    const name = [...this.spelling.pointers(owner)].find(([each]) => each.name === pointer)?.[1] ?? pointer;
    return joinRules(owner, this.#deciders(owner), (type) => this.#grantOf(type).select?.mask?.get(name) ?? true);
  }

  #edge(owner: CatalogObjectType, link: CatalogPointer): Pick<LinkView, "properties" | "edgeOwner"> {
    const { hierarchy } = this.spelling;
    const properties = new Map<string, PropertyView>();
    for (const [source, name] of this.spelling.pointers(link)) {
      const type = this.valueType(source.target);
      const { multi, required } = source;
      if (type) properties.set(name, { kind: "property", name, source, type, multi, required, mask: undefined });
      else this.#leaveOut(owner, `${link.name}@${source.name}`);
    }
    const alike = (type: CatalogObjectType) =>
      hierarchy.pointer(type, link.name)?.properties.length === link.properties.length;
    const first = owner.alias ? owner : (hierarchy.lineage(owner).findLast(alike) ?? owner);
    return { properties, edgeOwner: this.spelling.nameOf(first) };
  }

  #leaveOut(owner: CatalogObjectType, pointer: string): void {
    const { hierarchy } = this.spelling;
    const first = hierarchy.lineage(owner).findLast((type) => hierarchy.pointer(type, pointer)) ?? owner;
    this.warn(`${first.name}.${pointer} is left out: GraphQL has no type for it`);
  }
}
