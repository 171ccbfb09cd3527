// Makes valid queries from any generated schema, so that a new family of fields is tried without being named.
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInterfaceType,
  isLeafType,
  isListType,
  isNonNullType,
  isRequiredArgument,
} from "graphql";

/**
 * `random` gives whole numbers below its argument. `samples` has literals to try, by scalar or by field name.
 * With `everyField`, a selection has all of its type's fields, so that each link meets each rule.
 */
export function randomQuery(
  schema,
  random: (below: number) => number,
  samples: Record<string, unknown[]>,
  { everyField = false } = {},
) {
  const pick = (items) => items[random(items.length)];
  const some = (items, most) => [...new Set(Array.from({ length: 1 + random(most) }, () => pick(items)))];
  let aliases = 0;

  function value(name, wrapped, depth) {
    const type = getNullableType(wrapped);
    if (isListType(type)) return `[${[0, 1].map(() => value(name, type.ofType, depth))}]`;
    if (isEnumType(type)) return pick(type.getValues()).name;
    if (isLeafType(type)) return JSON.stringify(pick((type.name === "String" && samples[name]) || samples[type.name]));
    if (type.name === "Ordering") return `{dir: ${pick(["ASC", "DESC"])}, nulls: ${pick(["SMALLEST", "BIGGEST"])}}`;
    return `{${members(name, type, depth)}}`;
  }

  function members(name, type, depth) {
    const isComparison = "eq" in type.getFields();
    const fields = Object.values(type.getFields()).filter((field) => {
      const inner = getNamedType(field.type);
      return depth > 0 || isLeafType(inner) || "eq" in inner.getFields() || inner.name === "Ordering";
    });
    return some(fields, isComparison ? 1 : 2).map(
      (field) => `${field.name}: ${value(isComparison ? name : field.name, field.type, depth - 1)}`,
    );
  }

  /** `id` comes last in each order, so that the database has no freedom in its answer. */
  function argument({ name, type }) {
    if (name === "first" || name === "last") return pick([0, 0, 1, 2, 3]);
    if (name !== "order") return value(name, type, 2);
    return `{${members(name, type, 1).filter((key) => !key.startsWith("id:"))} id: {dir: ASC}}`;
  }

  /** A field keeps its own name where it can, since only then does it stand in the stored link's place in EdgeQL. */
  function keyOf({ name }, taken: Set<string>) {
    const key = taken.has(name) || random(4) === 0 ? `a${aliases++}` : name;
    taken.add(key);
    return key;
  }

  function field(definition, depth, taken = new Set<string>()) {
    const isLookup = definition.name.endsWith("_one");
    const wanted = (each) =>
      isRequiredArgument(each) || each.name === "order" || (!/before|after/.test(each.name) && random(3) === 0);
    // A filter that empties a required link gives null, which only standard execution takes for an error.
    const isRequiredLink = isNonNullType(definition.type) && isInterfaceType(definition.type.ofType);
    const chosen = isRequiredLink ? [] : isLookup ? [pick(definition.args)] : definition.args.filter(wanted);
    const args = chosen.length > 0 ? `(${chosen.map((each) => `${each.name}: ${argument(each)}`)})` : "";
    const type = getNamedType(definition.type);
    return `${keyOf(definition, taken)}: ${definition.name}${args} ${isLeafType(type) ? "" : selection(type, depth - 1)}`;
  }

  function selection(type, depth, taken = new Set<string>()) {
    const fields = Object.values(type.getFields()).filter((each) => depth > 0 || isLeafType(getNamedType(each.type)));
    const parts = (everyField || fields.length === 0 ? fields : some(fields, 3)).map((each) =>
      field(each, depth, taken),
    );
    const subtype =
      isInterfaceType(type) && depth > 0 && !everyField && random(3) === 0 && pick(schema.getPossibleTypes(type));
    return `{ __typename ${parts.join(" ")} ${subtype ? `... on ${subtype.name} ${selection(subtype, depth - 1, taken)}` : ""} }`;
  }

  return `{ ${field(pick(Object.values(schema.getQueryType().getFields())), 3)} }`;
}
