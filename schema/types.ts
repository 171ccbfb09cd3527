// The named types of one role's schema. Each is made on first use, under a name that nothing else has.

import {
  GraphQLBoolean,
  GraphQLEnumType,
  GraphQLFloat,
  GraphQLID,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLInterfaceType,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLScalarType,
  GraphQLString,
  type GraphQLType,
  isEqualType,
} from "graphql";
import type { Cardinality } from "../edgeql/catalog.js";
import { documentation, type Family, type Field, fieldMap, type InputField } from "./family.js";
import { Names } from "./names.js";
import type { Warn } from "./role-view.js";
import { type BigNumbers, customScalar } from "./scalars.js";
import { CARRIERS, type Carrier, type EnumType, type ScalarType, type ValueType } from "./values.js";
import { linksOf, type ObjectView, type PointerView, type RoleView } from "./view.js";

const BUILT_IN = {
  Boolean: GraphQLBoolean,
  String: GraphQLString,
  ID: GraphQLID,
  Int: GraphQLInt,
  Float: GraphQLFloat,
};

export function required<Type extends GraphQLType>(type: Type): GraphQLNonNull<Type> {
  return new GraphQLNonNull(type);
}

/** `[Type!]` */
export function listOf<Type extends GraphQLType>(type: Type): GraphQLList<GraphQLNonNull<Type>> {
  return new GraphQLList(new GraphQLNonNull(type));
}

/** The type of a query's or a function's result, whose list is never null. */
export function withCardinality(one: GraphQLOutputType, cardinality: Cardinality): GraphQLOutputType {
  if (cardinality.multi) return required(listOf(one));
  return cardinality.required ? required(one) : one;
}

export class Types {
  readonly #names: Names;
  readonly #made = new Map<string, GraphQLNamedType>();
  readonly #fields = new Map<ObjectView, ReturnType<typeof fieldMap<Field>>>();
  readonly #views = new Map<string, ObjectView>();
  readonly #unions = new Set<ObjectView>();

  constructor(
    readonly role: RoleView,
    readonly families: readonly Family[],
    readonly bigNumbers: BigNumbers,
    readonly warn: Warn,
  ) {
    this.#names = new Names([...role.usersNames, ...Object.keys(BUILT_IN)]);
    // An object type must know its unions from the start. Iterating a set also visits what is added on the way.
    const reached = new Set([...role.types.values()].flatMap((view) => [view, view.exact ?? view]));
    for (const view of reached) {
      if (view.kind === "union") this.#unions.add(view);
      for (const link of linksOf(view)) reached.add(link.target);
    }
  }

  has(family: string): boolean {
    return this.families.some(({ name }) => name === family);
  }

  /**
   * The type that `key` stands for, made if this is its first use. Two types that want one name need different keys,
   * so a key should hold what the name was made from: `Filter:Movie`.
   */
  named<Type extends GraphQLNamedType>(
    kind: new (config: never) => Type,
    key: string,
    wanted: string,
    make: (name: string) => Type,
  ): Type {
    return this.#once(kind, key, () => make(this.#names.claim(wanted)));
  }

  object(key: string, wanted: string, fields: () => Iterable<Field>, description?: string): GraphQLObjectType {
    return this.named(GraphQLObjectType, key, wanted, (name) => {
      return new GraphQLObjectType({ name, description, fields: () => fieldMap(fields(), new Names()) });
    });
  }

  input(key: string, wanted: string, fields: () => Iterable<InputField>, description?: string): GraphQLInputObjectType {
    return this.named(GraphQLInputObjectType, key, wanted, (name) => {
      return new GraphQLInputObjectType({ name, description, fields: () => fieldMap(fields(), new Names()) });
    });
  }

  /** An enum of ours. Each value is its own name. */
  choice(key: string, wanted: string, values: Iterable<string>, description?: string): GraphQLEnumType {
    return this.named(GraphQLEnumType, key, wanted, (name) => enumOf(name, values, description));
  }

  carrier(carrier: Carrier): GraphQLScalarType {
    if (carrier === "Boolean" || carrier === "String" || carrier === "ID" || carrier === "Int" || carrier === "Float") {
      return BUILT_IN[carrier];
    }
    return this.named(GraphQLScalarType, carrier, carrier, (name) => {
      const config = customScalar(carrier, name, this.bigNumbers).toConfig();
      return new GraphQLScalarType({ ...config, extensions: { gelway: { carrier } } });
    });
  }

  leaf(type: ScalarType | EnumType): GraphQLScalarType | GraphQLEnumType {
    if (type.kind === "scalar") return this.carrier(CARRIERS[type.base]);
    const { description } = documentation(type.source);
    return this.#once(GraphQLEnumType, `enum:${type.name}`, () => enumOf(type.name, type.labels.keys(), description));
  }

  outputValue(type: ValueType): GraphQLOutputType {
    if (type.kind === "array") return listOf(this.outputValue(type.element));
    return type.kind === "scalar" || type.kind === "enum" ? this.leaf(type) : this.carrier("JSON");
  }

