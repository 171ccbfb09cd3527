// Arguments as they were written: keys keep their order, and a missing variable is not the same as a missing key.

import {
  type ArgumentNode,
  type GraphQLField,
  type GraphQLInputType,
  getNullableType,
  isInputObjectType,
  isListType,
  Kind,
  type ObjectFieldNode,
  type ValueNode,
} from "graphql";
import { meaningOf } from "../../schema/family.js";
import { getKey, isJsonList, isJsonObject, type Json, toJson } from "../../schema/json.js";
import type { Answer, Probe, Variables } from "./probe.js";
import { literalValue } from "./variables.js";

/** A part of an argument: a literal, which may hold variables, or a part of a variable. */
export class Input {
  #isNull: boolean | undefined;

  constructor(
    private readonly probe: Probe,
    readonly type: GraphQLInputType,
    /** For errors: `filter.title.eq`. */
    readonly path: string,
    /** Its value in any request that the plan serves. It is undefined where it is missing. */
    readonly read: (variables: Variables) => Json | undefined,
    private readonly literal?: ValueNode,
    /** No variable can change it. */
    readonly isConstant = false,
  ) {}

  /** An argument or an input field, whose default stands in where it is missing. */
  static written(probe: Probe, slot: Slot, path: string, node: ValueNode | undefined): Input {
    const { type } = slot;
    const fallback = defaultOf(slot);
    if (!node) return new Input(probe, type, path, () => fallback, undefined, true);
    if (node.kind === Kind.VARIABLE) {
      return new Input(probe, type, path, (variables) => orElse(getKey(variables, node.name.value), fallback));
    }
    if (holdsVariable(node))
      return new Input(probe, type, path, (variables) => literalValue(node, type, variables), node);
    let value: Json | undefined;
    return new Input(probe, type, path, () => (value ??= literalValue(node, type, {})), node, true);
  }

  /** Asks something that the translation depends on. Ask as little as will do: each answer needs its own plan. */
  decide<Result extends Answer>(question: (value: Json | undefined) => Result): Result {
    if (this.isConstant) return question(this.read({}));
    return this.probe.decide((variables) => question(this.read(variables)));
  }

  /** Null, or missing. */
  get isNull(): boolean {
    this.#isNull ??= this.literal ? this.literal.kind === Kind.NULL : this.decide((value) => (value ?? null) === null);
    return this.#isNull;
  }

  /** A Boolean, or one of our enums. */
  get choice(): string | boolean | undefined {
    return this.decide((value) => (typeof value === "string" || typeof value === "boolean" ? value : undefined));
  }

  /** The fields of an input object as they were written. One whose variable is missing is there, and `isNull`. */
  get entries(): Entry[] {
    const names =
      this.literal?.kind === Kind.OBJECT
        ? this.literal.fields.map((field) => field.name.value)
        : this.decide((value) => (isJsonObject(value) ? Object.keys(value).join() : "")).match(/\w+/g);
    return (names ?? []).map((name) => ({ name, meaning: meaningOf(this.#slot(name)), input: this.field(name) }));
  }

  field(name: string): Input {
    const slot = this.#slot(name);
    const path = `${this.path}.${name}`;
    if (this.literal?.kind === Kind.OBJECT)
      return Input.written(this.probe, slot, path, find(this.literal.fields, name));
    const fallback = defaultOf(slot);
    return new Input(this.probe, slot.type, path, (variables) => orElse(getKey(this.read(variables), name), fallback));
  }

  /** The elements of a list. The plan then depends on its length. */
  get items(): Input[] {
    const list = getNullableType(this.type);
    if (!isListType(list)) throw new Error(`${this.path} is not a list`);
    const type = list.ofType;
    if (this.literal) {
      if (this.isNull) return [];
      const nodes = this.literal.kind === Kind.LIST ? this.literal.values : [this.literal];
      return nodes.map((node, index) => Input.written(this.probe, { type }, `${this.path}[${index}]`, node));
    }
    const length = this.decide((value) => (isJsonList(value) ? value.length : 0));
    return Array.from({ length }, (_, index) => {
      return new Input(this.probe, type, `${this.path}[${index}]`, (variables) => {
        const value = this.read(variables);
        return isJsonList(value) ? value[index] : undefined;
      });
    });
  }

  #slot(name: string) {
    const type = getNullableType(this.type);
    const field = isInputObjectType(type) ? type.getFields()[name] : undefined;
    if (!field) throw new Error(`${this.path} has no field ${name}`);
    return field;
  }
}

export interface Entry {
  readonly name: string;
  readonly meaning: object | undefined;
  readonly input: Input;
}

interface Slot {
  readonly type: GraphQLInputType;
  readonly defaultValue?: unknown;
}

/** A field's arguments, or the fields of an input object. It gives nothing for one that is null or missing. */
export type Arguments = (name: string) => Input | undefined;

export function argumentsOf(
  probe: Probe,
  field: GraphQLField<unknown, unknown>,
  nodes: readonly ArgumentNode[],
): Arguments {
  return (name) => {
    const slot = field.args.find((argument) => argument.name === name);
    return given(slot && Input.written(probe, slot, name, find(nodes, name)));
  };
}

export function fieldsAsArguments(input: Input): Arguments {
  const type = getNullableType(input.type);
  return (name) => given(isInputObjectType(type) && type.getFields()[name] ? input.field(name) : undefined);
}

function given(input: Input | undefined): Input | undefined {
  return input?.isNull === false ? input : undefined;
}

function defaultOf({ defaultValue }: Slot): Json | undefined {
  return defaultValue === undefined ? undefined : toJson(defaultValue);
}

function orElse(value: Json | undefined, fallback: Json | undefined): Json | undefined {
  return value === undefined ? fallback : value;
}

function find(nodes: readonly (ArgumentNode | ObjectFieldNode)[], name: string): ValueNode | undefined {
  return nodes.find((node) => node.name.value === name)?.value;
}

function holdsVariable(node: ValueNode): boolean {
  if (node.kind === Kind.LIST) return node.values.some(holdsVariable);
  if (node.kind === Kind.OBJECT) return node.fields.some((field) => holdsVariable(field.value));
  return node.kind === Kind.VARIABLE;
}
