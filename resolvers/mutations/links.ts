// The value that a write gives a link: its targets, found or new, with their link properties.
//
// Targets are bound in a `with` in front of the write. Inside its shape, Gel would refuse a mention of the type that is
// being written. All edges of a link get one shape in one `for`, since Gel mixes up the link properties of a union.
import * as ql from "../../edgeql/build.js";
import type { ComputedElement, Expression } from "../../edgeql/tree.js";
import { getKey, type Json } from "../../schema/json.js";
import type { WritableLink } from "../../schema/mutations/writable.js";
import type { PropertyView } from "../../schema/view.js";
import { declaredType, fromJson } from "../input/parameters.js";
import { checkValue } from "../input/values.js";
import { objectOf, pointerInputs } from "./data.js";
import type { Item } from "./item.js";

/** What the elements of one `insert` or `update` need around them. */
export class Surroundings {
  readonly variables: [name: string, value: Expression][] = [];
  #owner: string | undefined;

  constructor(private readonly item: Item) {}

  bind(value: Expression): Expression {
    const name = this.item.variable("targets");
    this.variables.push([name, value]);
    return ql.name(name);
  }

  /** The object that is being updated. Asking for it makes the update a loop over its objects. */
  owner(): Expression {
    this.#owner ??= this.item.variable("owner");
    return ql.name(this.#owner);
  }

  get loopVariable(): string | undefined {
    return this.#owner;
  }
}

export interface LinkWrite {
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
  return operation === "add" || operation === "remove" ? ql.unary("distinct", union(all)) : checked(link, union(all));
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

function edgesValue(write: LinkWrite, item: Item, around: Surroundings): Expression {
  const { link, operation, plain, edges, target } = write;
  const names = edges?.peerKeys() ?? [];
  const inputs = [...(edges ? pointerInputs(edges.input.type) : [])].filter(([name]) => names.includes(name));
  const isHiding = keepsHidden(write);
  const properties = link.properties.filter(
    (each) => operation === "set" || inputs.some(([, { pointer }]) => pointer.name === each.name),
  );

  // Each edge is a pair of its target and JSON. There, a property is `[value]`, or `[]` for null, or omitted.
  // With null in place of that JSON, an edge that exists keeps its properties.
  const withProperties = (edge: Item) => {
    const { path } = edge.input;
    edge.input.decide((value) => Object.keys(objectOf(value)).every((key) => names.includes(key)));
    const json = edge.json((value) => {
      const cells = inputs.flatMap(([name, { pointer }]): [string, Json][] => {
        const given = getKey(value, name);
        if (given === undefined || pointer.kind !== "property") return [];
        return [[pointer.name, given === null ? [] : [checkValue(pointer.type, given, `${path}.${name}`)]]];
      });
      return Object.fromEntries(cells);
    });
    return pairs(target(edge.child("node")), json, item);
  };
  const listed = [
    ...(plain?.each((node) => pairs(target(node), toJson(isHiding ? "null" : "{}"), item)) ?? []),
    ...(edges?.each(withProperties) ?? []),
  ];
  const given = listed.length > 0 ? around.bind(union(listed)) : undefined;
  const hidden = isHiding
    ? around.bind(pairs(hiddenTargets(link, around.owner(), given), toJson("null"), item))
    : undefined;
  const all = [given, hidden].filter((each) => each !== undefined);
  if (all.length === 0) return ql.set([]);

  const edge = item.variable("edge");
  const [node, json] = [ql.path(ql.name(edge), "0"), ql.path(ql.name(edge), "1")];
  const current = () => ql.path(around.owner(), link.source.name);
  const isKept = () => {
    const isNull = ql.binary(ql.call("std::json_typeof", json), "=", ql.literal("null"));
    return ql.allOf([...(isHiding ? [isNull] : []), ql.binary(node, "in", current())]);
  };
  const elements = properties.map((property): ComputedElement => {
    // Gel does not cast a link property's value for us, not even from the scalar that its type extends.
    const type = declaredType(property.source.target);
    const cell = (...path: string[]) => ql.call("std::json_get", json, ...path.map((step) => ql.literal(step)));
    const initial = ql.cast(type, property.source.hasDefault ? ql.name("__default__") : ql.set([]));
    const omitted =
      isHiding || operation === "add"
        ? ql.conditional(isKept(), oldValue(property, current(), node, item), initial)
        : initial;
    const value = ql.cast(type, fromJson(property.type, cell(property.name, "0")));
    const either = ql.conditional(ql.unary("exists", cell(property.name)), value, omitted);
    return { ...ql.computed(property.source.name, either), linkProperty: true };
  });
  return checked(link, ql.forEach(edge, union(all), elements.length > 0 ? ql.shape(node, elements) : node));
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

export function checked({ multi, name }: WritableLink, targets: Expression): Expression {
  if (multi) return ql.asserted("distinct", targets, `objects provided for '${name}' are not distinct`);
  return ql.asserted("single", targets, `more than one object provided for '${name}'`);
}

export function union(sets: readonly Expression[]): Expression {
  return sets.length === 1 && sets[0] ? sets[0] : ql.set(sets);
}

function toJson(text: string): Expression {
  return ql.call("std::to_json", ql.literal(text));
}
