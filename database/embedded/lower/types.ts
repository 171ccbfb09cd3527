// What lowering asks of a type.
import type { ObjectType, StoredPointer } from "../model/model.js";
import type { Type } from "../model/types.js";
import { holds, postgresType } from "../stdlib/representation.js";

export function concreteTypes(type: Type): readonly ObjectType[] {
  return type.kind === "objects" ? type.concrete : [];
}

export function holdsObjects(type: Type): boolean {
  return holds(type, (inner) => inner.kind === "objects");
}

export function typeText(type: Type): string {
  return postgresType(type).toString();
}

export function storedPointer(type: ObjectType, name: string): StoredPointer | undefined {
  const pointer = type.pointers.get(name);
  return pointer?.kind === "stored" ? pointer : undefined;
}

export function storedProperties(link: StoredPointer): StoredPointer[] {
  return [...link.properties.values()].filter((property) => property.kind === "stored");
}
