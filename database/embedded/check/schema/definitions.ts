// What the schema defines by an expression: computed pointers, aliases, globals and the bodies of functions.

import { InvalidFunctionDefinitionError, SchemaDefinitionError, UnsupportedFeatureError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { errorAt } from "../../../../edgeql/errors.js";
import { isStep } from "../../../../edgeql/traverse.js";
import { declarationOf } from "../../model/combinations.js";
import type {
  Alias,
  Code,
  ComputedPointer,
  FunctionParameter,
  Global,
  Pointer,
  SchemaFunction,
  StoredGlobal,
} from "../../model/model.js";
import { checkTarget } from "../../model/pointer-rules.js";
import { std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { holdsObjects, isFree, objectsOf, typeName } from "../../model/types.js";
import {
  AT_MOST_ONE,
  atLeast,
  coalesce,
  conditional,
  exceeds,
  isVolatile,
  RESULTS,
  reference,
  retype,
  truth,
  typed,
} from "../nodes.js";
import type { Setting } from "../scope.js";
import { type Context, checkCode } from "../scope.js";
import type { Binding, Typed } from "../typed.js";
import { assigned, convert, enforceConstraints, expect, requireDeterminate } from "../types/conversions.js";
import { presumeDistinct } from "../types/multiplicity.js";
import { describePointer } from "../types/pointers.js";
import { isIndeterminate, objectsFit, withoutLinks } from "../types/relations.js";
import { finalShape, isReflection } from "../types/views.js";
import { nodesOf } from "../walk.js";
import { Memo } from "./memo.js";

/** An expression on one object. */
export interface Template {
  readonly subject: Binding;
  readonly value: Typed;
}

const pointers = new Memo<ComputedPointer, Template>();
const values = new Memo<Alias | Global, Typed>();
const bodies = new Memo<SchemaFunction, FunctionBody>();

/** Holds a value to the cardinality that was declared for it, which may be wider than its own. */
function asDeclared(value: Typed, declared: Partial<Cardinality>, what: string, code: Code): Typed {
  const refuse = (found: string, word: string) =>
    errorAt(
      SchemaDefinitionError,
      `possibly ${found} returned by an expression for the computed ${what} declared as '${word}'`,
      code.expression,
    );
  const { required = value.cardinality.required, multi = value.cardinality.multi } = declared;
  if (value.cardinality.multi && !multi) throw refuse("more than one element", "single");
  if (required && !value.cardinality.required) throw refuse("an empty set", "required");
  const same = required === value.cardinality.required && multi === value.cardinality.multi;
  return same ? value : retype(value, value.type, { required, multi });
}

/**
 * A computed link has the properties of a stored link only if it is one step along it from the object: forwards, or
 * backwards along a link to the very type that declares it.
 */
function withKeptLink(value: Typed, { code, owner }: ComputedPointer): Typed {
  const via = value.type.kind === "objects" ? value.type.via : undefined;
  if (!via) return value;
  let step = code.expression;
  while (step.kind === "intersection") step = step.source;
  const isOneStep = isStep(step) && (step.source.kind === "subject" || step.source.kind === "name");
  const [link] = via.links;
  const leadsHere = !via.backward || (link?.target && typeName(link.target) === owner.name);
  const kept = isOneStep && leadsHere && "name" in step && step.name === link?.name;
  return kept ? value : retype(value, withoutLinks(value.type));
}

/** The value of one of the schema's definitions, which must be the same each time that a statement reads it. */
function checkStable(context: Context, code: Code, setting: Setting, what: string): Typed {
  return requireStable(checkCode(context, code, setting), what, code);
}

export function requireStable(value: Typed, what: string, code: Code): Typed {
  if (!isVolatile(value)) return value;
  const hint = "datetime_of_statement() is stable, where datetime_current() and random() are not";
  throw errorAt(SchemaDefinitionError, `volatile functions are not permitted in ${what}`, code.expression, hint);
}

/** `link` is given for a link property, whose subject is the link's target. */
export function computedPointer(context: Context, own: ComputedPointer, link?: Pointer): Template {
  const pointer = link ? own : declarationOf(own);
  return pointers.get(pointer, `'${pointer.name}' of object type '${pointer.owner.name}'`, () => {
    const subject = { name: "__source__" };
    const type: Type =
      link?.target?.kind === "objects"
        ? { ...link.target, via: { links: [link], backward: false } }
        : objectsOf(pointer.owner);
    const setting = {
      readOnly: "in a computed pointer",
      aliasFree: "in a computed pointer",
      subject: { value: reference(subject, type), anchor: subject.name, type: link ? undefined : pointer.owner },
    };
    const found = checkStable(context, pointer.code, setting, "a computed pointer");
    const what = describePointer(pointer, found.type.kind === "objects");
    const value = asDeclared(withKeptLink(asTarget(found, pointer, what), pointer), pointer, what, pointer.code);
    return { subject, value: value.type.kind === "objects" ? presumeDistinct(value) : value };
  });
}

/** Holds a computed pointer's value to its keyword, and to its type if it declares one. */
function asTarget(found: Typed, { keyword, target, code }: ComputedPointer, what: string): Typed {
  const at = code.expression;
  const value = requireDeterminate(target && isIndeterminate(found.type) ? expect(found, target, what, at) : found, at);
  const { type } = value;
  if (target && typeName(target) !== typeName(type)) {
    const reason = `the computed ${what} is declared as '${typeName(target)}', but gives '${typeName(type)}'`;
    throw errorAt(SchemaDefinitionError, reason, at, "leave the type out, or cast the expression to it");
  }
  // An array of arrays may be computed, though not stored.
  if (keyword === "link" || holdsObjects(type)) checkTarget(keyword, type, at);
  const isShaped = type.kind === "objects" && (isFree(type) || type.view?.elements.some(({ computed }) => computed));
  if ((isShaped || finalShape(at)) && !isReflection(type)) {
    throw errorAt(UnsupportedFeatureError, "a schema's computed link cannot have a shape", at);
  }
  return value;
}

export function aliasValue(context: Context, alias: Alias): Typed {
  return values.get(alias, `alias '${alias.name}'`, () => {
    const value = checkStable(context, alias.code, { readOnly: "in an alias" }, "an alias");
    return requireDeterminate(value, alias.code.expression);
  });
}

export function globalValue(context: Context, global: Global): Typed {
  const what = `global '${global.name}'`;
  const checked = (code: Code) => checkStable(context, code, { readOnly: "in a global" }, "a global");
  return values.get(global, what, () => {
    if (global.kind === "computed") {
      const value = requireDeterminate(checked(global.code), global.code.expression);
      return atLeast("stable", asDeclared(value, global, what, global.code));
    }
    const { type, required } = global;
    if (!global.default) return givenValue(global);
    const fallback = assigned(checked(global.default), type, `the default of ${what}`, global.default.expression);
    // An optional global can be set to nothing, and then it does not fall back.
    const value = required
      ? coalesce(givenValue(global), fallback, type)
      : conditional(isSet(global), givenValue(global), fallback, type);
    return asDeclared(value, { required, multi: false }, what, global.default);
  });
}

function givenValue(global: StoredGlobal): Typed {
  return typed({ kind: "global", global }, global.type, AT_MOST_ONE, [], "stable");
}

function isSet(global: StoredGlobal): Typed {
  const flag = { ...global, name: `${global.name} is set`, type: std.bool, presenceOf: global.name };
  return coalesce(givenValue(flag), truth(false), std.bool);
}

interface FunctionBody {
  /** One for each parameter. */
  readonly bindings: readonly Binding[];
  readonly value: Typed;
}

/** A variadic parameter's arguments reach the body as an array. */
function receivedType({ kind, type }: FunctionParameter): Type {
  return kind === "variadic" ? { kind: "array", element: type } : type;
}

export function functionBody(context: Context, definition: SchemaFunction): FunctionBody {
  const { name, parameters, result, returns, body } = definition;
  return bodies.get(definition, `function '${name}'`, () => {
    const inputs = parameters.map((parameter) => {
      const binding = { name: parameter.name };
      const passing = parameter.kind === "variadic" ? "single" : parameter.passing;
      return { binding, value: reference(binding, receivedType(parameter), RESULTS[passing]) };
    });
    const anchors = new Map(inputs.map(({ binding, value }) => [binding.name, value]));
    const checked = checkCode(context, body, { anchors, exposed: true });
    // Gel passes an object as its id, so to read its pointers is to read the database.
    const readsObjects = [...nodesOf(checked)].some((node) => node.kind === "step");
    const found = readsObjects ? atLeast("stable", checked) : checked;
    const refuse = (reason: string) =>
      errorAt(InvalidFunctionDefinitionError, `function '${name}' ${reason}`, body.expression);

    const converted = objectsFit(found.type, result) ? convert(found, result, "implicit") : undefined;
    if (!converted) throw refuse(`is declared to return '${typeName(result)}', but gives '${typeName(found.type)}'`);
    if (found.cardinality.multi && returns !== "set") throw refuse("may return several values: declare it 'set of'");
    if (!found.cardinality.required && returns === "single") throw refuse("may return nothing: declare it 'optional'");
    if (definition.volatility && exceeds(found.volatility, definition.volatility)) {
      throw refuse(`is ${found.volatility}, but is declared ${definition.volatility}`);
    }
    const value = enforceConstraints(context, converted, found.type);
    const exact = !holdsObjects(result) && returns === "single";
    const returned = exact ? value : retype(value, result, RESULTS[returns]);
    // Lowering takes "modifying" to mean that there is a write, so a function that only says so counts as volatile.
    const declared = definition.volatility === "modifying" ? "volatile" : (definition.volatility ?? "immutable");
    return { bindings: inputs.map(({ binding }) => binding), value: atLeast(declared, returned) };
  });
}
