// Object types. Their hierarchy comes first, since a link's target must know its descendants; then their members.

import { type Constraints, type HeldConstraint, inForce } from "./constraints.js";
import { annotationsOf } from "./fields.js";
import { linearize, onDemand } from "./inheritance.js";
import { buildIndexes, buildPolicies, buildTriggers } from "./members.js";
import type { ObjectType, ScalarType } from "./model.js";
import type { Defined, Outline } from "./outline.js";
import { Pointers, type PointerTraits, pointersOf } from "./pointers.js";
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
    const subject = { kind: "object type", name: type.name, annotations: type.annotations, owner: type } as const;
    const inheritedPointers = bases.map((base) => base.pointers);
    const inheritedConstraints = bases.map((base) => base.constraints);
    draft.pointers = pointers.merge({ module, owner: type, span }, block.pointers, inheritedPointers);
    draft.constraints = constraints.merge(subject, module, block.constraints, inheritedConstraints);
    type.pointers = pointersOf(draft.pointers, type);
    type.constraints = inForce(draft.constraints);
    const parents = bases.map((base) => base.type);
    type.indexes = buildIndexes(outline, draft.definition, parents);
    type.policies = buildPolicies(outline, draft.definition, type, parents);
    type.triggers = buildTriggers(outline, draft.definition, type, parents);
  }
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
      concrete: [],
      pointers: new Map(),
      constraints: [],
      indexes: [],
      policies: [],
      triggers: [],
    };
    const draft = { type, definition, bases, pointers: new Map(), constraints: [] };
    drafts.push(draft);
    return draft;
  });
  for (const definition of outline.all("objectType")) draftOf(definition);
  const concrete = new Map<ObjectType, ObjectType[]>(drafts.map(({ type }) => [type, []]));
  for (const { type } of drafts) {
    type.concrete = concrete.get(type) ?? [];
    if (!type.abstract) for (const wider of [type, ...type.ancestors]) concrete.get(wider)?.push(type);
  }
  return drafts;
}
