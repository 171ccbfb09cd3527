// Puts the parts of a catalog in order, so that both back ends describe one schema alike.
import type { Catalog, TypeReference } from "./catalog.js";

/** By code unit, which no locale changes. Items with equal keys keep their order. */
export function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ item }) => item);
}

export function byName<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  return sortedBy(items, ({ name }) => name);
}

/** Sorts each list, and leaves out the scalar types of extensions that nothing else mentions. */
export function orderedCatalog({ objectTypes, scalarTypes, functions, globals }: Catalog): Catalog {
  const pointers = objectTypes.flatMap((type) => type.pointers.flatMap((pointer) => [pointer, ...pointer.properties]));
  const references = [
    ...pointers.map(({ target }) => target),
    ...globals.map(({ type }) => type),
    ...functions.flatMap(({ result, parameters }) => [result, ...parameters.map(({ type }) => type)]),
  ];
  const mentioned = new Set(references.flatMap(scalarNames));
  return {
    objectTypes: byName(objectTypes),
    scalarTypes: byName(scalarTypes.filter(({ name }) => !name.startsWith("ext::") || mentioned.has(name))),
    // Overloads share a name.
    functions: byName(sortedBy(functions, ({ parameters }) => JSON.stringify(parameters))),
    globals: byName(globals),
  };
}

function scalarNames(type: TypeReference): string[] {
  switch (type.kind) {
    case "scalar":
      return [type.name];
    case "object":
      return [];
    case "tuple":
      return type.elements.flatMap((element) => scalarNames(element.type));
    default:
      return scalarNames(type.element);
  }
}
