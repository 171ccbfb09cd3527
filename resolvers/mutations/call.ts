// `fn_add_tag`, for a schema function that writes. Objects in its result are read afterwards, under the role's rules.
import * as ql from "../../edgeql/build.js";
import type { FunctionField } from "../../schema/reads/functions.js";
import { callOf } from "../reads/functions.js";
import { presenter } from "../selection/presenter.js";
import type { FieldRequest } from "./request.js";
import type { Planner, Write, Writer } from "./writer.js";

export function call(field: FunctionField, request: FieldRequest): Write {
  const { result, source } = field;
  const isSingle = !source.cardinality.multi;
  const called = (planner: Planner) => callOf(field, { ...planner, definition: request.call.definition });
  if ("value" in result) {
    const read = presenter(result.value, request.types.bigNumbers);
    const plan = (planner: Planner) => ({ tree: ql.select(called(planner)), read });
    return { isAtomic: true, isSingle, run: (writer) => writer.result("call", {}, plan) };
  }
  const run = async (writer: Writer) => {
    const ids = await writer.query("call", {}, (planner) => {
      const object = planner.translation.variable("result");
      return [ql.forEach(object, called(planner), ql.path(ql.name(object), "id"))];
    });
    return writer.selectInOrder(result.view, ids.map(String));
  };
  return { isAtomic: false, isSingle, run };
}
