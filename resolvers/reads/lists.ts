// Gel's own reads: `Movie { title cast { name } }` is `select Movie { title, cast: { name } }`.

import * as ql from "../../edgeql/build.js";
import { LinkField, ListField, PropertyField } from "../../schema/reads/lists.js";
import { listed } from "../rows/paging.js";
import { linked, property, rowsOf } from "../rows/rows.js";
import { hasClauses, linkInPlace, selectRows } from "../rows/select.js";
import { narrowingBy } from "../selection/narrowing.js";
import { presenter } from "../selection/presenter.js";
import { objects, selectionOf } from "../selection/selection.js";
import { translator } from "../translation.js";

export const lists = [
  translator(ListField, ({ view }, field) => {
    const { args, nodes, translation } = field;
    return objects(listed(rowsOf(view), args, translation, narrowingBy(nodes, view, translation)), field, {
      multi: true,
    });
  }),

  translator(PropertyField, (meaning, { subject, translation }) => {
    const { source, multi, mask, type } = meaning.property;
    return {
      expression: property(subject, meaning.property),
      multi,
      pointer: subject === ql.subject && !mask ? { kind: "pointerElement", name: source.name } : undefined,
      read: presenter(type, translation.types.bigNumbers),
    };
  }),

  translator(LinkField, ({ link }, { subject, args, nodes, translation }) => {
    const rows = listed(linked(subject, link), args, translation);
    const { elements, read } = selectionOf(translation, link.target, nodes);
    const isPlain = subject === ql.subject && rows.variables.length === 0 && !link.policed;
    // Gel lets no required link be narrowed in place.
    const fits = isPlain && !(link.source.required && hasClauses(rows));
    const pointer = fits ? linkInPlace(link, rows, elements) : undefined;
    return { expression: selectRows(rows, elements), multi: link.multi, pointer, read };
  }),
];
