// What all kinds of definition share in `extending`: the order of ancestors, and the refusal of cycles.
import { InvalidDefinitionError, SchemaError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Located } from "../../../edgeql/source.js";

type Named = Located & { readonly name: string };

const MAX_GENERATIONS = 200;

/** Builds each definition once. `build` may ask for the definition's bases in turn. */
export function onDemand<Definition extends Named, Built extends object>(
  build: (definition: Definition) => Built,
): (definition: Definition) => Built {
  const built = new Map<Definition, Built>();
  const pending: Definition[] = [];
  return (definition) => {
    const known = built.get(definition);
    if (known) return known;
    if (pending.includes(definition)) {
      const cycle = [...pending.slice(pending.indexOf(definition)), definition].map(({ name }) => name);
      const reason = `'${definition.name}' is defined recursively`;
      throw errorAt(InvalidDefinitionError, reason, definition, cycle.join(" extends "));
    }
    checkGenerations(pending.length, definition);
    pending.push(definition);
    const result = build(definition);
    pending.pop();
    built.set(definition, result);
    return result;
  };
}

function checkGenerations(count: number, heir: Named): void {
  if (count <= MAX_GENERATIONS) return;
  throw errorAt(SchemaError, `a line of inheritance has more than ${MAX_GENERATIONS} members`, heir);
}

/** C3 linearization, as in Gel: each type comes before its ancestors, and bases keep their written order. */
export function linearize<Type extends { readonly ancestors: readonly Type[] }>(
  heir: Named,
  bases: readonly Type[],
): Type[] {
  let lines = [...bases.map((base) => [base, ...base.ancestors]), bases];
  const ancestors: Type[] = [];
  while (lines.some((line) => line.length > 0)) {
    const next = lines
      .flatMap((line) => line.slice(0, 1))
      .find((head) => lines.every((line) => !line.includes(head, 1)));
    if (!next) {
      const hint = "list each base once, and before any type that it extends itself";
      throw errorAt(SchemaError, `could not find consistent ancestor order for '${heir.name}'`, heir, hint);
    }
    ancestors.push(next);
    lines = lines.map((line) => (line[0] === next ? line.slice(1) : line));
  }
  checkGenerations(Math.max(0, ...bases.map((base) => base.ancestors.length)), heir);
  return ancestors;
}

/** The value that the first of them has. */
export function firstOf<Item, Value>(
  items: readonly Item[],
  get: (item: Item) => Value | undefined,
): Value | undefined {
  for (const item of items) {
    const value = get(item);
    if (value !== undefined) return value;
  }
  return undefined;
}
