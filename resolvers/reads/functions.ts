// Calls a schema function. The objects that go in and come out are those that the role may read.

import * as ql from "../../edgeql/build.js";
import type { Expression, NamedExpression } from "../../edgeql/tree.js";
import { FunctionField, type FunctionParameter } from "../../schema/reads/functions.js";
import { scalar } from "../../schema/values.js";
import { badInput } from "../errors.js";
import { declaredType } from "../input/casts.js";
import type { Input } from "../input/input.js";
import { rowsOf, SUBJECT_ID, visible, where } from "../rows/rows.js";
import { selectRows } from "../rows/select.js";
import { presenter } from "../selection/presenter.js";
import { objects } from "../selection/selection.js";
import { type FieldCall, type Translation, translator } from "../translation.js";

export const functions = [
  translator(FunctionField, (meaning, field) => {
    const { result, source } = meaning;
    const { multi } = source.cardinality;
    const call = callOf(meaning, field);
    if ("value" in result)
      return { expression: call, multi, read: presenter(result.value, field.translation.types.bigNumbers) };
    const { expression, read } = objects(visible(result.view, call), field, { multi });
    // Unlike a link, an array may hold an object twice, and keeps the function's order.
    return { expression: multi ? ql.call("std::array_agg", expression) : expression, read };
  }),
];

export function callOf(
  { source, parameters }: FunctionField,
  { args, translation, definition }: Pick<FieldCall, "args" | "translation" | "definition">,
): Expression {
  const positional: Expression[] = [];
  const named: NamedExpression[] = [];
  let skipped: string | undefined;
  for (const parameter of parameters) {
    const { kind, hasDefault, name, type } = parameter.source;
    const input = args(parameter.name);
    if (!input && hasDefault) {
      if (kind !== "named") skipped ??= parameter.name;
      continue;
    }
    const inputs = kind === "variadic" ? (input?.items ?? []) : [input];
    const values = inputs.map((each) =>
      each ? argument(parameter, each, translation, source.writes) : ql.cast(declaredType(type), ql.set([])),
    );
    if (kind === "named") named.push(...values.map((value) => ({ name, value })));
    else if (skipped === undefined || values.length === 0) positional.push(...values);
    else
      throw badInput(`${definition.name} needs "${skipped}" when it is given "${parameter.name}", which comes later`);
  }
  return { kind: "call", name: source.name, positional, named };
}

function argument(
  { type, source }: FunctionParameter,
  input: Input,
  translation: Translation,
  writes: boolean,
): Expression {
  if ("value" in type) return ql.cast(declaredType(source.type), translation.value(input, type.value));
  const hasId = ql.binary(SUBJECT_ID, "=", translation.value(input, scalar("std::uuid")));
  const object = selectRows({ ...where(rowsOf(type.view), hasId), limit: ql.literal(1) });
  // A function that writes takes no argument that may be empty.
  return writes ? ql.asserted("exists", object, `there is no ${type.view.name} with the id in ${input.path}`) : object;
}
