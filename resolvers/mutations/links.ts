// The value that a write gives a link: its targets, found or new, with their link properties.

import * as ql from "../../edgeql/build.js";
import type { ComputedElement, Expression } from "../../edgeql/tree.js";
import { getKey, type Json } from "../../schema/json.js";
import type { PointerInput } from "../../schema/mutations/inserts.js";
import type { WritableLink } from "../../schema/mutations/writable.js";
import type { PropertyView } from "../../schema/view.js";
import { declaredType, fromJson } from "../input/casts.js";
import { checkValue } from "../input/values.js";
import { objectOf, pointerInputs } from "./data.js";
import type { Item } from "./item.js";
import type { Surroundings } from "./surroundings.js";

interface LinkWrite {
  readonly link: WritableLink;
  readonly operation: "insert" | "set" | "add" | "remove";
  /** The targets that come without link properties, and those that come with them. */
  readonly plain?: Item;
  readonly edges?: Item;
  readonly target: (item: Item) => Expression;
}

const OPERATORS = { insert: ":=", set: ":=", add: "+=", remove: "-=" } as const;

export function linkElement(write: LinkWrite, item: Item, around: Surroundings): ComputedElement {
  const { link, operation, edges } = write;
  // Assigning a hidden target again could clear its link properties.
  const needsEdges = edges !== undefined || (keepsHidden(write) && link.properties.length > 0);
  const value = needsEdges ? edgesValue(write, item, around) : plainValue(write, around);
  return { ...ql.computed(link.source.name, value), operator: OPERATORS[operation] };
}

/** Replacing a link's targets leaves those linked that the role cannot see. */
function keepsHidden({ operation, link: { found } }: LinkWrite): boolean {
  return operation === "set" && (!found || found.rule !== undefined);
}

/** On a single link, a new target takes the place of a hidden one. */
function hiddenTargets(link: WritableLink, owner: Expression, given: Expression | undefined): Expression {
  const rule = link.found?.rule;
  const conditions = [
    ...(rule ? [ql.unary("not", ql.call("std::any", rule))] : []),
    ...(given && !link.multi ? [ql.unary("not", ql.unary("exists", given))] : []),
  ];
  return ql.select(ql.path(owner, link.source.name), { filter: ql.allOf(conditions) });
}

function plainValue(write: LinkWrite, around: Surroundings): Expression {
  const { link, operation, plain, target } = write;
  const targets = plain?.each(target) ?? [];
  const given = targets.length > 0 ? around.bind(union(targets)) : undefined;
  const all = [...(given ? [given] : []), ...(keepsHidden(write) ? [hiddenTargets(link, ql.subject, given)] : [])];
  if (all.length === 0) return ql.set([]);
  if (given && !keepsHidden(write) && surelyFit(link, targets)) return given;
  return operation === "add" || operation === "remove" ? ql.unary("distinct", union(all)) : fitted(link, union(all));
}

/** Whether EdgeQL itself infers that the targets are distinct, and no more than the link takes. */
function surelyFit({ multi }: WritableLink, targets: readonly Expression[]): boolean {
  if (targets.length === 1 && targets.every(isLookupById)) return true;
  return (multi || targets.length === 1) && targets.every(isInsert);
}

function isInsert(target: Expression): boolean {
  return target.kind === "with" ? isInsert(target.body) : target.kind === "insert";
}

/** `select detached Person filter .id = <uuid>$id` */
function isLookupById(target: Expression): boolean {
  if (target.kind !== "select" || target.result.kind !== "unary" || target.result.operator !== "detached") return false;
  const pinsId = (test: Expression | undefined): boolean => {
    if (test?.kind !== "binary") return false;
    const { left, operator, right } = test;
    if (operator === "and") return pinsId(left) || pinsId(right);
    const isId = left.kind === "pointer" && left.source === ql.subject && left.name === "id";
    return isId && operator === "=" && right.kind === "cast" && right.operand.kind === "parameter";
  };
  return pinsId(target.filter);
}

/**
 * All edges get one shape in one `for`, since Gel mixes up the link properties of a union. Each edge is a pair of its
 * target and JSON. There, a property is `[value]`, or `[]` for null, or omitted. With null in place of that JSON, an
 * edge that exists keeps its properties.
 */
