// EdgeQL's standard library: signatures by name, casts, and the SQL that must be installed for them.
import { arrays } from "./arrays.js";
import { bytes } from "./bytes.js";
import { extensions } from "./extensions.js";
import { foundation } from "./foundation.js";
import { json } from "./json.js";
import { jsonCastSupport } from "./json-casts.js";
import { logic } from "./logic.js";
import { numbers } from "./numbers.js";
import { parsing } from "./parsing.js";
import { ranges } from "./ranges.js";
import { labelSupport } from "./scalar-casts.js";
import { search } from "./search.js";
import { sets } from "./sets.js";
import type { Family, Signature } from "./signature.js";
import { strings } from "./strings.js";
import { subscripts } from "./subscripts.js";
import { time } from "./time.js";

export { findCast } from "./casts.js";
export { fullText } from "./search.js";

// A family's support functions may call those of the families before it.
const FAMILIES: readonly Family[] = [
  sets,
  logic,
  numbers,
  strings,
  bytes,
  subscripts,
  arrays,
  json,
  time,
  parsing,
  ranges,
  search,
];

const byName = new Map<string, Signature[]>();
for (const signature of [...FAMILIES, ...extensions.values()].flatMap((family) => family.signatures)) {
  byName.set(signature.name, [...(byName.get(signature.name) ?? []), signature]);
}

/** The overloads of a function, by qualified name, or of an operator, prefix and infix alike. */
export const signatures: ReadonlyMap<string, readonly Signature[]> = byName;

/** A script that creates or renews the schema `gelway_std`, with what the named extensions of Gel need. */
export function supportSql(extensionNames: ReadonlySet<string>): string {
  const families = [...FAMILIES, ...[...extensionNames].flatMap((name) => extensions.get(name) ?? [])];
  return [...foundation, labelSupport, ...jsonCastSupport, ...families.flatMap((family) => family.support)].join(";\n");
}
