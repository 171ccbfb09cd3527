// Says what a query takes, gives and reads.
import type { QueryDescription, ResultType } from "../../../edgeql/catalog.js";
import type { ObjectType } from "../model/model.js";
import { std } from "../model/standard.js";
import type { Type } from "../model/types.js";
import type { QueryParameter } from "./checked.js";
import type { Rules, Typed } from "./typed.js";
import { bareView } from "./types/views.js";
import { nodesOf } from "./walk.js";

export function resultType(type: Type): ResultType {
  switch (type.kind) {
    case "scalar":
      return type.base === std.anyenum.name
        ? { kind: "scalar", name: type.name, labels: type.labels }
        : { kind: "scalar", name: type.base };
    case "tuple":
      return {
        kind: "tuple",
        elements: type.elements.map((element) => ({ ...element, type: resultType(element.type) })),
      };
    case "objects": {
      const fields = (type.view ?? bareView(type)).elements.map(({ name, value, multi }) => {
        return { name, type: resultType(value.type), required: value.cardinality.required, multi };
      });
      return { kind: "shape", fields };
    }
    default:
      return { kind: type.kind, element: resultType(type.element) };
  }
}

/** Every object that a query touches is the value of one of its nodes, or of a node of a policy. */
function typesRead(queries: readonly Typed[], rules: Rules): string[] {
  const types = new Set<ObjectType>();
  const add = (roots: readonly Typed[]) => {
    for (const { type, kind } of nodesOf(...roots)) {
      if (type.kind === "objects" && kind !== "reference") for (const concrete of type.concrete) types.add(concrete);
    }
  };
  add(queries);
  for (const type of [...types]) {
    const rule = rules.policy(type, "select");
    if (rule) add([...rule.allow, ...rule.deny].map(({ condition }) => condition));
  }
  return [...types].map(({ name }) => name).sort();
}

export function describe(
  queries: readonly Typed[],
  last: Typed,
  parameters: readonly QueryParameter[],
  rules: Rules,
): QueryDescription {
  return {
    parameters: parameters.map(({ name, type, optional }) => ({ name, type: resultType(type), optional })),
    result: resultType(last.type),
    cardinality: { required: last.cardinality.required, multi: last.cardinality.multi },
    writes: queries.some(({ volatility }) => volatility === "modifying"),
    reads: typesRead(queries, rules),
  };
}
