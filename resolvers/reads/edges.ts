// Link properties. An edge and its node are read from one row: `select .cast { name, billing := @billing }`.
import { EdgeField, EdgePropertyField } from "../../schema/reads/edges.js";
import type { ObjectView } from "../../schema/view.js";
import { linked, linkProperty } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { assembleField } from "../selection/fields.js";
import { presenter } from "../selection/presenter.js";
import { objectShape, selectInto } from "../selection/selection.js";
import { eachObject, type Output } from "../selection/shape.js";
import { type FieldCall, translator } from "../translation.js";

/** A link property, or else `node`. */
export function edgePart(view: ObjectView, meaning: object, { shape, translation, nodes }: FieldCall): Output {
  if (!(meaning instanceof EdgePropertyField)) return selectInto(shape, translation, view, nodes);
  const { property } = meaning;
  return {
    expression: linkProperty(property),
    multi: property.multi,
    read: presenter(property.type, translation.types.bigNumbers),
  };
}

export const edges = [
  translator(EdgeField, ({ link }, field) => {
    const shape = objectShape(field.translation.operation.dialect);
    const read = assembleField(field, shape, (meaning, part) => edgePart(link.target, meaning, part));
    return { expression: selectRows(linked(field.subject, link), shape.elements), read: eachObject(read) };
  }),
];
