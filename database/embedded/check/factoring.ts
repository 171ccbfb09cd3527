// Applies path factoring to the queries and the expressions of a schema that lacks `simple_scoping`.
import { computedNames, factorPaths, type SchemaFacts } from "../../../edgeql/factoring/index.js";
import type { Expression } from "../../../edgeql/tree.js";
import { lookUp } from "../model/lookup.js";
import type { Model } from "../model/model.js";
import { signatures } from "../stdlib/index.js";

/** `sets` are the names that stand for whole sets where the tree is used: `__new__` in a trigger `for all`. */
export type Factoring = (tree: Expression, module: string, sets?: readonly string[]) => Expression;

export function createFactoring(model: Model): Factoring {
  if (model.futures.has("simple_scoping")) return (tree) => tree;
  const single = singlePointers(model);
  const facts: SchemaFacts = {
    isSingle: (pointer) => single.has(pointer) || /^\d+$/.test(pointer),
    setName: (written, namespace) =>
      lookUp(model, namespace, written, (name) =>
        model.objectTypes.has(name) || model.aliases.has(name) ? name : undefined,
      ),
    passing(callee, argument, namespace) {
      const overloads = lookUp(model, namespace, callee, (name) => model.functions.get(name) ?? signatures.get(name));
      const passings = (overloads ?? []).map(({ parameters }) => {
        if (typeof argument === "string") return parameters.find(({ name }) => name === argument)?.passing;
        return parameters.find(({ kind }, index) =>
          kind === "variadic" ? index <= argument : kind === "positional" && index === argument,
        )?.passing;
      });
      return passings.includes("set") ? "set" : passings.includes("optional") ? "optional" : "single";
    },
  };
  return (tree, module, sets) => factorPaths(tree, facts, { module }, sets);
}

/** Factoring comes before types, so a name counts as single only if it is so wherever it occurs. */
function singlePointers(model: Model): Set<string> {
  const pointers = [...model.objectTypes.values()].flatMap((type) => [...type.pointers.values()]);
  const names = new Set(["__type__", ...pointers.map(({ name }) => name)]);
  const holders = [...pointers, ...model.aliases.values(), ...model.globals.values()];
  const expressions = new Set(holders.flatMap((holder) => ("code" in holder ? holder.code.expression : [])));
  for (const { body } of [...model.functions.values()].flat()) expressions.add(body.expression);
  for (const expression of expressions) for (const name of computedNames(expression)) names.delete(name);
  for (const { name, multi } of pointers) if (multi !== false) names.delete(name);
  // These belong to the result of `group`.
  for (const name of ["elements", "grouping"]) names.delete(name);
  return names;
}
