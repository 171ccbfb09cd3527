// Object types. Their hierarchy comes first, since a link's target must know its descendants; then their members.
import { SchemaDefinitionError } from "gel";
import { errorAt, unsupported } from "../../../edgeql/errors.js";
import { print } from "../../../edgeql/printer/index.js";
import type { IndexDeclaration, PolicyDeclaration, TriggerDeclaration } from "../../../edgeql/sdl.js";
import { type Constraints, type HeldConstraint, inForce } from "./constraints.js";
import { annotationsOf, codeOf, textField } from "./fields.js";
import { linearize, onDemand } from "./inheritance.js";
import { lookUp, unknownName } from "./lookup.js";
import type { Access, Declaration, Index, ObjectType, Policy, ScalarType, Trigger } from "./model.js";
import { checkDistinct, type Defined, type Outline } from "./outline.js";
import { checkUnionTarget } from "./pointer-rules.js";
import { Pointers, type PointerTraits, pointersOf } from "./pointers.js";
import { EXTENSIONS, STANDARD_INDEXES } from "./prelude.js";
import { BASE_OBJECT, OBJECT } from "./standard.js";

/** An object type while it is being built. */
interface Draft {
  readonly type: { -readonly [Key in keyof ObjectType]: ObjectType[Key] };
  readonly definition: Defined<"objectType">;
  readonly bases: readonly Draft[];
  pointers: PointerTraits;
  constraints: readonly HeldConstraint[];
}

/** Each type comes after its ancestors. */
export function buildObjectTypes(
  outline: Outline,
  scalarTypes: ReadonlyMap<string, ScalarType>,
  constraints: Constraints,
): Map<string, ObjectType> {
  const drafts = draftHierarchy(outline);
  const objectTypes = new Map(drafts.map(({ type }) => [type.name, type]));
  const pointers = new Pointers(outline, { modules: outline.modules, scalarTypes, objectTypes }, constraints);
  for (const draft of drafts) {
    const { type, bases } = draft;
    const { module, block, span } = draft.definition;
    const inherited = <Member>(get: (base: Draft) => Member) => bases.map(get);
    const subject = { kind: "object type", name: type.name, annotations: type.annotations, owner: type } as const;
    draft.pointers = pointers.merge(
      { module, owner: type, span },
      block.pointers,
      inherited((base) => base.pointers),
    );
    draft.constraints = constraints.merge(
      subject,
      module,
      block.constraints,
      inherited((base) => base.constraints),
    );
    type.pointers = pointersOf(draft.pointers, type);
    type.constraints = inForce(draft.constraints);
    const indexes = block.indexes.map((index) => buildIndex(outline, module, index));
    const policies = block.policies.map((policy) => buildPolicy(outline, module, type, policy));
    const triggers = block.triggers.map((trigger) => buildTrigger(outline, module, type, trigger));
    type.indexes = mergeIndexes(
      indexes,
      inherited((base) => base.type.indexes),
    );
    type.policies = mergeNamed(
      "access policy",
      policies,
      inherited((base) => base.type.policies),
    );
    type.triggers = mergeNamed(
      "trigger",
      triggers,
      inherited((base) => base.type.triggers),
    );
  }
  for (const { type } of drafts) for (const pointer of type.pointers.values()) checkUnionTarget(pointer);
  return objectTypes;
}

function draftHierarchy(outline: Outline): Draft[] {
  const drafts: Draft[] = [];
  const draftOf = onDemand((definition: Defined<"objectType">): Draft => {
    const { name, module, block, span, abstract } = definition;
    const written = definition.bases.length > 0 || name === BASE_OBJECT ? definition.bases : [{ name: OBJECT }];
    const bases = written.map((base) => draftOf(outline.find("objectType", "object type", module, base)));
    const parents: ObjectType[] = bases.map((base) => base.type);
    const type = {
      name,
      span,
      abstract,
      annotations: annotationsOf(outline, module, block, parents),
      ancestors: linearize(definition, parents),
      ...{ concrete: [], pointers: new Map(), constraints: [], indexes: [], policies: [], triggers: [] },
    };
    const draft = { type, definition, bases, pointers: new Map(), constraints: [] };
    drafts.push(draft);
    return draft;
  });
  for (const definition of outline.all("objectType")) draftOf(definition);
  const concrete = drafts.flatMap(({ type }) => (type.abstract ? [] : type));
  for (const { type } of drafts)
    type.concrete = concrete.filter((other) => other === type || other.ancestors.includes(type));
  return drafts;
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

/** A type has one full-text index at most, so its own replaces an inherited one. */
function mergeIndexes(own: readonly Index[], inherited: readonly (readonly Index[])[]): Index[] {
  const identity = ({ name, on, except }: Index) =>
    name === "std::fts::index"
      ? name
      : `${name ?? "on"} (${print(on.expression)})${except ? ` except (${print(except.expression)})` : ""}`;
  checkDistinct(
    "index",
    own.map((index) => ({ ...index, name: identity(index) })),
  );
  return [...new Map([...inherited.toReversed().flat(), ...own].map((index) => [identity(index), index])).values()];
}

function mergeNamed<Member extends Declaration>(
  noun: string,
  own: Member[],
  inherited: readonly (readonly Member[])[],
): Member[] {
  checkDistinct(noun, own);
  const members = new Map<string, Member>();
  for (const member of inherited.flat()) if (!members.has(member.name)) members.set(member.name, member);
  for (const member of own) {
    if (members.has(member.name)) {
      throw errorAt(
        SchemaDefinitionError,
        `${noun} '${member.name}' is defined in an ancestor already`,
        member,
        "rename it",
      );
    }
    members.set(member.name, member);
  }
  return [...members.values()];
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
