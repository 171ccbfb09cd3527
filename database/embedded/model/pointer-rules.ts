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
import type { Code, Declaration, ObjectType, StoredPointer } from "./model.js";
import { std } from "./standard.js";
import type { Type } from "./types.js";
import { contains, holdsObjects, isGeneric, isSubtype, mapLeaves, typeName, UNTYPED } from "./types.js";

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
): void {
  const fault = (reason: string) => errorAt(SchemaDefinitionError, reason, own);
  const { pointers, indexes, rewrites, onTargetDelete, onSourceDelete } = own.block;
  const { target, code } = traits;
  const keyword = traits.keyword ?? (target && keywordFor(target));
  if (target) checkTarget(keyword, target, own.target ?? own);
  if (keyword && bases.some((base) => base.keyword !== keyword)) {
    throw fault(`${title} can only extend an abstract ${keyword}`);
  }
  if (keyword === "property" && (pointers[0] || indexes[0] || onTargetDelete || onSourceDelete)) {
    throw fault(`${title} is a property: only a link can have properties, indexes and deletion policies`);
  }
  if (code && (traits.default || rewrites[0])) {
    throw fault(`${title} is computed, so it can have neither a default nor a rewrite`);
  }
  if (code && bases[0]) {
    throw fault(`it is illegal for the computed ${title} to extend an abstract ${bases[0].keyword}`);
  }
  if (traits.required && traits.onTargetDelete === "deferred restrict") {
    throw errorAt(InvalidLinkTargetError, "required links may not use `on target delete deferred restrict`", own);
  }
  if (traits.multi && rewrites[0]) throw fault(`cannot specify a rewrite for ${title} because it is multi`);
}

export function checkLinkProperty(own: PointerDeclaration, { multi }: Traits): void {
  const fault = (reason: string) => errorAt(SchemaDefinitionError, reason, own);
  if (own.block.rewrites[0]) throw fault("rewrites on link properties are not supported");
  if (own.name === "source" || own.name === "target") {
    throw fault(`'${own.name}' is reserved as a link property's name`);
  }
  if (multi || own.keyword === "link") {
    throw errorAt(InvalidPropertyDefinitionError, "a link can have only single properties", own);
  }
}

function keywordFor(target: Type): Traits["keyword"] {
  return target.kind === "objects" ? "link" : "property";
}

/** Refuses a type that a link or a property cannot have. Without a keyword, the type decides which it is. */
export function checkTarget(keyword: Traits["keyword"], target: Type, at: Located): void {
  if ((keyword ?? keywordFor(target)) === "property") {
    checkStorable("property", target, at);
  } else if (target.kind !== "objects") {
    const reason = `invalid link target type, expected object type, got '${typeName(target)}'`;
    throw errorAt(InvalidLinkTargetError, reason, at, "declare it as a property");
  } else if (target.members.some((member) => member.length > 1)) {
    throw errorAt(UnsupportedFeatureError, "unsupported type intersection in schema", at);
  }
}

/** Refuses a type that a property or a global cannot hold. */
export function checkStorable(holder: "property" | "global", type: Type, at: Located): void {
  if (holdsObjects(type) || isGeneric(type) || contains(type, (part) => part === std.document)) {
    const reason = `invalid ${holder} type: expected a scalar type, or a scalar collection, got '${typeName(type)}'`;
    throw errorAt(InvalidPropertyTargetError, reason, at);
  }
  checkFlatArrays(type, at);
}

/** A query may make an array of arrays, but a schema cannot declare one. */
export function checkFlatArrays(type: Type, at: Located): void {
  if (contains(type, (part) => part.kind === "array" && part.element.kind === "array")) {
    throw errorAt(UnsupportedFeatureError, "nested arrays are not supported", at, "use array<tuple<array<…>>>");
  }
}
