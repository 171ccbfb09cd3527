// Turns a server's reflection into the `Catalog`.
import type {
  Catalog,
  CatalogFunction,
  CatalogGlobal,
  CatalogKey,
  CatalogObjectType,
  CatalogPointer,
  TypeReference,
} from "../../../edgeql/catalog.js";
import { backlinkName, keyPointers, searchedProperties, searchLanguage } from "./expressions.js";
import type { ReflectedObjectType, ReflectedPointer, Reflection } from "./query.js";
import { isUsers, ReflectedTypes, scalarBase } from "./types.js";

const PARAMETER_KINDS = { PositionalParam: "positional", NamedOnlyParam: "named", VariadicParam: "variadic" } as const;

function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}

export const byName = <Item extends { readonly name: string }>(items: readonly Item[]) =>
  sortedBy(items, ({ name }) => name);

function annotationsOf({ annotations }: Pick<ReflectedPointer, "annotations">): Record<string, string> {
  return Object.fromEntries(byName(annotations).map(({ name, text }) => [name, text]));
}

export function toCatalog(reflection: Reflection): Catalog {
  const types = new ReflectedTypes(reflection);
  const objectTypes = byName(types.listed().map((type) => toObjectType(type, types, reflection)));
  const globals = reflection.globals.filter(({ name }) => isUsers(name)).map((global) => toGlobal(global, types));
  const functions = reflection.functions.filter(({ name }) => isUsers(name)).map((each) => toFunction(each, types));

  const mentioned = new Set(
    [
      ...objectTypes.flatMap((type) => type.pointers.flatMap((own) => [own, ...own.properties])).map((p) => p.target),
      ...globals.map((global) => global.type),
      ...functions.flatMap(({ result, parameters }) => [result, ...parameters.map(({ type }) => type)]),
    ].flatMap(scalarsIn),
  );
  const scalarTypes = reflection.scalarTypes
    .filter(({ name, from_alias }) => !from_alias && (isUsers(name) || (mentioned.has(name) && /^ext::/.test(name))))
    .map((type) => ({
      name: type.name,
      base: scalarBase(type),
      ...(type.enum_values && { labels: type.enum_values }),
      annotations: annotationsOf(type),
    }));

  return {
    objectTypes,
    scalarTypes: byName(scalarTypes),
    // Overloads share a name, and the server gives them in no order.
    functions: byName(sortedBy(functions, ({ parameters }) => JSON.stringify(parameters))),
    globals: byName(globals),
  };
}

function scalarsIn(type: TypeReference): string[] {
  if (type.kind === "scalar") return [type.name];
  if (type.kind === "object") return [];
  return type.kind === "tuple" ? type.elements.flatMap((element) => scalarsIn(element.type)) : scalarsIn(type.element);
}

/** The text of a type's `fts::index`. One of its own takes the place of those that it inherits. */
function searchIndexOf(type: ReflectedObjectType, types: ReflectedTypes): string | undefined {
  const inherited = types.ancestorsOf(type).flatMap(({ indexes }) => indexes.map(({ expr }) => expr));
  const all = type.indexes.map(({ expr }) => expr);
  return all.length === 0 ? undefined : (all.find((expr) => !inherited.includes(expr)) ?? all.join(", "));
}

function toObjectType(type: ReflectedObjectType, types: ReflectedTypes, reflection: Reflection): CatalogObjectType {
  const stored = types.stored(type);
  // An alias of a free object shows no stored type.
  const storedPointers = types.pointersOf(stored).filter(({ name }) => !stored.from_alias || name === "id");
  const alias = reflection.aliases.find(({ name }) => name === type.name);
  const index = searchIndexOf(stored, types);
  const language = index && searchLanguage(index);
  return {
    name: type.name,
    abstract: type.abstract && !type.from_alias,
    ...(type.from_alias && { alias: alias ? "named" : "nested" }),
    ancestors: types.ancestorsOf(type).map(({ name }) => name),
    pointers: toPointers(types.pointersOf(type), storedPointers, types),
    keys: keysOf(stored, types),
    ...(index !== undefined && { searchable: searchedProperties(index) }),
    ...(language && { searchLanguage: language }),
    hasAccessPolicies: stored.hasAccessPolicies,
    // Reflection shows a rewrite only where it is declared.
    hasRewrites: [stored, ...types.ancestorsOf(stored)].some((owner) =>
      types.pointersOf(owner).some((pointer) => pointer.hasRewrites),
    ),
    annotations: type.builtin ? {} : annotationsOf(alias ?? type),
  };
}

