// What the schema defines by an expression: computed pointers, aliases, globals and the bodies of functions.
import { InvalidFunctionDefinitionError, SchemaDefinitionError, UnsupportedFeatureError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { errorAt } from "../../../../edgeql/errors.js";
import type {
  Alias,
  Code,
  ComputedPointer,
  FunctionParameter,
  Global,
  Pointer,
  SchemaFunction,
} from "../../model/model.js";
import { std } from "../../model/standard.js";
import type { Type } from "../../model/types.js";
import { holdsObjects, objectsOf, typeName } from "../../model/types.js";
import { AT_MOST_ONE, coalesce, conditional, exceeds, RESULTS, reference, retype, truth, typed } from "../nodes.js";
import { type Context, checkCode } from "../scope.js";
import type { Binding, Typed } from "../typed.js";
import { convert, enforceConstraints, expect, requireDeterminate } from "../types/conversions.js";
import { presumeDistinct } from "../types/multiplicity.js";
import { backlinkName, describePointer } from "../types/pointers.js";
import { objectsFit, withoutLinks } from "../types/relations.js";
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

/** The pointer in the furthest ancestor that has the same expression. */
export function declarationOf(pointer: ComputedPointer): ComputedPointer {
  const inherited = pointer.owner.ancestors.map((ancestor) => ancestor.pointers.get(pointer.name));
  const furthest = inherited.findLast((other) => other?.kind === "computed" && other.code === pointer.code);
  return furthest?.kind === "computed" ? furthest : pointer;
}

/**
 * A computed link has the properties of a stored link if it takes no part of that link's targets by position, and
 * those of a backlink if it is a plain one, along a link to the type that declares it.
 */
function withKeptLink(value: Typed, { code, owner }: ComputedPointer): Typed {
  const via = value.type.kind === "objects" ? value.type.via : undefined;
  if (!via) return value;
  const target = via.links[0]?.target;
  const kept = via.backward
    ? target && typeName(target) === owner.name && backlinkName(code.expression) !== undefined
    : !(value.kind === "select" && (value.limit ?? value.offset));
  return kept ? value : retype(value, withoutLinks(value.type));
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
      subject: { value: reference(subject, type), anchor: subject.name, type: link ? undefined : pointer.owner },
    };
    const { code, target } = pointer;
    const found = checkCode(context, code, setting);
    const what = describePointer(pointer, found.type.kind === "objects");
    const value = requireDeterminate(target ? expect(found, target, what, code.expression) : found, code.expression);
    if (value.type.kind === "objects" && value.type.view?.elements.some(({ computed }) => computed)) {
      throw errorAt(UnsupportedFeatureError, "a schema's computed link cannot have a shape", code.expression);
    }
    const declared = asDeclared(withKeptLink(value, pointer), pointer, what, code);
    return { subject, value: declared.type.kind === "objects" ? presumeDistinct(declared) : declared };
  });
}

export function aliasValue(context: Context, alias: Alias): Typed {
  return values.get(alias, `alias '${alias.name}'`, () =>
    requireDeterminate(checkCode(context, alias.code, { readOnly: "in an alias" }), alias.code.expression),
  );
}

export function globalValue(context: Context, global: Global): Typed {
  const what = `global '${global.name}'`;
  const setting = { readOnly: "in a global" };
  return values.get(global, what, () => {
    if (global.kind === "computed") {
      const value = requireDeterminate(checkCode(context, global.code, setting), global.code.expression);
      return asDeclared(value, global, what, global.code);
    }
    const given = typed({ kind: "global", global }, global.type, AT_MOST_ONE, [], "stable");
    if (!global.default) return given;
    const at = global.default.expression;
    const found = checkCode(context, global.default, setting);
    const fallback =
      convert(found, global.type, "assignment") ?? expect(found, global.type, `the default of ${what}`, at);
    const declared = { required: global.required, multi: false };
    if (global.required) return asDeclared(coalesce(given, fallback, global.type), declared, what, global.default);
    // An optional global can be set to nothing, and then it does not fall back.
    const flag = { ...global, name: `${global.name} is set`, type: std.bool, presenceOf: global.name };
    const isSet = coalesce(
      typed({ kind: "global", global: flag }, std.bool, AT_MOST_ONE, [], "stable"),
      truth(false),
      std.bool,
    );
    return asDeclared(conditional(isSet, given, fallback, global.type), declared, what, global.default);
  });
}

export interface FunctionBody {
  /** One for each parameter. */
  readonly bindings: readonly Binding[];
  readonly value: Typed;
}

/** A variadic parameter's arguments reach the body as an array. */
export function receivedType({ kind, type }: FunctionParameter): Type {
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
    const found = checkCode(context, body, { anchors, exposed: true });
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
    return {
      bindings: inputs.map(({ binding }) => binding),
      value: exact ? value : retype(value, result, RESULTS[returns]),
    };
  });
}
