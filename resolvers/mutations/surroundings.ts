// Targets are bound in a `with` in front of a write. Inside its shape, Gel would refuse a mention of the type that is
// being written.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { Item } from "./item.js";

/** What the elements of one `insert` or `update` need around them. */
export class Surroundings {
  readonly variables: [name: string, value: Expression][] = [];
  #owner: string | undefined;

  constructor(private readonly item: Item) {}

  bind(value: Expression): Expression {
    const name = this.item.variable("targets");
    this.variables.push([name, value]);
    return ql.name(name);
  }

  /** The object that is being updated. Asking for it makes the update a loop over its objects. */
  owner(): Expression {
    this.#owner ??= this.item.variable("owner");
    return ql.name(this.#owner);
  }

  get loopVariable(): string | undefined {
    return this.#owner;
  }
}
