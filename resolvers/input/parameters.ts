// Every value of an operation reaches the database as a parameter, and never as a part of the query's text.
import * as ql from "../../edgeql/build.js";
import type { TypeReference } from "../../edgeql/catalog.js";
import type { Expression, TypeExpression, TypeName } from "../../edgeql/tree.js";
import { isJsonList, type Json, stringifyJson } from "../../schema/json.js";
import { carrierOf, type ScalarType, scalar, type ValueType } from "../../schema/values.js";
import type { Variables } from "./input.js";

/** Where a translation puts its values. */
export interface Binder {
  /** The expression for a value. `read` gives it for each request, in the form that `checkValue` gives. */
  bind(type: ValueType, read: (variables: Variables) => Json): Expression;
}

export type Binding = readonly [name: string, value: (variables: Variables) => unknown];

export class Parameters implements Binder {
  readonly #bindings: Binding[] = [];

  bind(type: ValueType, read: (variables: Variables) => Json): Expression {
    const element = type.kind === "array" ? type.element : type;
    if (element.kind === "enum") {
      const text = scalar("std::str");
      return ql.cast(typeExpression(type), this.bind(type === element ? text : { kind: "array", element: text }, read));
    }
    if (element.kind !== "scalar" || element.base === "std::json") {
      const text = this.#add(ql.type("std::str"), (variables) => stringifyJson(read(variables)));
      return fromJson(type, ql.call("std::to_json", text));
    }
    const encode = encoder(element);
    return this.#add(typeExpression(type), (variables) => {
      const value = read(variables);
      return isJsonList(value) ? value.map(encode) : encode(value);
    });
  }

  /** Those that a query's text uses. Gel refuses an argument that it does not. */
  usedIn(text: string): Binding[] {
    const used = new Set(text.match(/(?<=>\$)p\d+/g));
    return this.#bindings.filter(([name]) => used.has(name));
  }

  #add(type: TypeExpression, value: Binding[1]): Expression {
    const name = `p${this.#bindings.length}`;
    this.#bindings.push([name, value]);
    return ql.cast(type, { kind: "parameter", name });
  }
}

function encoder(type: ScalarType): (value: Json) => unknown {
  const carrier = carrierOf(type);
  if (carrier === "Bytes") return (value) => Buffer.from(String(value), "base64");
  if (carrier === "Int" || carrier === "Float") return Number;
  return carrier === "Boolean" ? Boolean : String;
}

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
