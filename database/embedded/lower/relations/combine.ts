// Every move of a value, be it out of a subquery, through a union or into arrays, is one function on its cells.
import type { Binding } from "../../check/typed.js";
import { mergeOverlays } from "./overlay.js";
import type { Bound, Cell, Closure, Slot, Value } from "./value.js";

/** Makes one cell from the matching cell of each branch. A branch may lack it; `sample` is one that is there. */
export type Merge = (cells: readonly (Cell | undefined)[], sample: Cell) => Cell;

type Branches<Item> = readonly (Item | undefined)[];

export function mapValue(value: Value, move: (cell: Cell) => Cell): Value {
  return combineValues([value], value, (_, sample) => move(sample));
}

export function mapClosure(closure: Closure, move: (cell: Cell) => Cell): Closure {
  return combineClosures([closure], closure, (_, sample) => move(sample));
}

/** The branches have the structure of `sample`, which is one of them. */
export function combineValues(values: Branches<Value>, sample: Value, merge: Merge): Value {
  const marker = merge(
    values.map((value) => value?.marker),
    sample.marker,
  );
  switch (sample.kind) {
    case "packed": {
      const members = values.map((value) => (value?.kind === "packed" ? value.members : undefined));
      const allHave = values.every((value, index) => !value || members[index]);
      const combined = sample.members && allHave ? combineValues(members, sample.members, merge) : undefined;
      return { kind: "packed", marker, members: combined };
    }
    case "tuple": {
      const at = (index: number) =>
        values.map((value) => (value?.kind === "tuple" ? value.elements[index] : undefined));
      const elements = sample.elements.map((element, index) => combineValues(at(index), element, merge));
      return { kind: "tuple", marker, elements };
    }
    case "object": {
      const objects = values.map((value) => (value?.kind === "object" ? value : undefined));
      return {
        kind: "object",
        marker,
        overlays: mergeOverlays(objects.map((object) => object?.overlays ?? [])),
        isNew: objects.every((object) => !object || object.isNew),
        read: remembered(slotKey, (slot) => {
          const cells = objects.map((object) => object?.read(slot));
          return withSample(cells, (first) => merge(cells, first));
        }),
        closureOf: remembered(itself, (view) => {
          const closures = objects.map((object) => object?.closureOf(view));
          return withSample(closures, (first) => combineClosures(closures, first, merge));
        }),
      };
    }
  }
}

function combineClosures(closures: Branches<Closure>, sample: Closure, merge: Merge): Closure {
  const lookUp = (binding: Binding) => {
    const bounds = closures.map((closure) => closure?.lookUp(binding));
    if (closures.some((closure, index) => closure && !bounds[index])) return undefined;
    return withSample(bounds, (first) => combineBounds(bounds, first, merge));
  };
  return { appliesPolicies: sample.appliesPolicies, overlays: sample.overlays, lookUp: remembered(itself, lookUp) };
}

function combineBounds(bounds: Branches<Bound>, sample: Bound, merge: Merge): Bound | undefined {
  if (bounds.some((bound) => bound && bound.kind !== sample.kind)) return undefined;
  const values = bounds.map((bound) => (bound && "value" in bound ? bound.value : undefined));
  switch (sample.kind) {
    case "one": {
      const nullable = bounds.some((bound) => bound?.kind === "one" && bound.nullable);
      return { kind: "one", value: combineValues(values, sample.value, merge), nullable };
    }
    case "collected":
      return { kind: "collected", value: combineValues(values, sample.value, merge) };
    case "stored":
      return bounds.every((bound) => !bound || bound === sample) ? sample : undefined;
    case "inline": {
      const closures = bounds.map((bound) => (bound?.kind === "inline" ? bound.closure : undefined));
      return { ...sample, closure: combineClosures(closures, sample.closure, merge) };
    }
  }
}

function withSample<Item, Result>(items: Branches<Item>, build: (sample: Item) => Result): Result | undefined {
  const sample = items.find((item) => item !== undefined);
  return sample === undefined ? undefined : build(sample);
}

/** Asking twice must not select a column twice. */
function remembered<Input, Result>(keyOf: (input: Input) => unknown, build: (input: Input) => Result) {
  const results = new Map<unknown, { result: Result }>();
  return (input: Input): Result => {
    const key = keyOf(input);
    const entry = results.get(key) ?? { result: build(input) };
    results.set(key, entry);
    return entry.result;
  };
}

const itself = <Input>(input: Input) => input;
const slotKey = (slot: Slot) => JSON.stringify(slot);
