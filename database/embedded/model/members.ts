// The indexes, access policies and triggers of an object type, with those that it inherits.

import { SchemaDefinitionError } from "gel";
import { errorAt, unsupported } from "../../../edgeql/errors.js";
import { print } from "../../../edgeql/printer/index.js";
import type { IndexDeclaration, PolicyDeclaration, TriggerDeclaration } from "../../../edgeql/sdl.js";
import { annotationsOf, codeOf, textField } from "./fields.js";
import { lookUp, unknownName } from "./lookup.js";
import type { Access, Declaration, Index, ObjectType, Policy, Trigger } from "./model.js";
import { checkDistinct, type Defined, type Outline } from "./outline.js";
import { EXTENSIONS, FULL_TEXT_INDEX, STANDARD_INDEXES } from "./prelude.js";

type Definition = Defined<"objectType">;

/** A type has one full-text index at most, so its own replaces an inherited one. */
export function buildIndexes(outline: Outline, { module, block }: Definition, parents: readonly ObjectType[]): Index[] {
  const own = block.indexes.map((index) => buildIndex(outline, module, index));
  const named = own.map((index) => ({ span: index.span, name: identityOf(index) }));
  checkDistinct("index", named);
  const inherited = parents.toReversed().flatMap(({ indexes }) => indexes);
  return [...new Map([...inherited, ...own].map((index) => [identityOf(index), index])).values()];
}

function identityOf(index: Index): string {
  if (isFullText(index)) return FULL_TEXT_INDEX;
  const { name = "on", on, except } = index;
  return `${name} (${print(on.expression)})${except ? ` except (${print(except.expression)})` : ""}`;
}

export function isFullText({ name }: Index): boolean {
  return name === FULL_TEXT_INDEX;
}

function buildIndex(outline: Outline, module: string, { name, on, except, span, block }: IndexDeclaration): Index {
  annotationsOf(outline, module, block);
  const index = { on: { expression: on, module }, except: codeOf(except, module), span };
  if (name === undefined) return index;
  const kinds = [
    ...STANDARD_INDEXES,
    ...[...outline.extensions].flatMap((used) => EXTENSIONS.get(used)?.indexes ?? []),
  ];
  const kind = lookUp(outline, { module }, name, (candidate) => kinds.find((known) => known === candidate));
  if (!kind) throw unknownName("index", { module }, { name, span }, kinds);
  return { ...index, name: kind };
}

export function buildPolicies(
  outline: Outline,
  { module, block }: Definition,
  owner: ObjectType,
  parents: readonly ObjectType[],
): Policy[] {
  const own = block.policies.map((policy) => buildPolicy(outline, module, owner, policy));
  const inherited = parents.flatMap(({ policies }) => policies);
  return mergeNamed("access policy", own, inherited);
}

const ACCESSES: readonly Access[] = ["select", "insert", "update read", "update write", "delete"];

function buildPolicy(outline: Outline, module: string, owner: ObjectType, declaration: PolicyDeclaration): Policy {
  const { name, span, effect, block, accesses } = declaration;
  return {
    name,
    span,
    annotations: annotationsOf(outline, module, block),
    owner,
    effect,
    accesses: ACCESSES.filter((access) => accesses.some((written) => written === "all" || access.startsWith(written))),
    when: codeOf(declaration.when, module),
    using: codeOf(declaration.using, module),
    message: textField(block, "errmessage"),
  };
}

export function buildTriggers(
  outline: Outline,
  { module, block }: Definition,
  owner: ObjectType,
  parents: readonly ObjectType[],
): Trigger[] {
  const own = block.triggers.map((trigger) => buildTrigger(outline, module, owner, trigger));
  const inherited = parents.flatMap(({ triggers }) => triggers);
  return mergeNamed("trigger", own, inherited);
}

function buildTrigger(outline: Outline, module: string, owner: ObjectType, declaration: TriggerDeclaration): Trigger {
  const { name, span, scope, block } = declaration;
  if (declaration.timing !== "after") throw unsupported(`triggers that run '${declaration.timing}'`, declaration);
  return {
    name,
    span,
    annotations: annotationsOf(outline, module, block),
    owner,
    kinds: [...new Set(declaration.kinds)],
    scope,
    when: codeOf(declaration.when, module),
    action: { expression: declaration.action, module },
  };
}

/** Of two inherited members with one name, the first stays. */
function mergeNamed<Member extends Declaration>(noun: string, own: Member[], inherited: Member[]): Member[] {
  checkDistinct(noun, own);
  const members = new Map<string, Member>();
  for (const member of inherited) if (!members.has(member.name)) members.set(member.name, member);
  const repeated = own.find(({ name }) => members.has(name));
  if (repeated) {
    const reason = `${noun} '${repeated.name}' is defined in an ancestor already`;
    throw errorAt(SchemaDefinitionError, reason, repeated, "rename it");
  }
  return [...members.values(), ...own];
}
