// Groups: `select (group Movie using k := .year by k) { count := count(.elements) } order by .key.k`.
import * as ql from "../../edgeql/build.js";
import type { Expression, Group } from "../../edgeql/tree.js";
import { GroupsField, KeyField, KeyPartField } from "../../schema/reads/groups.js";
import { badInput } from "../errors.js";
import { filtered } from "../rows/filters.js";
import { property, rowsOf } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { assembleField } from "../selection/fields.js";
import { presenter } from "../selection/presenter.js";
import { finish } from "../selection/selection.js";
import { Shape } from "../selection/shape.js";
import { type Translate, translator } from "../translation.js";
import { statisticPart } from "./aggregates.js";

const GROUP_POINTERS: ReadonlySet<string> = new Set(["id", "key", "grouping", "elements"]);

export const groups = [
  translator(GroupsField, ({ view, keys }, field) => {
    const { args, translation } = field;
    const chosen = (args("by")?.items ?? []).flatMap((item) => keys.get(String(item.choice)) ?? []);
    if (chosen.length === 0) throw badInput(`${field.definition.name} needs at least one property in "by"`);
    const names = new Map([...new Set(chosen)].map((key) => [key, translation.variable("key")]));
    const keyValue = (name: string): Expression => ql.path(ql.subject, "key", name);

    const keyPart: Translate = (meaning) => {
      const name = meaning instanceof KeyPartField ? names.get(meaning.property) : undefined;
      if (!name || !(meaning instanceof KeyPartField)) return () => null;
      return { expression: keyValue(name), read: presenter(meaning.property.type, translation.types.bigNumbers) };
    };
    const shape = new Shape(GROUP_POINTERS);
    const assemble = assembleField(field, shape, (meaning, part) =>
      meaning instanceof KeyField
        ? assembleField(part, shape, keyPart)
        : statisticPart(ql.path(ql.subject, "elements"), meaning, part),
    );
    const { elements, read } = finish(shape, assemble, translation);

    const group: Group = {
      kind: "group",
      source: selectRows(filtered(rowsOf(view), args("filter"), translation)),
      using: [...names].map(([key, name]) => ({ name, value: property(ql.subject, key) })),
      by: [...names.values()].map((name) => ({ kind: "key", key: ql.name(name) })),
    };
    const order = [...names.values()].map((name) => ({ value: keyValue(name) }));
    return { expression: ql.select(ql.shape(group, elements), { order }), multi: true, read };
  }),
];
