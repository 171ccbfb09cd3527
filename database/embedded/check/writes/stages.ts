// The assignments of an insert with its defaults, in stages by which of them read which.
import { MissingRequiredError, QueryError } from "gel";
import { errorAt } from "../../../../edgeql/errors.js";
import type { Insert } from "../../../../edgeql/tree.js";
import { withViolation } from "../../../errors.js";
import type { ObjectType } from "../../model/model.js";
import { objectsOf } from "../../model/types.js";
import * as nodes from "../nodes.js";
import type { Scope } from "../scope.js";
import type { Assignment, Binding, Stage } from "../typed.js";
import { describePointer } from "../types/pointers.js";
import { mentions, pointersRead } from "../walk.js";
import { assignment, pointerDefault } from "./values.js";

/** An object that is being inserted. */
export interface NewObject {
  readonly type: ObjectType;
  readonly binding: Binding;
  readonly insert: Insert;
}

/** An assignment, with the pointers of the new object that it reads. */
export interface Pending {
  readonly assignment: Assignment;
  readonly needs: ReadonlySet<string>;
}

export function withDefaults(
  { type, binding, insert }: NewObject,
  stated: readonly Assignment[],
  { context }: Scope,
): Pending[] {
  const pending: Pending[] = stated.map((own) => ({ assignment: own, needs: new Set() }));
  const object = nodes.reference(binding, objectsOf(type));
  for (const pointer of type.pointers.values()) {
    if (pointer.kind === "computed" || stated.some(({ name }) => name === pointer.name)) continue;
    const fallback = pointerDefault(context, pointer);
    if (fallback) {
      const { subject, value } = fallback;
      const applied = mentions(value, subject) ? nodes.bind(subject, object, value) : value;
      pending.push({ assignment: assignment(context, pointer, applied), needs: pointersRead(value, subject) });
    } else if (pointer.required && pointer.name !== "id" && !pointer.rewrites.insert) {
      const error = errorAt(MissingRequiredError, `missing value for required ${describePointer(pointer)}`, insert);
      throw withViolation(error, { type: type.name, field: pointer.name });
    }
  }
  return pending;
}

/** Each stage reads only what the stages before it assign. */
export function inStages(object: NewObject, pending: readonly Pending[]): Stage[] {
  if (pending.length === 0) return [];
  const waiting = new Set(pending.map(({ assignment }) => assignment.name));
  const ready = pending.filter(({ needs }) => ![...needs].some((name) => waiting.has(name)));
  if (ready.length === 0) {
    throw errorAt(QueryError, `the defaults of ${[...waiting].join(", ")} need each other`, object.insert);
  }
  const later = pending.filter((item) => !ready.includes(item));
  return [
    { subject: object.binding, assignments: ready.map(({ assignment }) => assignment) },
    ...inStages(object, later),
  ];
}
