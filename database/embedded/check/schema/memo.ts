// Types each part of a schema once, and notices one that is defined in terms of itself.
import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";

/** Its keys are parts of a model, so what it remembers lasts as long as that model does. */
export class Memo<Key extends Located, Value> {
  private readonly done = new WeakMap<Key, Value>();
  private readonly begun = new WeakSet<Key>();

  get(key: Key, what: string, compute: () => Value): Value {
    const known = this.done.get(key);
    if (known !== undefined) return known;
    const value = this.guard(key, what, compute);
    this.done.set(key, value);
    return value;
  }

  /** Notices a cycle, and remembers nothing. */
  guard(key: Key, what: string, compute: () => Value): Value {
    if (this.begun.has(key)) throw errorAt(SchemaDefinitionError, `${what} is defined recursively`, key);
    this.begun.add(key);
    try {
      return compute();
    } finally {
      this.begun.delete(key);
    }
  }
}
