// One object by a key: `Movie_one(title: …)`, and `node(id: …)` for any type.
import { GraphQLID } from "graphql";
import type { Family } from "../family.js";
import { required } from "../types.js";
import { type ObjectView, type PropertyView, propertiesOf, queryable } from "../view.js";

export class LookupField {
  constructor(
    readonly view: ObjectView,
    /** Each is an argument. */
    readonly keys: readonly PropertyView[],
  ) {}
}

/** The properties that tell one object from all others. */
export function keysOf(view: ObjectView): PropertyView[] {
  const whole = view.source.keys.filter((key) => key.pointers.length === 1 && !key.partial);
  const exclusive = new Set(["id", ...whole.flatMap((key) => key.pointers)]);
  return propertiesOf(view).filter((property) => exclusive.has(property.source.name));
}

export const one: Family = {
  name: "one",

  *query(types) {
    for (const view of queryable(types.role)) {
      const keys = keysOf(view);
      if (keys.length === 0) continue;
      yield {
        name: `${view.name}_one`,
        description: `The ${view.name} with this key, or null. Give exactly one argument.`,
        type: types.output(view),
        args: Object.fromEntries(keys.map((key) => [key.name, { type: types.inputValue(key.type) }])),
        meaning: new LookupField(view, keys),
      };
    }
  },
};

export const node: Family = {
  name: "node",

  *query(types) {
    const view = types.role.objectView({ kind: "object", names: ["std::Object"] });
    if (!view) return;
    yield {
      name: "node",
      description: "The object with this id, of any type, or null.",
      type: types.output(view),
      args: { id: { type: required(GraphQLID) } },
      meaning: new LookupField(view, keysOf(view)),
    };
  },
};