function edgesValue(write: LinkWrite, item: Item, around: Surroundings): Expression {
  const { link, operation, plain, edges, target } = write;
  const names = edges?.peerKeys() ?? [];
  const inputs = new Map([...(edges ? pointerInputs(edges.input.type) : [])].filter(([name]) => names.includes(name)));
  const isHiding = keepsHidden(write);

  const edgePairs = (edge: Item) => {
    edge.input.decide((value) => Object.keys(objectOf(value)).every((key) => names.includes(key)));
    const json = edge.json((value) => propertyCells(value, inputs, edge.input.path));
    return pairs(target(edge.child("node")), json, item);
  };
  const listed = [
    ...(plain?.each((node) => pairs(target(node), jsonLiteral(isHiding ? "null" : "{}"), item)) ?? []),
    ...(edges?.each(edgePairs) ?? []),
  ];
  const given = listed.length > 0 ? around.bind(union(listed)) : undefined;
  const all = given ? [given] : [];
  if (isHiding) all.push(around.bind(pairs(hiddenTargets(link, around.owner(), given), jsonLiteral("null"), item)));
  if (all.length === 0) return ql.set([]);

  const edge = item.variable("edge");
  const pair = { node: ql.path(ql.name(edge), "0"), json: ql.path(ql.name(edge), "1") };
  const isGiven = ({ name }: PropertyView) => [...inputs.values()].some(({ pointer }) => pointer.name === name);
  const elements = link.properties
    .filter((property) => operation === "set" || isGiven(property))
    .map((property) => propertyElement(property, pair, write, item, around));
  return fitted(link, ql.forEach(edge, union(all), elements.length > 0 ? ql.shape(pair.node, elements) : pair.node));
}

function propertyCells(edge: Json | undefined, inputs: ReadonlyMap<string, PointerInput>, path: string): Json {
  const cells = [...inputs].flatMap(([name, { pointer }]): [string, Json][] => {
    const given = getKey(edge, name);
    if (given === undefined || pointer.kind !== "property") return [];
    return [[pointer.name, given === null ? [] : [checkValue(pointer.type, given, `${path}.${name}`)]]];
  });
  return Object.fromEntries(cells);
}

/** The value that is given, or else the one that the edge keeps, or else the default. */
function propertyElement(
  property: PropertyView,
  { node, json }: Record<"node" | "json", Expression>,
  write: LinkWrite,
  item: Item,
  around: Surroundings,
): ComputedElement {
  // Gel does not cast a link property's value for us, not even from the scalar that its type extends.
  const type = declaredType(property.source.target);
  const cell = (...path: string[]) => ql.call("std::json_get", json, ...path.map((step) => ql.literal(step)));
  let omitted = ql.cast(type, property.source.hasDefault ? ql.name("__default__") : ql.set([]));
  if (keepsHidden(write) || write.operation === "add") {
    const current = ql.path(around.owner(), write.link.source.name);
    const isLinked = ql.binary(node, "in", current);
    const isNull = ql.binary(ql.call("std::json_typeof", json), "=", ql.literal("null"));
    const isKept = keepsHidden(write) ? ql.allOf([isNull, isLinked]) : isLinked;
    omitted = ql.conditional(isKept, oldValue(property, current, node, item), omitted);
  }
  const given = ql.cast(type, fromJson(property.type, cell(property.name, "0")));
  const value = ql.conditional(ql.unary("exists", cell(property.name)), given, omitted);
  return { ...ql.computed(property.source.name, value), linkProperty: true };
}

function pairs(targets: Expression, json: Expression, item: Item): Expression {
  const target = item.variable("target");
  return ql.forEach(target, targets, { kind: "tuple", elements: [ql.name(target), json] });
}

function oldValue({ source }: PropertyView, current: Expression, node: Expression, item: Item): Expression {
  const old = item.variable("old");
  const value: Expression = { kind: "linkProperty", source: ql.name(old), name: source.name };
  const isSame = ql.binary(ql.path(ql.name(old), "id"), "=", ql.path(node, "id"));
  const none = ql.cast(declaredType(source.target), ql.set([]));
  return ql.call("std::assert_single", ql.forEach(old, current, ql.conditional(isSame, value, none)));
}

/** Asserts what the link demands of its targets: that they are distinct, or that there is at most one. */
export function fitted({ multi, name }: WritableLink, targets: Expression): Expression {
  if (multi) return ql.asserted("distinct", targets, `objects provided for '${name}' are not distinct`);
  return ql.asserted("single", targets, `more than one object provided for '${name}'`);
}

export function union(sets: readonly Expression[]): Expression {
  return sets.length === 1 && sets[0] ? sets[0] : ql.set(sets);
}

function jsonLiteral(text: string): Expression {
  return ql.call("std::to_json", ql.literal(text));
}
