// Collects the elements of one EdgeQL shape.
//
// A field goes under its response key where it can, and then the database's JSON is the response. Where it cannot,
// or where a value needs a last touch, the JSON is parsed and a `Read` function builds the response from it.
import * as ql from "../../edgeql/build.js";
import type { ComputedElement, Expression, PointerElement, ShapeElement } from "../../edgeql/tree.js";
import { getKey, isJsonList, type Json } from "../../schema/json.js";
import type { Variables } from "../input/probe.js";

export type Read<Result = unknown> = (value: Json, variables: Variables) => Result;

/** A value that the database computes for each object. */
export interface Column {
  readonly expression: Expression;
  readonly multi?: boolean;
  /** The same value under the name of a pointer of the subject, which serves where that is the response key. */
  readonly pointer?: PointerElement | ComputedElement;
  /** Turns the database's JSON for it into the response. */
  readonly read?: Read;
}

/** A field's translation: a column, or a function of the whole row, for which it has fetched what it needs. */
export type Output = Column | Read;

/** Gel builds a longer shape from pieces of `jsonb`, which forgets the order of keys. */
const LONGEST_ORDERED_SHAPE = 50;

export class Shape {
  readonly #elements = new Map<string, ShapeElement>();
  #isResponse = true;
  #spares = 0;

  /** A computed element must not hide a pointer: rules and filters would then read it in the pointer's place. */
  constructor(private readonly pointerNames: ReadonlySet<string> = new Set(["id"])) {}

  get elements(): ShapeElement[] {
    // An empty shape would give `id`, or a syntax error.
    if (this.#elements.size === 0) this.fetch(ql.literal(true));
    return [...this.#elements.values()];
  }

  /** The database's JSON for this shape is just what its fields would be read as. */
  get isResponse(): boolean {
    return this.#isResponse && this.#elements.size > 0 && this.#elements.size <= LONGEST_ORDERED_SHAPE;
  }

  /** Adds a field, and gives the function that finds its value in a row. */
  add(key: string | undefined, output: Output): Read {
    if (typeof output === "function") {
      this.#isResponse = false;
      return output;
    }
    const { pointer, read } = output;
    const isFree = key !== undefined && !this.#elements.has(key);
    const name = isFree && (pointer?.name === key || this.#canCompute(key)) ? key : this.#spareName();
    this.#elements.set(name, pointer?.name === name ? pointer : computed(name, output));
    if (name !== key || read) this.#isResponse = false;
    return read ? (row, variables) => read(getKey(row, name) ?? null, variables) : (row) => getKey(row, name) ?? null;
  }

  /** Adds a value that is no field of the response. */
  fetch(expression: Expression, { multi = false } = {}): (row: Json) => Json {
    const name = this.#spareName();
    this.#elements.set(name, computed(name, { expression, multi }));
    this.#isResponse = false;
    return (row) => getKey(row, name) ?? null;
  }

  /** EdgeQL forbids `__key__`, and Postgres cuts long names. */
  #canCompute(key: string): boolean {
    return !this.pointerNames.has(key) && key.length < 50 && !/^(?=__).*__$|^_\d+$/.test(key);
  }

  #spareName(): string {
    const name = `_${this.#spares++}`;
    return this.pointerNames.has(name) ? this.#spareName() : name;
  }
}

function computed(name: string, { expression, multi }: Column): ShapeElement {
  return { ...ql.computed(name, expression), multiplicity: multi ? "multi" : undefined };
}

/** Reads an object, each object of a list, or null. */
export function eachObject(read: Read): Read {
  return (value, variables) => {
    if (isJsonList(value)) return value.map((row) => read(row, variables));
    return value === null ? null : read(value, variables);
  };
}
