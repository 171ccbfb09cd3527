// Finds the type that a type expression means.

import { SchemaError, UnsupportedFeatureError } from "gel";
import { errorAt, unsupported } from "../../../edgeql/errors.js";
import type { Namespace, TypeExpression, TypeName, TypeOf } from "../../../edgeql/tree.js";
import { checkIntersection } from "./combinations.js";
import { lookUp, unknownName } from "./lookup.js";
import type { Model, ScalarType } from "./model.js";
import { extendsScalar, std } from "./standard.js";
import type { Type } from "./types.js";
import { intersectionOf, objectsOf, typeName, unionOf } from "./types.js";

export type Types = Pick<Model, "modules" | "scalarTypes" | "objectTypes">;

/** `special` is asked first about each name and `typeof`: aliases and variables are not the model's to type. */
export function resolveType(
  model: Types,
  namespace: Namespace,
  expression: TypeExpression,
  special?: (expression: TypeName | TypeOf) => Type | undefined,
): Type {
  const resolve = (inner: TypeExpression) => resolveType(model, namespace, inner, special);
  if (expression.kind === "typeCombination") {
    const [left, right] = [resolve(expression.left), resolve(expression.right)];
    if (left.kind !== "objects" || right.kind !== "objects") {
      const culprit = typeName(left.kind === "objects" ? right : left);
      const reason = `cannot use type operator '${expression.operator}' with non-object type ${culprit}`;
      throw errorAt(UnsupportedFeatureError, reason, expression);
    }
    if (expression.operator === "|") return unionOf([left, right]);
    checkIntersection(left, right, expression);
    return intersectionOf(left, right);
  }
  if (expression.kind === "typeName" && expression.arguments) return resolveCollection(expression, resolve);
  const found = special?.(expression);
  if (found) return found;
  if (expression.kind === "typeof") throw unsupported("'typeof' in this position", expression);
  const named = lookUp(model, namespace, expression.name, (name) => {
    const object = model.objectTypes.get(name);
    return object ? objectsOf(object) : model.scalarTypes.get(name);
  });
  if (named) return named;
  throw unknownName("type", namespace, expression, [...model.scalarTypes.keys(), ...model.objectTypes.keys()]);
}

function resolveCollection(expression: TypeName, resolve: (expression: TypeExpression) => Type): Type {
  const kind = expression.name.replace(/^std::/, "");
  if (kind !== "tuple" && kind !== "array" && kind !== "range" && kind !== "multirange") {
    const hint = kind === "enum" ? "declare it first: scalar type Name extending enum<…>" : undefined;
    throw errorAt(SchemaError, `'${expression.name}' is not a collection type`, expression, hint);
  }
  const elements = (expression.arguments ?? []).map(({ label, type }) =>
    label === undefined ? { type: resolve(type) } : { name: label, type: resolve(type) },
  );
  if (kind === "tuple") {
    const names = elements.flatMap(({ name }) => name ?? []);
    if (new Set(names).size < names.length) throw errorAt(SchemaError, "named tuple has duplicate field", expression);
    return { kind, elements };
  }
  const element = elements[0]?.type;
  if (!element || elements.length > 1) {
    throw errorAt(SchemaError, `unexpected number of subtypes: ${kind} takes exactly one`, expression);
  }
  if (kind === "array") return { kind, element };
  if (element.kind !== "scalar" || !isPoint(element)) {
    throw errorAt(UnsupportedFeatureError, `unsupported range subtype: ${typeName(element)}`, expression);
  }
  return { kind, element };
}

function isPoint(type: ScalarType): boolean {
  return type.name === type.base && extendsScalar(type, std.anypoint) && !extendsScalar(type, std.duration);
}
