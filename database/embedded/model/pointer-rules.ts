// What a pointer may say, alone and beside the pointers that it overloads.

import {
  InvalidLinkTargetError,
  InvalidPropertyDefinitionError,
  InvalidPropertyTargetError,
  SchemaDefinitionError,
  SchemaError,
  UnsupportedFeatureError,
} from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { PointerDeclaration } from "../../../edgeql/sdl.js";
import type { Located } from "../../../edgeql/source.js";
import type { HeldConstraint } from "./constraints.js";
import type { Code, Declaration, ObjectType, Pointer, StoredPointer } from "./model.js";
import type { Type } from "./types.js";
import { isSubtype, mapLeaves, typeName, UNTYPED } from "./types.js";

type Settings = "target" | "required" | "multi" | "readonly" | "default" | "onTargetDelete" | "onSourceDelete";

/** A pointer as its heirs see it: what no declaration has said is still unset. */
export interface Traits extends Declaration, Partial<Pick<StoredPointer, Settings>>, Pick<StoredPointer, "rewrites"> {
  readonly keyword?: "link" | "property";
  readonly origin?: ObjectType;
  readonly code?: Code;
  readonly splat?: StoredPointer["splat"];
  readonly constraints: readonly HeldConstraint[];
  readonly properties: ReadonlyMap<string, Traits>;
}

/** `title` names the pointer in messages. */
export function checkOverload(
  title: string,
  at: Located,
  own: PointerDeclaration | undefined,
  declared: Partial<Traits>,
  overloaded: readonly Traits[],
): void {
  const fault = (reason: string, hint?: string) => errorAt(SchemaDefinitionError, reason, at, hint);
  const [first] = overloaded;
  if (!first) {
    if (own?.overloaded)
      throw fault(`${title} cannot be declared \`overloaded\` as there are no ancestors defining it`);
    return;
  }
  if (own && !own.overloaded) {
    const where = first.origin ? `'${first.origin.name}'` : "an ancestor";
    const reason = `${title} must be declared using the \`overloaded\` keyword because it is defined in ${where}`;
    throw fault(reason, own.name === "id" ? "every object has an 'id' already" : "write 'overloaded' before it");
  }
  const codes = new Set([...overloaded, ...(own ? [declared] : [])].map(({ code }) => code));
  if (codes.size > 1) throw fault(`it is illegal for ${title} to overload, or to be overloaded by, a computed one`);
  for (const [flag, noun] of [
    ["multi", "cardinality"],
    ["readonly", "readonly flag"],
  ] as const) {
    const values = [declared[flag], ...overloaded.map((parent) => parent[flag] ?? false)];
    if (values.includes(true) && values.includes(false)) {
      throw fault(`cannot redefine the ${noun} of ${title}`, "it must be the same in every ancestor");
    }
  }
  if (declared.required === false && overloaded.some((parent) => parent.required)) {
    throw fault(`cannot make ${title} optional: its parent is defined as required`);
  }
  const actions = new Set(overloaded.flatMap((parent) => parent.onTargetDelete ?? []));
  if (actions.size > 1 && !declared.onTargetDelete) {
    throw fault(
      `cannot implicitly resolve the \`on target delete\` action for ${title}`,
      "overload it, and choose one",
    );
  }
}

/** The narrowest of the parents' targets, which the declaration may narrow further. */
export function mergedTarget(title: string, at: Located, own: Type | undefined, overloaded: readonly Traits[]) {
  const targets = overloaded.flatMap((parent) => parent.target ?? []);
  const narrowest = (own ? [own] : targets).find((target) => targets.every((other) => narrows(target, other)));
  if (narrowest || targets.length === 0) return narrowest;
  const hint = `it is inherited as ${[...new Set(targets.map(typeName))].join(" and as ")}`;
  const reason = own ? `cannot redefine ${title} as '${typeName(own)}'` : `inherited ${title} has a type conflict`;
  throw errorAt(SchemaError, reason, at, hint);
}

/** An overload keeps the labels of a tuple, which subtyping ignores. */
function narrows(type: Type, inherited: Type): boolean {
  const outline = (whole: Type) => typeName(mapLeaves(whole, () => UNTYPED));
  return isSubtype(type, inherited) && outline(type) === outline(inherited);
}

