// Counts and statistics: `with rows := (select Movie filter …) select { count := count(rows), … }`.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import { AggregateField, MeasureField, type Statistic, StatisticField } from "../../schema/reads/aggregates.js";
import { carrierOf } from "../../schema/values.js";
import { typeExpression } from "../input/casts.js";
import { property } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { assembleField } from "../selection/fields.js";
import { presenter } from "../selection/presenter.js";
import { finish } from "../selection/selection.js";
import { type Output, Shape } from "../selection/shape.js";
import { type FieldCall, type Translation, translator } from "../translation.js";
import { collectionRows } from "./collections.js";

export const aggregates = [
  translator(AggregateField, ({ collection }, field) => {
    const rows = field.translation.variable("rows");
    const shape = new Shape();
    const assemble = assembleField(field, shape, (meaning, part) => statisticPart(ql.name(rows), meaning, part));
    const { elements, read } = finish(shape, assemble, field.translation);
    const variable = [rows, selectRows(collectionRows(collection, field))] as const;
    return { expression: ql.withVariables([variable], ql.select(ql.shape(undefined, elements))), read };
  }),
];

/** One of `min`, `max`, `sum` and `avg`, or else `count`. */
export function statisticPart(rows: Expression, meaning: object, field: FieldCall): Output {
  if (!(meaning instanceof StatisticField)) return { expression: ql.call("std::count", rows) };
  return assembleField(field, field.shape, (measure, { translation, definition }) => {
    if (!(measure instanceof MeasureField)) throw new Error(`${definition.name} is not a statistic`);
    const expression = measured(meaning.statistic, property(rows, measure.property), measure, translation);
    return { expression, read: presenter(measure.type, translation.types.bigNumbers) };
  });
}

function measured(
  statistic: Statistic,
  values: Expression,
  { type, property }: MeasureField,
  translation: Translation,
): Expression {
  if (statistic === "min" || statistic === "max") return ql.call(`std::${statistic}`, values);
  // Through its text, the float32 4.1 becomes 4.1 and not 4.099999904632568.
  const isNarrow = property.type.kind === "scalar" && property.type.base === "std::float32";
  const widened = ql.cast(typeExpression(type), isNarrow ? ql.cast(ql.type("std::str"), values) : values);
  if (statistic === "sum") return ql.call("std::sum", widened);
  // `math::mean` fails on no values, where this divides by nothing and gives nothing.
  const alias = translation.variable("count");
  const filter = ql.binary(ql.name(alias), ">", ql.literal(0));
  const count: Expression = { kind: "select", alias, result: ql.call("std::count", values), filter };
  const addends = carrierOf(property.type) === "Int" ? values : widened;
  return ql.binary(ql.call("std::sum", addends), "/", count);
}
