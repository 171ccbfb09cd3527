// Counts and statistics: `Movie_aggregate { count avg { year } }`.
import { GraphQLInt } from "graphql";
import type { Family, Field } from "../family.js";
import { filterType } from "../filters.js";
import { required, type Types } from "../types.js";
import { carrierOf, isNumeric, type StandardScalar, scalar, type ValueType } from "../values.js";
import { type ObjectView, type PropertyView, propertiesOf } from "../view.js";
import { type Collection, forCollections } from "./collections.js";

export type Statistic = "min" | "max" | "sum" | "avg";

export class AggregateField {
  constructor(readonly collection: Collection) {}
}

class CountField {}

export class StatisticField {
  constructor(readonly statistic: Statistic) {}
}

/** One property under `min`, `max`, `sum` or `avg`. */
export class MeasureField {
  constructor(
    readonly property: PropertyView,
    /** Of the result. */
    readonly type: ValueType,
  ) {}
}

/** A sum is wide enough not to overflow. */
const SUMS: Readonly<Record<string, StandardScalar>> = {
  Int: "std::int64",
  Int64: "std::bigint",
  Bigint: "std::bigint",
  Float: "std::float64",
  Decimal: "std::decimal",
};

function resultType(statistic: Statistic, type: ValueType): ValueType | undefined {
  const carrier = carrierOf(type) ?? "";
  if (statistic === "min" || statistic === "max") {
    return isNumeric(type) || carrier === "String" || type.kind === "enum" ? type : undefined;
  }
  const sum = SUMS[carrier];
  if (!sum || statistic === "sum") return sum && scalar(sum);
  return scalar(carrier === "Bigint" || carrier === "Decimal" ? "std::decimal" : "std::float64");
}

const TYPE_NAMES = { min: "Extremes", max: "Extremes", sum: "Sums", avg: "Averages" } as const;

/** `count`, and each statistic that some property has. */
export function* statisticFields(view: ObjectView, types: Types): Iterable<Field> {
  yield { name: "count", type: required(GraphQLInt), meaning: new CountField() };
  for (const statistic of ["min", "max", "sum", "avg"] as const) {
    const measures = propertiesOf(view).flatMap((property) => {
      const type = property.multi ? undefined : resultType(statistic, property.type);
      if (!type) return [];
      const value = types.outputValue(type);
      return [
        {
          name: property.name,
          type: statistic === "sum" ? required(value) : value,
          meaning: new MeasureField(property, type),
        },
      ];
    });
    if (measures.length === 0) continue;
    const kind = TYPE_NAMES[statistic];
    const type = types.object(`${kind}:${view.name}`, `${view.name}_${kind}`, () => measures);
    yield { name: statistic, type: required(type), meaning: new StatisticField(statistic) };
  }
}

export const aggregates: Family = {
  name: "aggregates",

  ...forCollections(function* (collection, types) {
    const { name, view } = collection;
    yield {
      name: `${name}_aggregate`,
      description: `Statistics of \`${name}\`, which pass over unset values.`,
      type: required(
        types.object(`Aggregate:${view.name}`, `${view.name}_Aggregate`, () => statisticFields(view, types)),
      ),
      args: { filter: { type: filterType(view, types) } },
      meaning: new AggregateField(collection),
    };
  }),
};