export function checkDeclaration(
  title: string,
  own: PointerDeclaration,
  traits: Traits,
  bases: readonly Traits[],
  isLinkProperty: boolean,
): void {
  const fault = (reason: string, hint?: string) => errorAt(SchemaDefinitionError, reason, own, hint);
  const { block } = own;
  const { target } = traits;
  const keyword = isLinkProperty
    ? "property"
    : (traits.keyword ?? (target && (target.kind === "objects" ? "link" : "property")));
  if (target && keyword === "link" && target.kind !== "objects") {
    const reason = `invalid link target type, expected object type, got '${typeName(target)}'`;
    throw errorAt(InvalidLinkTargetError, reason, own.target ?? own, "declare it as a property");
  }
  if (target?.kind === "objects" && target.members.some((member) => member.length > 1)) {
    throw errorAt(UnsupportedFeatureError, "unsupported type intersection in schema", own.target ?? own);
  }
  if (target && keyword === "property") checkStorable("property", target, own.target ?? own);
  if (bases.some((base) => keyword && base.keyword !== keyword))
    throw fault(`${title} can only extend an abstract ${keyword}`);
  if (
    keyword === "property" &&
    (block.pointers[0] || block.indexes[0] || block.onTargetDelete || block.onSourceDelete)
  ) {
    throw fault(`${title} is a property: only a link can have properties, indexes and deletion policies`);
  }
  if (traits.code && (traits.default || block.rewrites[0])) {
    throw fault(`${title} is computed, so it can have neither a default nor a rewrite`);
  }
  if (traits.code && bases[0])
    throw fault(`it is illegal for the computed ${title} to extend an abstract ${bases[0].keyword}`);
  if (traits.required && traits.onTargetDelete === "deferred restrict") {
    throw errorAt(InvalidLinkTargetError, "required links may not use `on target delete deferred restrict`", own);
  }
  if (traits.multi && block.rewrites[0]) throw fault(`cannot specify a rewrite for ${title} because it is multi`);
  if (!isLinkProperty) return;
  if (block.rewrites[0]) throw fault("rewrites on link properties are not supported");
  if (own.name === "source" || own.name === "target")
    throw fault(`'${own.name}' is reserved as a link property's name`);
  if (traits.multi || own.keyword === "link") {
    throw errorAt(InvalidPropertyDefinitionError, "a link can have only single properties", own);
  }
}

/** A path through a link to a union must have one type, whichever member it reaches. */
export function checkUnionTarget({ target, span }: Pointer): void {
  if (target?.kind !== "objects" || target.members.length < 2) return;
  const [first, ...others] = target.members.flat();
  for (const [name, { target: one }] of first?.pointers ?? []) {
    const rivals = others.map((type) => type.pointers.get(name));
    if (!one || rivals.includes(undefined)) continue;
    const agrees = (other: Type) =>
      isSubtype(one, other) || isSubtype(other, one) || (one.kind === "objects" && other.kind === "objects");
    const clash = rivals.find((rival) => rival?.target && !agrees(rival.target))?.target;
    if (!clash) continue;
    const types = `incompatible types ${typeName(one)}, ${typeName(clash)}`;
    throw errorAt(SchemaError, `cannot create union ${typeName(target)} with '${name}' using ${types}`, { span });
  }
}

/** Refuses a type that a property or a global cannot hold. */
export function checkStorable(holder: string, type: Type, at: Located): void {
  if (type.kind === "objects" || (type.kind === "scalar" && (type.abstract || type.ancestors.length === 0))) {
    const reason = `invalid ${holder} type: expected a scalar type, or a scalar collection, got '${typeName(type)}'`;
    throw errorAt(InvalidPropertyTargetError, reason, at);
  }
  if (type.kind === "array" && type.element.kind === "array") {
    throw errorAt(UnsupportedFeatureError, "nested arrays are not supported", at, "use array<tuple<array<…>>>");
  }
  if (type.kind === "tuple") for (const element of type.elements) checkStorable(holder, element.type, at);
  else if (type.kind !== "scalar") checkStorable(holder, type.element, at);
}
