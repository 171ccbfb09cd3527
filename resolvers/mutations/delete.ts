// `delete_Movie`. The objects are returned as they were.

import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { DeleteField } from "../../schema/mutations/deletes.js";
import { idOf } from "../../schema/view.js";
import { badInput } from "../errors.js";
import { type Rows, rowsOf, rulesOf, SUBJECT_ID, unruled, where } from "../rows/rows.js";
import { written } from "./changes.js";
import { atMostOf, byArguments, findMatches, matched, ordered } from "./matches.js";
import type { FieldRequest } from "./request.js";
import type { Planner, Write, Writer } from "./writer.js";

export function remove({ view }: DeleteField, request: FieldRequest): Write {
  if (!idOf(view)) throw badInput(`${view.name} is not stored, so it cannot be deleted`);
  const atMost = atMostOf(request);
  const rule = rulesOf(view, ({ grant }) => grant.delete !== undefined && (grant.delete.where ?? true));
  const matches = { view, name: "", values: {}, atMost, rule, rows: byArguments };

  const deleted = (planner: Planner): Rows => {
    const source: Expression = { kind: "delete", ...written(matched(matches, planner)) };
    // What an alias adds to its type is not on the deleted objects.
    if (request.isUnrestricted && view.kind === "type") return unruled(view, source);
    // Seen from the deleted objects, the others that go with them are gone already, and rules would misjudge.
    const variable = planner.translation.variable("deleted");
    const before = where(rowsOf(view), ql.binary(SUBJECT_ID, "in", ql.path(ql.name(variable), "id")));
    return { ...before, variables: [[variable, source]] };
  };

  const run = async (writer: Writer) => {
    if (atMost !== undefined) await findMatches(writer, matches);
    return writer.select("delete", {}, (planner) => ordered(deleted(planner), planner));
  };
  return { isAtomic: atMost === undefined, run };
}
