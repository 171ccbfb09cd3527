// Properties and links: a declaration merged with the pointers that it overloads and the abstract ones that it extends.
import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { PointerDeclaration } from "../../../edgeql/sdl.js";
import type { Located } from "../../../edgeql/source.js";
import { type Constraints, inForce } from "./constraints.js";
import { annotationsOf, choiceField, codeOf, fieldOf, flagField } from "./fields.js";
import { firstOf, onDemand } from "./inheritance.js";
import type { ObjectType, Pointer } from "./model.js";
import { checkDistinct, type Defined, type Outline } from "./outline.js";
import { checkDeclaration, checkLinkProperty, checkOverload, mergedTarget, type Traits } from "./pointer-rules.js";
import { resolveType, type Types } from "./type-expressions.js";

export type PointerTraits = ReadonlyMap<string, Traits>;

/** Few pointers have properties, so the rest share this. */
const NO_POINTERS: ReadonlyMap<string, never> = new Map<string, never>();

/** Where pointers are declared. An abstract link has no owner. */
interface Holder extends Located {
  readonly module: string;
  readonly owner?: ObjectType;
  /** Set for link properties. */
  readonly link?: string;
}

export class Pointers {
  constructor(
    private readonly outline: Outline,
    private readonly types: Types,
    private readonly constraints: Constraints,
  ) {
    for (const definition of outline.all("abstractPointer")) this.abstract(definition);
  }

  /** The pointers of a type or a link, the inherited ones first. */
  merge(holder: Holder, declarations: readonly PointerDeclaration[], parents: readonly PointerTraits[]): PointerTraits {
    if (declarations.length === 0 && parents.every(({ size }) => size === 0)) return NO_POINTERS;
    checkDistinct("link or property", declarations);
    const own = new Map(declarations.map((declaration) => [declaration.name, declaration]));
    const names = new Set([...parents.flatMap((parent) => [...parent.keys()]), ...own.keys()]);
    const overloaded = (name: string) => parents.flatMap((parent) => parent.get(name) ?? []);
    return new Map([...names].map((name) => [name, this.derive(holder, name, own.get(name), overloaded(name))]));
  }

  private readonly abstract = onDemand((definition: Defined<"abstractPointer">): Traits => {
    return this.derive(definition, definition.name, { ...definition, overloaded: false }, []);
  });

  private derive(holder: Holder, name: string, own: PointerDeclaration | undefined, overloaded: Traits[]): Traits {
    const { module, owner } = holder;
    const at = own ?? holder;
    const title = `'${holder.link ? `${holder.link}@` : ""}${name}'${owner ? ` of object type '${owner.name}'` : ""}`;
    const bases = (own?.bases ?? []).map((base) =>
      this.abstract(this.outline.find("abstractPointer", "abstract link or property", module, base)),
    );
    const parents = [...overloaded, ...bases];
    const declared = own ? this.declared(own, module) : {};
    const lineage: Partial<Traits>[] = [declared, ...parents];
    checkOverload(title, at, own, declared, overloaded);
    const target = mergedTarget(title, at, declared.target, overloaded);
    const annotations = annotationsOf(this.outline, module, own?.block, parents);
    // The property of an abstract link is concrete: its constraints hold across all the links that extend that one.
    const isConcrete = owner !== undefined || holder.link !== undefined;
    const subject = { kind: isConcrete ? "pointer" : "abstract pointer", name, annotations, owner } as const;
    const inheritedConstraints = parents.map((parent) => parent.constraints);
    const inheritedProperties = parents.map((parent) => parent.properties);
    const traits: Traits = {
      name,
      span: own?.span ?? overloaded[0]?.span,
      annotations,
      origin: firstOf(overloaded, (parent) => parent.origin) ?? owner,
      keyword: holder.link === undefined ? firstOf(lineage, (layer) => layer.keyword) : "property",
      target,
      code: firstOf(lineage, (layer) => layer.code),
      required: overloaded.some((parent) => parent.required) || firstOf(lineage, (layer) => layer.required),
      splat: firstOf(lineage, (layer) => layer.splat),
      multi: firstOf(lineage, (layer) => layer.multi),
      readonly: firstOf(lineage, (layer) => layer.readonly),
      default: firstOf(lineage, (layer) => layer.default),
      rewrites: {
        insert: firstOf(lineage, (layer) => layer.rewrites?.insert),
        update: firstOf(lineage, (layer) => layer.rewrites?.update),
      },
      onTargetDelete: firstOf(lineage, (layer) => layer.onTargetDelete),
      onSourceDelete: firstOf(lineage, (layer) => layer.onSourceDelete),
      constraints: this.constraints.merge(subject, module, own?.block.constraints ?? [], inheritedConstraints),
      properties: this.merge(
        { module, owner, link: name, span: at.span },
        own?.block.pointers ?? [],
        inheritedProperties,
      ),
    };
    if (own && holder.link !== undefined) checkLinkProperty(own, traits);
    if (own && isConcrete) checkDeclaration(title, own, traits, bases);
    return traits;
  }

  /** What the declaration itself says. */
  private declared(
    { block, keyword, target, presence, multiplicity }: PointerDeclaration,
    module: string,
  ): Partial<Traits> {
    const rewrite = (kind: "insert" | "update") => {
      const [first, second] = block.rewrites.filter(({ kinds }) => kinds.includes(kind));
      if (second) throw errorAt(SchemaDefinitionError, `there is already a rewrite on ${kind}`, second);
      return codeOf(first?.using, module);
    };
    return {
      keyword,
      target: target && resolveType(this.types, { module }, target),
      code: codeOf(block.using, module),
      required: presence && presence === "required",
      multi: multiplicity && multiplicity === "multi",
      splat: choiceField(block, "splat_strategy", ["Default", "Explicit", "Implicit"]),
      readonly: flagField(block, "readonly"),
      default: codeOf(fieldOf(block, "default"), module),
      rewrites: { insert: rewrite("insert"), update: rewrite("update") },
      onTargetDelete: block.onTargetDelete,
      onSourceDelete: block.onSourceDelete,
    };
  }
}

/** The pointers as one object type has them, with what was left unsaid filled in. */
export function pointersOf(pointers: PointerTraits, owner: ObjectType): ReadonlyMap<string, Pointer> {
  if (pointers.size === 0) return NO_POINTERS;
  return new Map([...pointers].map(([name, traits]) => [name, pointerOf(traits, owner)]));
}

function pointerOf(traits: Traits, owner: ObjectType): Pointer {
  const { name, span, annotations, code, target, required, multi } = traits;
  const common = {
    name,
    span,
    annotations,
    owner,
    origin: traits.origin ?? owner,
    splat: traits.splat,
    properties: pointersOf(traits.properties, owner),
    constraints: inForce(traits.constraints),
  };
  if (code) return { kind: "computed", ...common, keyword: traits.keyword, code, target, required, multi };
  if (!target)
    throw errorAt(SchemaDefinitionError, `'${name}' has no type`, traits, `write '${name}: str' or the like`);
  return {
    kind: "stored",
    ...common,
    target,
    required: required ?? false,
    multi: multi ?? false,
    readonly: traits.readonly ?? false,
    default: traits.default,
    rewrites: traits.rewrites,
    onTargetDelete: traits.onTargetDelete ?? "restrict",
    onSourceDelete: traits.onSourceDelete ?? "allow",
  };
}