/** The pointers that an alias adds to the `stored` ones have no expression in reflection. */
function toPointers(
  pointers: readonly ReflectedPointer[],
  stored: readonly ReflectedPointer[],
  types: ReflectedTypes,
): CatalogPointer[] {
  return byName(pointers).map((pointer) => {
    const original = stored.find(({ name }) => name === pointer.name);
    const computed = pointer.expr !== null || !original;
    const backlinkOf = pointer.expr && backlinkName(pointer.expr);
    const mirrored = types.mirroredProperties(original ?? pointer);
    const own = types.pointersOf(pointer);
    const properties = own.length > 0 ? own : mirrored;
    const storedProperties = original && !computed ? types.pointersOf(original) : properties;
    return {
      name: pointer.name,
      target: types.reference(pointer.type),
      required: pointer.required,
      multi: pointer.cardinality === "Many",
      computed,
      readonly: pointer.readonly,
      hasDefault: !computed && (pointer.hasDefault || types.isSequence(pointer.type)),
      properties: toPointers(properties, storedProperties, types),
      ...(backlinkOf && { backlinkOf }),
      annotations: annotationsOf(original ?? pointer),
    };
  });
}

/** A delegated constraint holds in each subtype on its own, so it is no key of the type that declares it. */
function declaredKeys(type: ReflectedObjectType, types: ReflectedTypes): Omit<CatalogKey, "owner">[] {
  const onPointers = types
    .pointersOf(type)
    .filter(({ constraints }) => constraints.some(({ subjectexpr, delegated }) => !subjectexpr && !delegated))
    .map(({ name }) => ({ pointers: [name], partial: false }));
  const onType = type.constraints.flatMap(({ subjectexpr, delegated, partial }) => {
    const pointers = subjectexpr && !delegated ? keyPointers(subjectexpr) : undefined;
    return pointers ? [{ pointers, partial }] : [];
  });
  return [...onPointers, ...onType];
}

function keysOf(type: ReflectedObjectType, types: ReflectedTypes): CatalogKey[] {
  const keys = new Map<string, CatalogKey>();
  // Ancestors come nearest first, so the last to have a key is the one that it spans.
  for (const owner of [type, ...types.ancestorsOf(type)]) {
    for (const key of declaredKeys(owner, types)) {
      keys.set(JSON.stringify(key), { pointers: key.pointers, owner: owner.name, partial: key.partial });
    }
  }
  return sortedBy([...keys.values()], ({ pointers, partial }) => `${pointers.join()} ${partial}`);
}

function toGlobal(global: Reflection["globals"][number], types: ReflectedTypes): CatalogGlobal {
  return {
    name: global.name,
    type: types.reference(global.type),
    required: global.required,
    multi: global.cardinality === "Many",
    computed: global.expr !== null,
    hasDefault: global.hasDefault,
    annotations: annotationsOf(global),
  };
}

function toFunction(reflected: Reflection["functions"][number], types: ReflectedTypes): CatalogFunction {
  return {
    name: reflected.name,
    parameters: reflected.params.map(({ name, kind, typemod, element, hasDefault }) => {
      const type = types.reference(element);
      return {
        name,
        // Reflection has the array in which a function receives its variadic arguments.
        type: kind === "VariadicParam" && type.kind === "array" ? type.element : type,
        kind: PARAMETER_KINDS[kind],
        optional: typemod === "OptionalType",
        hasDefault,
      };
    }),
    result: types.reference(reflected.result),
    cardinality: {
      required: reflected.return_typemod === "SingletonType",
      multi: reflected.return_typemod === "SetOfType",
    },
    writes: reflected.volatility === "Modifying",
    annotations: annotationsOf(reflected),
  };
}
