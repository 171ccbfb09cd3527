// One object as one line of a dump: the query that reads it, the line, and the way back.
import { quoteName, quoteQualified } from "../../edgeql/printer/index.js";
import type { StoredLink, StoredObject, StoredProperty, StoredType, StoredValue } from "./store.js";
import { fieldsOf, fromDumped, list, text, toDumped } from "./values.js";

/** Those of exactly this type, without its subtypes'. */
function ownObjects(type: StoredType, types: readonly StoredType[]): string {
  const name = quoteQualified(type.name);
  const subtypes = types.filter(({ ancestors }) => ancestors.includes(type.name));
  return subtypes.map((subtype) => `${name} is not ${quoteQualified(subtype.name)}`).join(" and ") || "true";
}

export function countQuery(type: StoredType, types: readonly StoredType[]): string {
  return `select count((select ${quoteQualified(type.name)} filter ${ownObjects(type, types)}))`;
}

/** The `$size` objects that come after the id `$after`, or the first ones. */
export function pageQuery(type: StoredType, types: readonly StoredType[], isFirst: boolean): string {
  const elements = type.pointers.map((pointer, index) => {
    if (pointer.kind === "property") return element(pointer, index, ".");
    const properties = pointer.properties.map((property, position) => element(property, position, "@"));
    return `${quoteName(pointer.name)}: { ${["id", ...properties].join(", ")} }`;
  });
  return `select ${quoteQualified(type.name)} { ${["id", ...elements].join(", ")} }
    filter ${ownObjects(type, types)}${isFirst ? "" : " and .id > <uuid>$after"} order by .id limit <int64>$size`;
}

/** In a reply, an unset `json` looks like JSON's null, and Gel gives some unset arrays as empty ones. */
const isAmbiguous = ({ type, multi }: StoredProperty) =>
  !multi && (type.kind !== "scalar" || type.name === "std::json");
const presenceKey = (index: number) => `is set ${index}`;

function element(property: StoredProperty, index: number, step: "." | "@"): string {
  const name = quoteName(property.name);
  const presence = isAmbiguous(property) ? `, ${quoteName(presenceKey(index))} := exists ${step}${name}` : "";
  return (step === "@" ? `@${name}` : name) + presence;
}

function valuesOf(value: unknown, isList: boolean): unknown[] {
  if (value === null || value === undefined) return [];
  return isList ? list.parse(value) : [value];
}

/** A set has no order, so it is given one that both back ends agree on. */
function entry(key: string, values: readonly unknown[], multi: boolean): [string, unknown][] {
  if (values.length === 0) return [];
  if (!multi) return [[key, values[0]]];
  const keyed = values.map((value) => ({ value, order: JSON.stringify(value) }));
  return [[key, keyed.sort((a, b) => Number(a.order > b.order) - Number(a.order < b.order)).map(({ value }) => value)]];
}

function propertyEntry(fields: Map<string, unknown>, property: StoredProperty, index: number, prefix: "" | "@") {
  const key = prefix + property.name;
  const isSet = fields.get(presenceKey(index));
  if (isSet === false) return [];
  const values = isSet ? [fields.get(key)] : valuesOf(fields.get(key), property.multi);
  return entry(
    key,
    values.map((value) => toDumped(value, property.type)),
    property.multi,
  );
}

function dumpedTarget(target: unknown, link: StoredLink): unknown {
  const fields = fieldsOf(target);
  if (link.properties.length === 0) return fields.get("id");
  const properties = link.properties.flatMap((property, index) => propertyEntry(fields, property, index, "@"));
  return Object.fromEntries([["id", fields.get("id")], ...properties]);
}

/** `row` is an element of the parsed reply to `pageQuery`. */
export function toLine(row: unknown, type: StoredType): string {
  const fields = fieldsOf(row);
  const entries = type.pointers.flatMap((pointer, index) => {
    if (pointer.kind === "property") return propertyEntry(fields, pointer, index, "");
    const targets = valuesOf(fields.get(pointer.name), pointer.multi).map((target) => dumpedTarget(target, pointer));
    return entry(pointer.name, targets, pointer.multi);
  });
  return JSON.stringify(Object.fromEntries([["id", fields.get("id")], ...entries]));
}

export function idOf(row: unknown): string {
  return text.parse(fieldsOf(row).get("id"));
}

export function fromLine(line: string, type: StoredType): StoredObject {
  const fields = fieldsOf(JSON.parse(line));
  const pointers = new Map<string, StoredValue[]>();
  for (const pointer of type.pointers) {
    const values = valuesOf(fields.get(pointer.name), pointer.multi).map((value) =>
      pointer.kind === "link" ? storedTarget(value, pointer) : { value: fromDumped(value, pointer.type) },
    );
    if (values.length > 0) pointers.set(pointer.name, values);
    else if (pointer.required) throw new TypeError(`'${pointer.name}' is required`);
  }
  return { id: text.parse(fields.get("id")), pointers };
}

function storedTarget(target: unknown, link: StoredLink): StoredValue {
  if (link.properties.length === 0) return { value: text.parse(target) };
  const fields = fieldsOf(target);
  const properties = link.properties.flatMap(({ name, type }) =>
    valuesOf(fields.get(`@${name}`), false).map((value) => [name, fromDumped(value, type)] as const),
  );
  return { value: text.parse(fields.get("id")), properties: new Map(properties) };
}
