// The schema's functions, as `fn_<name>`. One that writes is a mutation.
import { GraphQLID } from "graphql";
import type { CatalogFunction, CatalogParameter, TypeReference } from "../../edgeql/catalog.js";
import { documentation, type Family, type Field } from "../family.js";
import { Names } from "../names.js";
import { listOf, required, type Types, withCardinality } from "../types.js";
import type { ValueType } from "../values.js";
import type { ObjectView } from "../view.js";

/** Objects are passed by id. */
type Passed = { readonly value: ValueType } | { readonly view: ObjectView };

export interface FunctionParameter {
  readonly name: string;
  readonly source: CatalogParameter;
  readonly type: Passed;
}

export class FunctionField {
  constructor(
    readonly source: CatalogFunction,
    readonly parameters: readonly FunctionParameter[],
    readonly result: Passed,
  ) {}
}

export const functions: Family = {
  name: "functions",
  query: (types) => functionFields(types, false),
  mutation: (types) => functionFields(types, true),
};

function* functionFields(types: Types, writes: boolean): Iterable<Field> {
  for (const [name, source] of types.role.functions) {
    if (source.writes !== writes) continue;
    const meaning = functionField(source, types);
    if (meaning) yield { name: `fn_${name}`, ...documentation(source), ...signature(meaning, types), meaning };
    else if (!types.role.grants)
      types.warn(`The function ${source.name} is left out: GraphQL has no type for a part of it`);
  }
}

function functionField(source: CatalogFunction, { role }: Types): FunctionField | undefined {
  const passed = (type: TypeReference): Passed | undefined => {
    const [value, view] = [role.valueType(type), role.objectView(type)];
    return value ? { value } : view && { view };
  };
  const parameters = [...new Names().claimAll(source.parameters, ({ name }) => name)].flatMap(([parameter, name]) => {
    const type = passed(parameter.type);
    return type ? [{ name, source: parameter, type }] : [];
  });
  const result = passed(source.result);
  return result && parameters.length === source.parameters.length
    ? new FunctionField(source, parameters, result)
    : undefined;
}

function signature({ source, parameters, result }: FunctionField, types: Types): Pick<Field, "type" | "args"> {
  const args = parameters.map(({ name, source: { kind, optional, hasDefault }, type }) => {
    const one = "view" in type ? GraphQLID : types.inputValue(type.value);
    const description = "view" in type ? `The id of a ${type.view.name}.` : undefined;
    if (kind === "variadic") return [name, { description, type: listOf(one) }] as const;
    return [name, { description, type: optional || hasDefault ? one : required(one) }] as const;
  });
  const one = "view" in result ? types.output(result.view) : types.outputValue(result.value);
  // An id may name no object, and a rule may hide the result.
  const mayBeEmpty = [result, ...parameters.map(({ type }) => type)].some((type) => "view" in type);
  const type = withCardinality(one, {
    multi: source.cardinality.multi,
    required: source.cardinality.required && !mayBeEmpty,
  });
  return { type, args: Object.fromEntries(args) };
}
