// EdgeQL's standard library: signatures by name, casts, and the SQL that must be installed for them.
import { foundation } from "./foundation.js";
import { sets } from "./sets.js";
import type { Family, Signature } from "./signature.js";

const FAMILIES: readonly Family[] = [sets];

const byName = new Map<string, Signature[]>();
for (const signature of FAMILIES.flatMap((family) => family.signatures)) {
  byName.set(signature.name, [...(byName.get(signature.name) ?? []), signature]);
}

/** The overloads of a function, by qualified name, or of an operator, prefix and infix alike. */
export const signatures: ReadonlyMap<string, readonly Signature[]> = byName;

/** A script that creates or renews the schema `gelway_std`, with what those of Gel's extensions need. */
export function supportSql(_extensions: ReadonlySet<string>): string {
  return [...foundation, ...FAMILIES.flatMap((family) => family.support)].join(";\n");
}
