// Types the elements of a shape, which become a view on its objects.
import { EdgeQLSyntaxError, QueryError, SchemaError } from "gel";
import type { Cardinality } from "../../../../edgeql/catalog.js";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { ComputedElement, Expression, PointerElement, Shape, ShapeElement } from "../../../../edgeql/tree.js";
import type { ObjectsType, Type } from "../../model/types.js";
import { findPointers, typeName } from "../../model/types.js";
import { reference, retype } from "../nodes.js";
import { check, type Scope, withSubject } from "../scope.js";
import type { Typed, View, ViewElement } from "../typed.js";
import { convert, requireDeterminate } from "../types/conversions.js";
import { FREE_OBJECT, implicitDistance, isIndeterminate } from "../types/relations.js";
import { bareView, computedElement, findElement, hidden, shaper } from "../types/views.js";
import { assignLinkProperty } from "../writes/assignments.js";
import { requireDistinct } from "../writes/values.js";
import { elementName, expandSplats } from "./splats.js";
import { linkPropertyStep, pointerStep } from "./steps.js";

type ElementScope = ReturnType<typeof withSubject>;

/** Gives a function that applies the shape to objects of that type. `key` is the path that they come from. */
export function checkShape(shape: Shape, type: Type, key: string | undefined, scope: Scope): (source: Typed) => Typed {
  if (type.kind !== "objects") throw errorAt(QueryError, `shapes cannot be applied to '${typeName(type)}'`, shape);
  const apply = shaper(type, checkView(shape.elements, type, key, withoutWrites(scope)));
  return scope.exposed ? apply : (source) => hidden(apply(source));
}

function withoutWrites(scope: Scope): Scope {
  return { ...scope, readOnly: scope.readOnly ?? "in a shape's computed expression" };
}

/** Its elements may write if it is part of the output. */
export function checkFreeObject(shape: Shape, scope: Scope): Typed {
  const inner = scope.exposed === true ? scope : withoutWrites(scope);
  const object = shaper(FREE_OBJECT, checkView(shape.elements, FREE_OBJECT, undefined, inner))();
  return scope.exposed ? object : hidden(object);
}

function checkView(written: readonly ShapeElement[], type: ObjectsType, key: string | undefined, outer: Scope): View {
  if (written.length === 0) return bareView(type);
  const subject = { name: "object" };
  const scope = withSubject(outer, key, reference(subject, type));
  const names = new Set<string>();
  const elements = expandSplats(written, type, outer).map((element) => {
    const name = elementName(element);
    if (names.has(name)) throw errorAt(QueryError, `duplicate definition of '${name}' in a shape`, element);
    names.add(name);
    if (element.linkProperty && !outer.element) {
      throw errorAt(QueryError, "invalid reference to link property in top level shape", element);
    }
    return element.kind === "pointerElement" ? shownElement(element, scope) : definedElement(element, scope);
  });
  // Gel shows link properties last.
  const last = ({ name }: ViewElement) => Number(name.startsWith("@"));
  return { subject, elements: elements.sort((a, b) => last(a) - last(b)), previous: type.view };
}

/** What the name meant on the objects before this shape, if anything. */
function inherited({ name, linkProperty }: PointerElement | ComputedElement, scope: ElementScope): Typed | undefined {
  const { value } = scope.subject;
  const { type } = value;
  if (type.kind !== "objects") return undefined;
  if (linkProperty) {
    const stored = type.via?.links.some((link) => link.properties.get(name)?.kind === "stored");
    return stored ? linkPropertyStep(value, { name }, scope) : undefined;
  }
  const known = findElement(type, name) || findPointers(type, name).length > 0;
  return known ? pointerStep(value, { name }, scope) : undefined;
}

function shownElement(element: PointerElement, scope: ElementScope): ViewElement {
  const { name, span, sourceType, targetType, elements, filter, order, offset, limit } = element;
  let path: Expression = { kind: "subject", span };
  if (sourceType) path = { kind: "intersection", source: path, type: sourceType, span };
  path = { kind: element.linkProperty ? "linkProperty" : "pointer", source: path, name, span };
  if (targetType) path = { kind: "intersection", source: path, type: targetType, span };

  const inner = { ...scope, element: {} };
  const refined = filter !== undefined || order !== undefined || offset !== undefined || limit !== undefined;
  if (sourceType && name === "id")
    throw errorAt(QueryError, "cannot access 'id' on a polymorphic shape element", element);
  const result: Expression = elements?.length ? { kind: "shape", source: path, elements, span } : path;
  const value = check(refined ? { kind: "select", result, filter, order, offset, limit, span } : result, inner);

  // Whether it is a list goes by the pointer, whatever a filter or a limit leaves of it.
  const declared = refined ? check(path, inner).cardinality : value.cardinality;
  const base = filter || sourceType ? inherited(element, scope) : undefined;
  if (base?.cardinality.required && !value.cardinality.required) throw possiblyEmpty(name, element);
  return { name: elementName(element), value, multi: declared.multi, computed: sourceType !== undefined };
}

function possiblyEmpty(name: string, at: Located): Error {
  const reason = `possibly an empty set returned by an expression for the computed '${name}' declared as 'required'`;
  return errorAt(QueryError, reason, at, "assert_exists() turns this into a check at run time");
}

function definedElement(element: ComputedElement, scope: ElementScope): ViewElement {
  const name = elementName(element);
  if (element.operator !== ":=") throw errorAt(EdgeQLSyntaxError, `unexpected '${element.operator}'`, element);
  const link = element.linkProperty ? scope.element?.assigned : undefined;
  if (link) return assignLinkProperty(link, element, scope);
  if (name === "id") throw errorAt(QueryError, "cannot assign to 'id'", element);

  const base = inherited(element, scope);
  const found = check(element.value, { ...scope, element: {} });
  const settled = base && isIndeterminate(found.type) ? convert(found, base.type, "implicit") : undefined;
  const value = requireDeterminate(settled ?? found, element.value);
  if (base && implicitDistance(value.type, base.type) === undefined) {
    const reason = `cannot redefine '${name}' of '${typeName(scope.subject.value.type)}' as '${typeName(value.type)}'`;
    throw errorAt(SchemaError, reason, element, `it is defined as '${typeName(base.type)}'`);
  }
  const { required, multi } = declaredCardinality(element, base?.cardinality);
  if (value.cardinality.multi && multi === false) {
    const reason = `possibly more than one element returned by an expression for the computed '${name}' declared as 'single'`;
    throw errorAt(QueryError, reason, element, "assert_single() turns this into a check at run time");
  }
  if (required && !value.cardinality.required) throw possiblyEmpty(name, element);
  requireDistinct(value, `the computed link '${name}'`, element);
  const weakened = required === false && value.cardinality.required;
  return computedElement(name, weakened ? retype(value, value.type, { ...value.cardinality, required }) : value, multi);
}

function declaredCardinality(element: ComputedElement, base: Cardinality | undefined): Partial<Cardinality> {
  const required = element.presence && element.presence === "required";
  const multi = element.multiplicity && element.multiplicity === "multi";
  if (!base) return { required, multi };
  if ((multi !== undefined && multi !== base.multi) || (required === false && base.required)) {
    throw errorAt(SchemaError, `cannot redefine the cardinality of '${element.name}'`, element);
  }
  return { required: required ?? (base.required || undefined), multi: base.multi };
}
