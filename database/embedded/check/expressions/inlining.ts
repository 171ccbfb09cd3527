// Writes out a call of one of the schema's functions.

import { QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import { differingParameters } from "../../model/functions.js";
import type { ObjectType, SchemaFunction } from "../../model/model.js";
import { isSubtype, objectsOf } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { functionBody } from "../schema/definitions.js";
import { requireWritable, type Scope } from "../scope.js";
import type { Argument, Binding, Typed } from "../typed.js";
import { expect } from "../types/conversions.js";
import { groupTypes } from "../types/pointers.js";

/** Evaluates the body once for each combination of the arguments' elements. */
function withArguments(bindings: readonly Binding[], args: readonly Argument[], body: Typed): Typed {
  return args.reduceRight((inner, { value, passing }, index) => {
    const binding = bindings[index] ?? { name: "unused" };
    if (passing === "single") return nodes.forEach(binding, value, inner);
    const perElement = passing === "optional" && value.cardinality.multi;
    return perElement ? nodes.loop(binding, value, inner, true) : nodes.bind(binding, value, inner);
  }, body);
}

/** The position of the object parameter in which another overload differs. The model allows only one. */
function dispatchPosition(definition: SchemaFunction, overload: SchemaFunction): number | undefined {
  const pairs = differingParameters(definition, overload);
  return pairs.find(({ own, other }) => own.type.kind === "objects" && other.type.kind === "objects")?.position;
}

/** Among overloads on an object parameter, each object gets the one for its own type or its nearest ancestor. */
function dispatched(
  definition: SchemaFunction,
  args: readonly Argument[],
  scope: Scope,
  at: Located,
): Typed | undefined {
  const overloads = scope.context.model.functions.get(definition.name) ?? [];
  const position = overloads.map((other) => dispatchPosition(definition, other)).find((index) => index !== undefined);
  const type = position === undefined ? undefined : args[position]?.value.type;
  if (position === undefined || type?.kind !== "objects") return undefined;
  const family = overloads.filter((other) => other === definition || dispatchPosition(definition, other) === position);
  const takes = (ancestor: ObjectType) =>
    family.find(({ parameters }) => {
      const wanted = parameters[position]?.type;
      return (
        wanted?.kind === "objects" && wanted.members.flat().includes(ancestor) && isSubtype(objectsOf(ancestor), wanted)
      );
    });
  const groups = groupTypes(type.concrete, (own) => [own, ...own.ancestors].map(takes).find(Boolean) ?? definition);
  if ([...groups.keys()].every((overload) => overload === definition)) return undefined;

  const inputs = args.map(({ value, passing }) => {
    const binding = { name: "argument" };
    return { binding, passing, value: nodes.reference(binding, value.type, nodes.RESULTS[passing]) };
  });
  const branches = [...groups].map(([overload, concrete]) => {
    const narrowed = inputs.map((input, index) => {
      if (index !== position) return input;
      return {
        ...input,
        value: nodes.narrow(input.value, { kind: "objects", members: concrete.map((own) => [own]), concrete }),
      };
    });
    const { bindings, value } = functionBody(scope.context, overload);
    return expect(
      withArguments(bindings, narrowed, value),
      definition.result,
      `each overload of '${overload.name}'`,
      at,
    );
  });
  const multi = definition.returns === "set" || branches.some(({ cardinality }) => cardinality.multi);
  const cardinality = { required: [...groups.keys(), definition].every(({ returns }) => returns === "single"), multi };
  const bindings = inputs.map(({ binding }) => binding);
  return withArguments(bindings, args, { ...nodes.union(branches, definition.result), cardinality });
}

export function inline(definition: SchemaFunction, args: readonly Argument[], scope: Scope, at: Located): Typed {
  const { bindings, value: body } = functionBody(scope.context, definition);
  if (body.volatility === "modifying" || definition.volatility === "modifying") {
    if (args.some(({ value }) => value.cardinality.multi)) {
      throw errorAt(QueryError, "possibly more than one element passed into modifying function", at);
    }
    if (args.some(({ value, passing }) => passing === "single" && !value.cardinality.required)) {
      throw errorAt(QueryError, "possibly an empty set passed as non-optional argument into modifying function", at);
    }
  }
  const call = dispatched(definition, args, scope, at) ?? withArguments(bindings, args, body);
  if (call.volatility === "modifying") requireWritable(scope, `the modifying function '${definition.name}'`, at);
  return call;
}
