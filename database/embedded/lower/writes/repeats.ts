// `unless conflict` among the objects that one loop inserts: the first with a key is written, and later ones are not.
import type { Conflict } from "../../check/typed.js";
import type { ObjectType } from "../../model/model.js";
import { join, type Sql, sql } from "../../sql.js";
import { identity } from "../../stdlib/comparison.js";
import { lowerScalar } from "../packing.js";
import { allOf, anyOf, ONE_ROW } from "../relations/relation.js";
import { packed } from "../relations/value.js";
import { bindOne } from "../scope.js";
import { advanceDraft, type Draft, moveDraft } from "./draft.js";
import { advance, keyOf } from "./frame.js";
import { withMultiChanges } from "./multi.js";

export function withoutRepeats(draft: Draft, conflict: Conflict, type: ObjectType): Draft {
  if (!draft.scope.frame.repeats || conflict.yieldsBy.length === 0) return draft;
  const keysIn = (current: Draft) => {
    const scope = bindOne(current.scope, conflict.subject, withMultiChanges(current, type).object);
    const turn = keyOf(scope.frame, scope).marker.sql();
    return conflict.yieldsBy.map((key) => {
      const parts = join(key.map((part) => identity(lowerScalar(part, scope).sql(), part.type)));
      return { isUnset: sql`num_nulls(${parts}) > 0`, window: sql`over (partition by ${parts} order by ${turn})` };
    });
  };
  const leads = keysIn(draft).map(({ isUnset, window }) => sql`(${isUnset} or row_number() ${window} = 1)`);
  const [ranked, isFirst] = withFlag(draft, allOf(leads));
  // An object gives way only to one that is written for sure.
  const follows = keysIn(ranked).map(({ isUnset, window }) => sql`(not ${isUnset} and bool_or(${isFirst}) ${window})`);
  const [judged, isKept] = withFlag(ranked, sql`(${isFirst} or not ${anyOf(follows)})`);
  return advanceDraft(judged, { from: [], where: [isKept] });
}

/** A window function needs a frame of its own before a condition can read it. */
function withFlag(draft: Draft, flag: Sql): [Draft, Sql] {
  const entered = advance(draft.scope, ONE_ROW, false);
  return [moveDraft(draft, entered), entered.carry(packed("boolean", flag)).marker.sql()];
}
