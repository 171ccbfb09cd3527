// Every value of an operation reaches the database as a parameter, and never as a part of the query's text.

import * as ql from "../../edgeql/build.js";
import type { Expression, TypeExpression } from "../../edgeql/tree.js";
import { isJsonList, type Json, stringifyJson } from "../../schema/json.js";
import { carrierOf, type ScalarType, scalar, type ValueType } from "../../schema/values.js";
import { fromJson, typeExpression } from "./casts.js";
import type { Variables } from "./probe.js";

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
