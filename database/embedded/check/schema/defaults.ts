// What Gel lets a pointer's default say: it has no shape, and of its own type it reads only single properties.
import { SchemaDefinitionError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import type { Code, StoredPointer } from "../../model/model.js";
import { typeName } from "../../model/types.js";
import type { Context, StepWatcher } from "../scope.js";
import type { Binding, Typed } from "../typed.js";
import { finalShape } from "../types/views.js";
import { isReferenceTo, pointersRead } from "../walk.js";
import { computedPointer } from "./definitions.js";

/** Refuses a default's steps from the new object, and from the name of the type that declares the default. */
export function defaultStepWatcher(context: Context, pointer: StoredPointer, subject: Binding): StepWatcher {
  const { owner } = pointer;
  const isInherited = owner.ancestors.some((ancestor) => {
    const earlier = ancestor.pointers.get(pointer.name);
    return earlier?.kind === "stored" && earlier.default === pointer.default;
  });
  return (source, step) => {
    const isOwnType = !isInherited && source.kind === "extent" && typeName(source.type) === owner.name;
    if (isOwnType || isReferenceTo(source, subject)) requireSingleProperty(context, pointer, step.name, step);
  };
}

/** The same for what the default reads by way of variables and computed pointers, and then its shape. */
export function checkDefault(
  context: Context,
  pointer: StoredPointer,
  code: Code,
  subject: Binding,
  value: Typed,
): void {
  const { expression } = code;
  for (const name of pointersRead(value, subject)) requireSingleProperty(context, pointer, name, expression);
  if (finalShape(expression)?.elements.some((element) => element.kind !== "pointerElement" || element.name !== "id")) {
    throw errorAt(SchemaDefinitionError, "default expression may not include a shape", expression);
  }
}

function requireSingleProperty(context: Context, { owner }: StoredPointer, name: string, at: Located): void {
  const read = owner.pointers.get(name);
  const value = read?.kind === "computed" ? computedPointer(context, read).value : undefined;
  const isLink = name === "__type__" || (value?.type ?? read?.target)?.kind === "objects";
  if (!isLink && !(value?.cardinality ?? read)?.multi) return;
  const reason = `default expression cannot refer to links or multi properties of the inserted object, such as '${name}'`;
  throw errorAt(SchemaDefinitionError, reason, at, "use 'rewrite insert' instead");
}
