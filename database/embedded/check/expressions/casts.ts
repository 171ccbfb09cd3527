// Casts as they are written, parameters among them.

import { QueryError } from "gel";
import { errorAt, unsupported } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Cast, Parameter } from "../../../../edgeql/tree.js";
import { std } from "../../model/standard.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { contains, holdsObjects, isGeneric, isSubtype, mapLeaves, typeName, UNTYPED } from "../../model/types.js";
import * as nodes from "../nodes.js";
import { check, type Scope, typeOf } from "../scope.js";
import type { Typed } from "../typed.js";
import { convert, enforceConstraints, requireDeterminate } from "../types/conversions.js";
import { alike, objectsFit, plain } from "../types/relations.js";
import { requireShowable } from "../types/views.js";
import { applyOperator } from "./calls.js";
import { pointerStep } from "./steps.js";

export function checkCast(cast: Cast, scope: Scope): Typed {
  const written = typeOf(cast.type, scope);
  const type = mapLeaves(written, (leaf) => (leaf.kind === "objects" ? plain(leaf) : leaf));
  if (isGeneric(type)) {
    throw errorAt(QueryError, `cannot cast into generic type '${typeName(type)}'`, cast.type);
  }
  if (cast.operand.kind === "parameter") return parameter(cast.operand, type, cast.modifier === "optional", scope);
  const exposed = scope.exposed === true || contains(type, (part) => isSubtype(part, std.json));
  const value = check(cast.operand, { ...scope, exposed });
  if (cast.modifier === "required" && isSubtype(value.type, std.json))
    throw unsupported("'required' in a cast from JSON", cast);
  return castTo(value, type, scope, cast);
}

export function misplacedParameter(at: Parameter, scope: Scope): Error {
  if (!scope.parameters) return errorAt(QueryError, "a schema's expressions cannot have parameters", at);
  return errorAt(QueryError, "missing a type cast before the parameter", at, `write it as <str>$${at.name}, say`);
}

/** Gel's limit. */
const DEEPEST_PARAMETER = 20;

function depthOf(type: Type): number {
  if (type.kind === "array") return 1 + depthOf(type.element);
  return type.kind === "tuple" ? 1 + Math.max(0, ...type.elements.map((element) => depthOf(element.type))) : 0;
}

function parameter(at: Parameter, type: Type, optional: boolean, scope: Scope): Typed {
  const { name } = at;
  if (!scope.parameters) throw misplacedParameter(at, scope);
  if (type.kind === "objects") return castTo(parameter(at, std.uuid, optional, scope), type, scope, at);
  if (depthOf(type) > DEEPEST_PARAMETER)
    throw errorAt(QueryError, `type of parameter $${name} is too deeply nested`, at);
  if (holdsObjects(type)) {
    throw errorAt(QueryError, "a parameter cannot hold objects", at, "pass their ids, and cast those");
  }
  const earlier = scope.parameters.get(name);
  if (earlier && !alike(earlier.type, type)) {
    const reason = `parameter type ${typeName(type)} does not match original type ${typeName(earlier.type)}`;
    throw errorAt(QueryError, reason, at);
  }
  const declared = earlier ?? { name, type, optional };
  scope.parameters.set(name, declared);
  const cardinality = optional || declared.optional ? nodes.AT_MOST_ONE : nodes.ONE;
  return enforceConstraints(scope.context, nodes.typed({ kind: "parameter", name }, type, cardinality));
}

export function castTo(value: Typed, to: Type, scope: Scope, at: Located): Typed {
  const from = value.type;
  const refuse = (hint?: string) =>
    errorAt(QueryError, `cannot cast '${typeName(from)}' to '${typeName(to)}'`, at, hint);
  if (from === UNTYPED || nodes.isEmpty(value)) return nodes.empty(to);
  if (to.kind === "objects") {
    if (isSubtype(from, std.uuid)) return objectsById(value, to, scope, at);
    if (from.kind === "objects" && isSubtype(from, to) && isSubtype(to, from)) return value;
    throw refuse(from.kind === "objects" ? `use '…[is ${typeName(to)}]' instead` : undefined);
  }
  if (isSubtype(to, std.json) && !isSubtype(from, std.json)) {
    if (value.kind === "array" && value.elements.length === 0) return nodes.literal("[]", to);
    requireDeterminate(value, at);
    if (holdsObjects(from)) {
      requireShowable(from, at);
      return castTo(nodes.intrinsic("to_json", [nodes.single(value)], std.json), to, scope, at);
    }
  }
  const converted = objectsFit(from, to) ? convert(value, to, "explicit") : undefined;
  if (converted) return enforceConstraints(scope.context, converted, from);
  const structural = holdsObjects(from) || holdsObjects(to) ? castParts(value, to, scope, at) : undefined;
  if (structural) return structural;
  throw refuse();
}

/** Casts each element of a tuple or an array, for the casts that involve objects. */
function castParts(value: Typed, to: Type, scope: Scope, at: Located): Typed | undefined {
  const from = value.type;
  if (from.kind === "array" && to.kind === "array") {
    return nodes.mapEach(value, (array) => {
      const items = nodes.intrinsic("array_unpack", [nodes.single(array)], from.element, nodes.MANY);
      return nodes.intrinsic("array_agg", [nodes.whole(castTo(items, to.element, scope, at))], to);
    });
  }
  if (from.kind !== "tuple" || to.kind !== "tuple" || from.elements.length !== to.elements.length) return undefined;
  return nodes.mapEach(value, (tuple) => {
    const parts = from.elements.map(({ type }, index) =>
      castTo(nodes.tupleElement(tuple, index, type), to.elements[index]?.type ?? type, scope, at),
    );
    const names = to.elements.map(({ name }) => name);
    return nodes.tuple(parts, names);
  });
}

function objectsById(ids: Typed, type: ObjectsType, scope: Scope, at: Located): Typed {
  return nodes.mapEach(ids, (id) => {
    const hasId = (object: Typed) => applyOperator("=", [pointerStep(object, { name: "id" }, scope), id], scope, at);
    const parts = [
      nodes.literal(`'${typeName(type)}' with id '`),
      castTo(id, std.str, scope, at),
      nodes.literal("' does not exist"),
    ];
    const message = parts.reduce((left, right) => applyOperator("++", [left, right], scope, at));
    return nodes.assertExists("object cast", nodes.where(nodes.extent(type), hasId, false), message);
  });
}
