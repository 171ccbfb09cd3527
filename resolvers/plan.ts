// A plan is an operation as one EdgeQL statement. It is made once, and then costs a request only its arguments.

import { Parameters } from "./input/parameters.js";
import { type Probe, planWith, type Variables } from "./input/probe.js";
import type { Guarded } from "./plan-cache.js";
import type { WriteJson } from "./response.js";
import { assembleInto } from "./selection/fields.js";
import { finish } from "./selection/selection.js";
import { type Read, Shape } from "./selection/shape.js";
import { onlyRow, Statement } from "./statement.js";
import { type Operation, Translation } from "./translation.js";

export interface QueryPlan extends Guarded {
  /** Absent where the operation needs standard execution. */
  readonly statement?: Statement;
  readonly read?: Read;
}

export function planQuery(operation: Operation, variables: Variables): QueryPlan {
  return planWith(variables, (probe) => translateQuery(operation, probe));
}

function translateQuery(operation: Operation, probe: Probe): QueryPlan {
  const parameters = new Parameters();
  const translation = new Translation(operation, probe, parameters);
  const owner = operation.schema.getRootType(operation.definition.operation);
  if (!owner) return { guards: [], size: 1 };
  const shape = new Shape();
  const assemble = assembleInto({ translation, owner, shape }, [operation.definition]);
  const { elements, read } = finish(shape, assemble, translation);
  const { guards } = probe;
  if (translation.needsResolvers) return { guards, size: 1 };
  const statement = Statement.of(elements, parameters);
  return { guards, size: statement.text.length, statement, read };
}

/** The JSON text of `data`, from the result of the plan's statement. */
export function responseOf({ read }: QueryPlan, result: string, variables: Variables, write: WriteJson): string {
  return read ? write(read(onlyRow(result), variables)) : result.slice(1, -1);
}
