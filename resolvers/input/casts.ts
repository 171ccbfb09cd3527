// The EdgeQL types that values are cast to.
import * as ql from "../../edgeql/build.js";
import type { TypeReference } from "../../edgeql/catalog.js";
import type { Expression, TypeExpression, TypeName } from "../../edgeql/tree.js";
import { carrierOf, type ValueType } from "../../schema/values.js";

/** Casts JSON in the form that `checkValue` gives. */
export function fromJson(type: ValueType, json: Expression): Expression {
  if (carrierOf(type) === "JSON") return json;
  if (type.kind !== "multirange") return ql.cast(typeExpression(type), json);
  return ql.call("std::multirange", fromJson({ kind: "array", element: { ...type, kind: "range" } }, json));
}

export function typeExpression(type: ValueType): TypeName {
  switch (type.kind) {
    case "scalar":
      return ql.type(type.base);
    case "enum":
      return ql.type(type.source.name);
    case "tuple": {
      const elements = type.elements.map(({ name, type }) => ({ label: name, type: typeExpression(type) }));
      return { kind: "typeName", name: "tuple", arguments: elements };
    }
    default:
      return ql.type(type.kind, typeExpression(type.element));
  }
}

/** With users' own scalars, for which a function or a link property does not take their base types. */
export function declaredType(type: TypeReference): TypeExpression {
  switch (type.kind) {
    case "scalar":
      return ql.type(type.name);
    case "object":
      return ql.type(type.names[0] ?? "std::Object");
    case "tuple":
      return {
        kind: "typeName",
        name: "tuple",
        arguments: type.elements.map((each) => ({ label: each.name, type: declaredType(each.type) })),
      };
    default:
      return ql.type(type.kind, declaredType(type.element));
  }
}
