// Finds what a name means in a module.

import { InvalidReferenceError } from "gel";
import { didYouMean, errorAt, unsupported } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";
import type { Namespace } from "../../../edgeql/tree.js";
import type { Model } from "./model.js";

/** The qualified names that a written name may mean, in the order in which they are tried. */
export function candidateNames(model: Pick<Model, "modules">, namespace: Namespace, name: string): string[] {
  const cut = name.indexOf("::");
  if (cut < 0)
    return [`${namespace.module}::${name}`, `std::${name}`, ...underStd(model, `${namespace.module}::${name}`)];
  const first = name.slice(0, cut);
  if (first === "__std__") return [`std${name.slice(cut)}`];
  const qualified = (namespace.aliases?.get(first) ?? first) + name.slice(cut);
  return [qualified, ...underStd(model, qualified)];
}

/** `cal::x` is `std::cal::x`, unless the schema has a module `cal` of its own. */
function underStd(model: Pick<Model, "modules">, qualified: string): string[] {
  return model.modules.has(qualified.slice(0, qualified.indexOf("::"))) ? [] : [`std::${qualified}`];
}

/** The first thing that `find` gives for one of the name's meanings. */
export function lookUp<Found>(
  model: Pick<Model, "modules">,
  namespace: Namespace,
  name: string,
  find: (qualified: string) => Found | undefined,
): Found | undefined {
  for (const candidate of candidateNames(model, namespace, name)) {
    const found = find(candidate);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function moduleOf(qualified: string): string {
  return qualified.slice(0, qualified.lastIndexOf("::"));
}

export function shortName(qualified: string): string {
  return qualified.replace(/^.*::/s, "");
}

/** What other languages call Gel's types. */
const FOREIGN_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ string: "str", text: "str", varchar: "str", boolean: "bool", int: "int64", integer: "int64" },
    ...{ float: "float64", double: "float64", number: "float64", timestamp: "datetime", date: "cal::local_date" },
  }),
);

/** The error for a name that means nothing. `known` are the qualified names of that kind, for the hint. */
export function unknownName(
  kind: string,
  namespace: Namespace,
  at: Located & { readonly name: string },
  known: Iterable<string>,
): Error {
  const { name } = at;
  if (/^(schema|sys|cfg|(std::)?(net|pg))::|^(std::)?FreeObject$/.test(name)) return unsupported(`'${name}'`, at);
  const qualified = name.includes("::") ? name : `${namespace.module}::${name}`;
  const spellings = [...known].map((other) =>
    !name.includes("::") && [namespace.module, "std"].includes(moduleOf(other)) ? shortName(other) : other,
  );
  const elsewhere = spellings.find((other) => other !== name && shortName(other) === shortName(name));
  const meant = elsewhere ?? (kind.endsWith("type") ? FOREIGN_TYPES.get(name.toLowerCase()) : undefined);
  const [, extension] = /^ext::(\w+)::/.exec(name) ?? [];
  const isUnused = extension !== undefined && !spellings.some((other) => other.startsWith(`ext::${extension}::`));
  const similar = meant ? `did you mean '${meant}'?` : didYouMean(name, spellings);
  const hint = isUnused ? `add 'using extension ${extension};' to the schema` : similar;
  return errorAt(InvalidReferenceError, `${kind} '${qualified}' does not exist`, at, hint);
}
