// EdgeQL's standard library: signatures by name, casts, and the SQL that must be installed for them.
// `functions/` has a table for each family, in the notation of `define.ts`, and `casts/` the conversions. Both work on
// values that are packed as `representation.ts` says.

import { jsonCastSupport } from "./casts/json.js";
import { labelSupport } from "./casts/scalars.js";
import { foundation } from "./foundation.js";
import { arrays } from "./functions/arrays.js";
import { bytes } from "./functions/bytes.js";
import { extensions } from "./functions/extensions.js";
import { json } from "./functions/json.js";
import { logic } from "./functions/logic.js";
import { numbers } from "./functions/numbers.js";
import { parsing } from "./functions/parsing.js";
import { ranges } from "./functions/ranges.js";
import { search } from "./functions/search.js";
import { sets } from "./functions/sets.js";
import { strings } from "./functions/strings.js";
import { subscripts } from "./functions/subscripts.js";
import { time } from "./functions/time.js";
import type { Family, Signature } from "./signature.js";

export { findCast } from "./casts/casts.js";
export { fullText } from "./functions/search.js";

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

export function callsLibrary(sql: string): boolean {
  return sql.includes("gelway_std.");
}
