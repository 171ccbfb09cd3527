// How a dump describes the types that it holds, and whether a database has the same.
import type { ResultType } from "../../edgeql/catalog.js";
import type { StoredLink, StoredProperty, StoredType } from "./store.js";

/** By type. A link property's key is `link@property`. */
type Layout = Record<string, { extending: string[]; pointers: Record<string, string> }>;

/** Extensions bring other types to each back end, so such a type counts only where it has objects. */
export const isFromExtension = (typeName: string) => typeName.startsWith("ext::");

export function layoutOf(types: readonly StoredType[]): Layout {
  const pointersOf = ({ pointers }: StoredType) =>
    pointers.flatMap((pointer) => [
      [pointer.name, declaration(pointer)],
      ...(pointer.kind === "link" ? pointer.properties : []).map((property) => [
        `${pointer.name}@${property.name}`,
        declaration(property),
      ]),
    ]);
  return Object.fromEntries(
    types.map((type) => [
      type.name,
      {
        extending: type.ancestors.filter((name) => !name.startsWith("std::")).sort(),
        pointers: Object.fromEntries(pointersOf(type)),
      },
    ]),
  );
}

function declaration(pointer: StoredProperty | StoredLink): string {
  const target = pointer.kind === "link" ? pointer.targets.join(" | ") : typeText(pointer.type);
  return `${pointer.required ? "required " : ""}${pointer.multi ? "multi " : ""}${target}`;
}

function typeText(type: ResultType): string {
  switch (type.kind) {
    case "scalar":
      return type.labels ? `enum<${type.labels.join(", ")}>` : type.name;
    case "shape":
      return "object";
    case "tuple":
      return `tuple<${type.elements.map(({ name, type }) => (name ? `${name}: ` : "") + typeText(type)).join(", ")}>`;
    default:
      return `${type.kind}<${typeText(type.element)}>`;
  }
}

/** One sentence for each difference. */
export function differences(dump: Layout, database: Layout): string[] {
  const compare = (name: string, inDump: string | undefined, inDatabase: string | undefined) => {
    if (inDump === inDatabase) return [];
    if (inDump === undefined) return [`${name} is in the database, and not in the dump`];
    if (inDatabase === undefined) return [`${name} is in the dump, and not in the database`];
    return [`${name} is '${inDump}' in the dump, and '${inDatabase}' in the database`];
  };
  const names = new Set([...Object.keys(dump), ...Object.keys(database).filter((name) => !isFromExtension(name))]);
  return [...names].flatMap((name) => {
    const [dumped, stored] = [dump[name], database[name]];
    if (!dumped || !stored) return compare(name, dumped && "", stored && "");
    const inDump = new Map(Object.entries(dumped.pointers));
    const inDatabase = new Map(Object.entries(stored.pointers));
    return [
      ...compare(name, `extending ${dumped.extending.join(", ")}`, `extending ${stored.extending.join(", ")}`),
      ...[...new Set([...inDump.keys(), ...inDatabase.keys()])].flatMap((pointer) =>
        compare(`${name}.${pointer}`, inDump.get(pointer), inDatabase.get(pointer)),
      ),
    ];
  });
}
