// Statistics for each value of some properties: `Movie_groups(by: [year]) { key { year } count }`.
import type { Family } from "../family.js";
import { filterType } from "../filters.js";
import { enumValues } from "../names.js";
import { isSortable } from "../orders.js";
import { listOf, required } from "../types.js";
import { idOf, type ObjectView, type PropertyView, propertiesOf, queryable } from "../view.js";
import { statisticFields } from "./aggregates.js";

export class GroupsField {
  constructor(
    readonly view: ObjectView,
    /** By their names in `by`. */
    readonly keys: ReadonlyMap<string, PropertyView>,
  ) {}
}

export class KeyField {}

export class KeyPartField {
  constructor(readonly property: PropertyView) {}
}

export const groups: Family = {
  name: "groups",

  *query(types) {
    for (const view of queryable(types.role)) {
      const { name } = view;
      const properties = propertiesOf(view).filter((property) => isSortable(property) && property !== idOf(view));
      if (properties.length === 0 || !idOf(view)) continue;
      const keys = enumValues(properties, (property) => property.name);
      const key = types.object(`GroupKey:${name}`, `${name}_GroupKey`, () =>
        properties.map((each) => ({
          name: each.name,
          type: types.outputValue(each.type),
          meaning: new KeyPartField(each),
        })),
      );
      const group = types.object(`Group:${name}`, `${name}_Group`, () => [
        { name: "key", type: required(key), description: "What is not in `by` is null.", meaning: new KeyField() },
        ...statisticFields(view, types),
      ]);
      yield {
        name: `${name}_groups`,
        description: "Groups in ascending order of their keys, unset first.",
        type: required(listOf(group)),
        args: {
          by: { type: required(listOf(types.choice(`GroupBy:${name}`, `${name}_GroupBy`, keys.keys()))) },
          filter: { type: filterType(view, types) },
        },
        meaning: new GroupsField(view, keys),
      };
    }
  },
};
