// `group`, which gives a free object for each group: its `key`, its `grouping` and its `elements`.
import { InvalidReferenceError, QueryError, UnsupportedFeatureError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Group, Grouping, NamedExpression } from "../../../../edgeql/tree.js";
import { std } from "../../model/standard.js";
import * as nodes from "../nodes.js";
import { check, newRoot, type Scope, withSubject, withVariable } from "../scope.js";
import type { Typed } from "../typed.js";
import { requireDeterminate } from "../types/conversions.js";
import { withoutLinks } from "../types/relations.js";
import { computedElement, freeObject, hidden } from "../types/views.js";
import { applyOperator } from "./calls.js";
import { focusOn, inLoops, requireSingle, withAlias } from "./select.js";

type Key = Extract<Grouping, { kind: "key" }>["key"];

/** Postgres's own limit. */
const MOST_SETS = 4096;

function keysIn(grouping: Grouping): Key[] {
  return grouping.kind === "key" ? [grouping.key] : grouping.elements.flatMap(keysIn);
}

/** The grouping sets, each as the names of its keys. */
function setsOf(grouping: Grouping, at: Group): string[][] {
  if (grouping.kind === "key") return [[grouping.key.name]];
  const parts = grouping.elements.map((element) => setsOf(element, at));
  const cross = (factors: readonly string[][][]) =>
    factors.reduce<string[][]>(
      (sets, factor) => {
        if (sets.length * factor.length > MOST_SETS) throw errorAt(QueryError, "too many grouping sets", at);
        return sets.flatMap((set) => factor.map((more) => [...set, ...more]));
      },
      [[]],
    );
  switch (grouping.kind) {
    case "list":
      return cross(parts);
    case "sets":
      return parts.flat();
    case "cube":
      return cross(parts.map((part) => [[], ...part]));
    case "rollup":
      return [[], ...parts.flatMap((_, index) => cross(parts.slice(0, index + 1)))];
  }
}

/** The steps in `by`, then the variables in `using`. */
function definitionsOf(group: Group, keys: readonly Key[]): NamedExpression[] {
  const steps = new Map<string, Key>();
  for (const key of keys) {
    const declared = group.using.some(({ name }) => name === key.name);
    if (key.name === "id")
      throw errorAt(UnsupportedFeatureError, "may not group by a field named id", key, "try 'using id_ := .id'");
    if (key.kind === "name") {
      if (declared) continue;
      throw errorAt(InvalidReferenceError, `variable '${key.name}' referenced in BY but not declared in USING`, key);
    }
    if (declared || (steps.get(key.name) ?? key).kind !== key.kind) {
      throw errorAt(QueryError, `two grouping keys have the name '${key.name}'`, key);
    }
    steps.set(key.name, key);
  }
  return [...[...steps].map(([name, value]) => ({ name, value })), ...group.using];
}

export function checkGroup(group: Group, outer: Scope): Typed {
  return withAlias(group.alias, group.source, outer, (source, scope) => checkGrouping({ ...group, source }, scope));
}

function checkGrouping(group: Group, outer: Scope): Typed {
  const shown = (object: Typed) => (outer.exposed === true ? object : hidden(object));
  const focus = focusOn(group.source, { ...outer, exposed: Boolean(outer.exposed) });
  const { loops, value: rest } = focus.finish();
  const source = requireDeterminate(inLoops(loops, rest), group.source);
  const element = { name: "element" };
  const written = group.by.flatMap(keysIn);

  let scope: Scope = withSubject(outer, focus.key, nodes.reference(element, source.type));
  const keys = definitionsOf(group, written).map(({ name, value: expression }, index, all) => {
    const value = requireSingle(requireDeterminate(check(expression, scope), expression), "a grouping key", expression);
    const binding = { name };
    const root = newRoot(nodes.reference(binding, value.type, value.cardinality), true);
    if (index >= all.length - group.using.length) scope = withVariable(scope, name, root);
    return { binding, value };
  });

  const used = [...new Set(written.map(({ name }) => name))];
  const named = setsOf({ kind: "list", elements: group.by }, group).map((set) =>
    used.filter((name) => set.includes(name)),
  );
  const sets = named.map((set) => set.map((name) => keys.findLastIndex(({ binding }) => binding.name === name)));
  const [elements, set] = [new nodes.SetBinding("elements", source), { name: "set" }];

  const keyElements = keys
    .filter(({ binding }) => used.includes(binding.name))
    .map(({ binding, value }) =>
      computedElement(binding.name, nodes.reference(binding, value.type, nodes.AT_MOST_ONE)),
    );
  const body = freeObject([
    computedElement("key", shown(freeObject(keyElements))),
    computedElement("grouping", groupingNames(named, nodes.reference(set, std.int64), outer), true),
    computedElement("elements", nodes.reference(elements, withoutLinks(source.type), nodes.MANY)),
  ]);
  const node = { kind: "group", source, element, keys, sets, elements, set, body } as const;
  return shown(nodes.typed(node, body.type, nodes.MANY, [source, ...keys.map(({ value }) => value)]));
}

/** The names of the keys in the grouping set at a position. */
function groupingNames(sets: readonly string[][], position: Typed, scope: Scope): Typed {
  const arrays = sets.map((set) =>
    nodes.array(
      set.map((name) => nodes.literal(name)),
      std.str,
    ),
  );
  const names = arrays.reduceRight((otherwise, array, index) => {
    const chosen = applyOperator("=", [position, nodes.literal(String(index), std.int64)], scope, {});
    return nodes.conditional(chosen, array, otherwise, array.type);
  });
  return nodes.intrinsic("array_unpack", [nodes.single(names)], std.str, nodes.MANY);
}
