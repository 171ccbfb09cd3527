// What is shared while one operation is translated, and how a family's translators are found.

import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isObjectType,
  type OperationDefinitionNode,
} from "graphql";
import type { Expression } from "../edgeql/tree.js";
import type { Json } from "../schema/json.js";
import type { Types } from "../schema/types.js";
import type { ValueType } from "../schema/values.js";
import type { ObjectView } from "../schema/view.js";
import { refusal } from "./errors.js";
import type { Arguments, Input } from "./input/input.js";
import type { Binder } from "./input/parameters.js";
import type { Probe, Variables } from "./input/probe.js";
import { checkValue } from "./input/values.js";
import type { Output, Shape } from "./selection/shape.js";

/** What every translation for one role needs: its generated types, and how their fields are translated. */
export interface Dialect {
  readonly types: Types;
  /** By the class of a field's meaning. */
  readonly translators: ReadonlyMap<unknown, Translate>;
  /** The name of every pointer in the catalog. */
  readonly pointerNames: ReadonlySet<string>;
  /** The configuration's `limits.fields`. */
  readonly fieldLimit: number;
}

/** One operation of a document. */
export interface Operation {
  readonly dialect: Dialect;
  /** As served, with the fields that users added. */
  readonly schema: GraphQLSchema;
  readonly definition: OperationDefinitionNode;
  readonly fragments: Readonly<Record<string, FragmentDefinitionNode | undefined>>;
}

/** A field as one selection asks for it. */
export interface FieldCall {
  readonly translation: Translation;
  readonly definition: GraphQLField<unknown, unknown>;
  /** All that share its response key. */
  readonly nodes: readonly FieldNode[];
  readonly args: Arguments;
  /** The object that has the field. */
  readonly subject: Expression;
  /** The shape on that object, for a field that is made from several columns. */
  readonly shape: Shape;
}

export type Translate<Meaning = object> = (meaning: Meaning, field: FieldCall) => Output;
export type Translator = readonly [kind: unknown, translate: Translate];

/** Says how to translate the fields whose meaning is of this class. */
export function translator<Meaning>(
  kind: new (...parts: never[]) => Meaning,
  translate: Translate<Meaning>,
): Translator {
  return [
    kind,
    (meaning, field) => {
      if (meaning instanceof kind) return translate(meaning, field);
      throw new Error(`${field.definition.name} is not a ${kind.name}`);
    },
  ];
}

/** `response` builds the response itself. `sources` builds the objects that standard execution resolves fields on. */
export type Product = "response" | "sources";

/**
 * What each step of a translation counts as, in fields. Subtypes and variables can multiply what a document asks for
 * beyond what its own size shows, so a translation may come to some times the limit on fields, and no more.
 */
export const COSTS = { field: 1 / 4, subtypeField: 1 / 200, test: 1 / 4 };

export class Translation {
  /** The selection has a field that only standard execution can resolve, so a `response` would lack it. */
  needsResolvers = false;
  #variables = 0;
  #spent = 0;

  constructor(
    readonly operation: Operation,
    readonly probe: Probe,
    readonly binder: Binder,
    readonly product: Product = "response",
  ) {}

  get types(): Types {
    return this.operation.dialect.types;
  }

  /** The object type of an exact view, with the fields that users added. */
  servedType(exact: ObjectView): GraphQLObjectType | undefined {
    const type = this.operation.schema.getType(this.types.objectType(exact).name);
    return isObjectType(type) ? type : undefined;
  }

  get isMutation(): boolean {
    return this.operation.definition.operation === "mutation";
  }

  /** The input, which is not null, as a parameter. It is checked in each request, after `prepare` if there is one. */
  value(input: Input, type: ValueType, prepare?: (value: Json | undefined) => Json | undefined): Expression {
    const read = (variables: Variables) => {
      const value = input.read(variables);
      return checkValue(type, prepare ? prepare(value) : value, input.path);
    };
    // Checked here as well, where an error can still point at its field.
    const first = read(this.probe.variables);
    return this.binder.bind(type, input.isConstant ? always(first) : read);
  }

  spend(cost: number): void {
    const { fieldLimit } = this.operation.dialect;
    this.#spent += cost;
    if (this.#spent <= fieldLimit) return;
    const reason = "The operation is too large with its subtypes and filters spelt out";
    throw refusal("LIMIT_EXCEEDED", `${reason}: limits.fields is ${fieldLimit}`);
  }

  /** A new name for an EdgeQL variable. */
  variable(purpose: string): string {
    return `_${purpose}${this.#variables++}`;
  }
}

/** Made out here, since a closure in `value` would keep the first request's data alive as long as the plan. */
function always(value: Json): () => Json {
  return () => value;
}
