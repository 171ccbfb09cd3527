// `delete_Movie`. The objects are returned as they were.
import * as ql from "../../edgeql/build.js";
import type { Expression } from "../../edgeql/tree.js";
import type { DeleteField } from "../../schema/mutations/deletes.js";
import { idOf } from "../../schema/view.js";
import { badInput } from "../input.js";
import { listed } from "../paging.js";
import { type Rows, rowsOf, where } from "../rows.js";
import { written } from "./changes.js";
import { atMostOf, findMatches, ordered } from "./matches.js";
import { type FieldRequest, ID_OF_SUBJECT, type Planner, rulesOf, type Write, type Writer } from "./writer.js";

export function remove({ view }: DeleteField, request: FieldRequest): Write {
  if (!idOf(view)) throw badInput(`${view.name} is not stored, so it cannot be deleted`);
  const atMost = atMostOf(request);
  const matching = ({ args, translation }: Planner) => {
    const allowed = rulesOf(view, ({ grant }) => grant.delete !== undefined && (grant.delete.where ?? true));
    return listed(where(rowsOf(view), allowed), args, translation);
  };

  const deleting = (rows: Rows, planner: Planner): Rows => {
    const deleted: Expression = { kind: "delete", ...written(rows) };
    if (request.isUnrestricted) return ordered({ view, source: deleted, conditions: [], variables: [] }, planner);
    // Seen from the deleted objects, the others that go with them are gone already, and rules would misjudge.
    const variable = planner.translation.variable("deleted");
    const before = where(rowsOf(view), ql.binary(ID_OF_SUBJECT, "in", ql.path(ql.name(variable), "id")));
    return ordered({ ...before, variables: [[variable, deleted]] }, planner);
  };

  const run = async (writer: Writer) => {
    if (atMost === undefined) return writer.select("delete", {}, (planner) => deleting(matching(planner), planner));
    const matches = await findMatches(writer, { view, name: "", values: {}, atMost, rows: matching });
    const ids = matches.map(({ id }) => id);
    return writer.select("delete found", { ids }, (planner) =>
      deleting(where(rowsOf(view), planner.amongIds()), planner),
    );
  };
  return { isAtomic: atMost === undefined, run };
}
