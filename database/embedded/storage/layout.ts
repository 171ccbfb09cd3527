// Where Postgres keeps each type and pointer. The names are those that Gel shows to SQL clients.
import { createHash } from "node:crypto";
import type { ObjectType, Pointer, ScalarType } from "../model/model.js";
import { cast, identifier, literal, type Sql, trusted } from "../sql.js";

/** The Postgres schema that holds all that is not a user's data. */
export const OWN_SCHEMA = "gelway";

const MAX_NAME_BYTES = 63;
const SYSTEM_COLUMNS = new Set(["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"]);
const RESERVED_SCHEMAS = /^(public$|information_schema$|pg_|gelway)/;
/** The characters that join names here. A user's name that has one gets a hash, so that it meets no other. */
const SEPARATORS = /[.@~]/;

export interface RelationName {
  readonly schema: string;
  readonly name: string;
}

export function tableOf(type: ObjectType): Sql {
  return qualified(relationName(type.name));
}

/** The table of a multi pointer of a concrete type, with the columns `source` and `target`. */
export function multiTableOf(pointer: Pointer): Sql {
  return qualified(relationName(pointer.owner.name, pointer.name));
}

/** The argument of `nextval`. */
export function sequenceOf(scalar: ScalarType): Sql {
  return cast(literal(qualified(relationName(scalar.name)).toString()), trusted("regclass"));
}

/** A single pointer's column in its owner's table. Subtypes may differ, so pass the concrete type's own pointer. */
export function columnOf(pointer: Pointer): string {
  const { name, owner } = pointer;
  if (isStoredLink(pointer)) return fitName(`${plain(name)}_id`);
  const clashes = name.endsWith("_id") && isStoredLink(owner.pointers.get(name.slice(0, -"_id".length)));
  return fitName(clashes ? `${plain(name)}.value` : propertyColumn(name));
}

/** A single link's properties are columns of the source's table, and a multi link's of the link's own table. */
export function linkPropertyColumn(link: Pointer, propertyName: string): string {
  return fitName(link.multi ? propertyColumn(propertyName) : `${plain(link.name)}@${plain(propertyName)}`);
}

export function relationName(qualifiedName: string, pointerName?: string): RelationName {
  const split = qualifiedName.lastIndexOf("::");
  const name = plain(qualifiedName.slice(split + 2));
  return {
    schema: schemaOf(qualifiedName.slice(0, split)),
    name: fitName(pointerName === undefined ? name : `${name}.${plain(pointerName)}`),
  };
}

export function qualified({ schema, name }: RelationName): Sql {
  return identifier(schema, name);
}

/** A readable name that is unique to `content`. */
export function hashedName(readable: string, content: string): string {
  const suffix = `~${createHash("sha256").update(content).digest("hex").slice(0, 10)}`;
  const characters = [...readable];
  while (Buffer.byteLength(characters.join("")) + suffix.length > MAX_NAME_BYTES) characters.pop();
  return characters.join("") + suffix;
}

function schemaOf(module: string): string {
  if (module === "default") return "public";
  return fitName(RESERVED_SCHEMAS.test(module) ? `module.${module}` : plain(module));
}

function propertyColumn(name: string): string {
  return SYSTEM_COLUMNS.has(name) ? `${name}.value` : plain(name);
}

function isStoredLink(pointer: Pointer | undefined): boolean {
  return pointer?.kind === "stored" && pointer.target.kind === "objects";
}

function plain(name: string): string {
  return SEPARATORS.test(name) ? hashedName(name, name) : name;
}

/** Postgres would cut a long name silently, and two could become one. */
function fitName(name: string): string {
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? hashedName(name, name) : name;
}
