// The input types of `filter`. `resolvers/rows/filters.ts` translates them.
import { GraphQLBoolean, type GraphQLInputObjectType, GraphQLString } from "graphql";
import { documentation, type Family, type InputField } from "./family.js";
import { prefixed } from "./names.js";
import { listOf, type Types } from "./types.js";
import { carrierOf, type EnumType, type ScalarType, scalar } from "./values.js";
import { type LinkView, linksOf, type ObjectView, type PointerView } from "./view.js";

/** `matches`, and `_every`, `_none` and `_count` on multi links, in filters and orders. */
export const addedFilters: Family = { name: "filters" };

/** `and`, `or`, `not`, and a link's `exists`. */
export class Connective {
  constructor(readonly operator: "and" | "or" | "not" | "exists") {}
}

export class PointerTest {
  constructor(readonly pointer: PointerView) {}
}

export class Quantifier {
  constructor(
    readonly quantifier: "every" | "none" | "count",
    readonly link: LinkView,
  ) {}
}

export function filterType(view: ObjectView, types: Types): GraphQLInputObjectType {
  return types.input(`Filter:${view.name}`, prefixed("Filter", view.name), () => [
    ...pointerTests(view.pointers.values(), types),
    ...connectives(filterType(view, types)),
    ...quantifiers(view, types),
  ]);
}

function nestedFilterType(view: ObjectView, types: Types): GraphQLInputObjectType {
  return types.input(`NestedFilter:${view.name}`, prefixed("NestedFilter", view.name), () => [
    ...pointerTests(view.pointers.values(), types),
    { name: "exists", type: GraphQLBoolean, meaning: new Connective("exists") },
    ...connectives(nestedFilterType(view, types)),
    ...quantifiers(view, types),
  ]);
}

export function* pointerTests(pointers: Iterable<PointerView>, types: Types): Iterable<InputField> {
  for (const pointer of pointers) {
    const { description } = documentation(pointer.source);
    const field = { name: pointer.name, description, meaning: new PointerTest(pointer) };
    if (pointer.kind === "link") yield { ...field, type: nestedFilterType(pointer.ownTarget, types) };
    else if (pointer.type.kind === "scalar" || pointer.type.kind === "enum") {
      yield { ...field, type: comparisonType(pointer.type, types) };
    }
  }
}

export function connectives(self: GraphQLInputObjectType): InputField[] {
  return [
    { name: "and", type: listOf(self), meaning: new Connective("and") },
    { name: "or", type: listOf(self), meaning: new Connective("or") },
    { name: "not", type: self, meaning: new Connective("not") },
  ];
}

/** The multi links of a view that get added filters and orders. */
export function countableLinks(view: ObjectView, types: Types): LinkView[] {
  return types.has(addedFilters.name) ? linksOf(view).filter((link) => link.multi) : [];
}

function* quantifiers(view: ObjectView, types: Types): Iterable<InputField> {
  for (const link of countableLinks(view, types)) {
    const filter = filterType(link.ownTarget, types);
    for (const [quantifier, type, description] of [
      ["every", filter, "All targets pass, or there are none."],
      ["none", filter, "No target passes."],
      ["count", comparisonType(scalar("std::int32"), types), "The number of targets."],
    ] as const) {
      yield { name: `${link.name}_${quantifier}`, type, description, meaning: new Quantifier(quantifier, link) };
    }
  }
}

function comparisonType(type: ScalarType | EnumType, types: Types): GraphQLInputObjectType {
  const leaf = types.leaf(type);
  const carrier = carrierOf(type);
  const operators = ["eq", "neq"];
  if (carrier !== "Boolean" && carrier !== "ID" && carrier !== "Bytes") operators.push("gte", "gt", "lte", "lt");
  if (carrier === "String") operators.push("like", "ilike");
  // A field's name is its operator, and says all.
  const meaning = undefined;
  const matches = {
    name: "matches",
    type: GraphQLString,
    description: "A regular expression, found anywhere.",
    meaning,
  };
  return types.input(`Comparison:${leaf.name}`, `Filter${leaf.name}`, () => [
    { name: "exists", type: GraphQLBoolean, meaning },
    { name: "in", type: listOf(leaf), meaning },
    ...operators.map((name) => ({ name, type: leaf, meaning })),
    ...(carrier === "String" && types.has(addedFilters.name) ? [matches] : []),
  ]);
}