  inputValue(type: ValueType): GraphQLInputType {
    switch (type.kind) {
      case "array":
        return listOf(this.inputValue(type.element));
      case "tuple":
        return this.carrier("JSON");
      case "range":
        return this.#range(type.element);
      case "multirange":
        return listOf(this.#range(type.element));
      default:
        return this.leaf(type);
    }
  }

  /** The type of a pointer's field, with its list and its `!`. */
  outputPointer(pointer: PointerView): GraphQLOutputType {
    const one = pointer.kind === "link" ? this.output(pointer.target) : this.outputValue(pointer.type);
    const all = pointer.multi ? listOf(one) : one;
    const isNonNull = pointer.kind === "link" ? pointer.nonNull : pointer.required;
    return isNonNull ? required(all) : all;
  }

  /** What a field that gives the view's objects returns: `Movie`, an interface, or an alias's object type. */
  output(view: ObjectView): GraphQLInterfaceType | GraphQLObjectType {
    const isInterface = view.readable && (view.kind === "type" || view.kind === "union");
    return isInterface ? this.#interface(this.role.types.get(view.name) ?? view) : this.objectType(view);
  }

  /** `Movie_Type`. The view must have an `exact`. */
  objectType(whole: ObjectView): GraphQLObjectType {
    const view = whole.exact ?? whole;
    return this.#once(GraphQLObjectType, `object:${view.name}`, () => {
      const name = view.kind === "type" ? this.#names.claim(`${view.name}_Type`) : view.name;
      this.#views.set(name, view);
      return new GraphQLObjectType({
        name,
        description: documentation(view.source).description,
        interfaces: () => this.#ancestors(view).map((ancestor) => this.#interface(ancestor)),
        fields: () => this.#fieldsOf(view),
      });
    });
  }

  /** The view behind an object type or an interface, by that type's name. */
  viewOf(name: string): ObjectView | undefined {
    return this.#views.get(name);
  }

  #interface(view: ObjectView): GraphQLInterfaceType {
    return this.#once(GraphQLInterfaceType, `interface:${view.name}`, () => {
      const name = view.kind === "union" ? this.#names.claim(view.name) : view.name;
      if (view.kind === "union") this.#unions.add(view);
      this.#views.set(name, view);
      const { description } = documentation(view.source);
      return new GraphQLInterfaceType({ name, description, fields: () => this.#sharedFields(view) });
    });
  }

  #ancestors(exact: ObjectView): ObjectView[] {
    if (exact.kind !== "type" || !exact.readable) return [];
    const [own, ...ancestors] = [exact.source.name, ...exact.source.ancestors].flatMap(
      (name) => this.role.objectView({ kind: "object", names: [name] }) ?? [],
    );
    const unions = [...this.#unions].filter((union) => union.concrete.includes(exact));
    return own ? [own, ...unions, ...ancestors] : [];
  }

  #fieldsOf(view: ObjectView) {
    const known = this.#fields.get(view);
    if (known) return known;
    const fields = fieldMap(
      this.families.flatMap((family) => [...(family.fields?.(view, this) ?? [])]),
      new Names(),
    );
    this.#fields.set(view, fields);
    return fields;
  }

  /** An interface goes without a field that some subtype has in another form, as when it uses that name itself. */
  #sharedFields(view: ObjectView) {
    const shared = Object.entries(this.#fieldsOf(view)).filter(([name, field]) =>
      view.concrete.every((exact) => {
        const own = this.#fieldsOf(exact)[name];
        return (
          own &&
          own.extensions.gelway?.constructor === field.extensions.gelway?.constructor &&
          fulfils(own.type, field.type)
        );
      }),
    );
    return Object.fromEntries(shared);
  }

  #range(element: ScalarType): GraphQLInputObjectType {
    const bound = this.leaf(element);
    return this.named(GraphQLInputObjectType, `RangeOf:${bound.name}`, `RangeOf${bound.name}`, (name) => {
      const [value, flag] = [{ type: bound }, { type: GraphQLBoolean }];
      const fields = { lower: value, inc_lower: flag, upper: value, inc_upper: flag, empty: flag };
      return new GraphQLInputObjectType({ name, description: `Range of ${bound.name} values`, fields });
    });
  }

  #once<Type extends GraphQLNamedType>(kind: new (config: never) => Type, key: string, make: () => Type): Type {
    const known = this.#made.get(key);
    if (known instanceof kind) return known;
    const made = make();
    this.#made.set(key, made);
    return made;
  }
}

function enumOf(name: string, values: Iterable<string>, description: string | undefined): GraphQLEnumType {
  return new GraphQLEnumType({
    name,
    description,
    values: Object.fromEntries([...values].map((value) => [value, {}])),
  });
}

/** The same type, or the same but non-null. */
function fulfils(own: GraphQLOutputType, promised: GraphQLOutputType): boolean {
  return isEqualType(own, promised) || (own instanceof GraphQLNonNull && isEqualType(own.ofType, promised));
}
