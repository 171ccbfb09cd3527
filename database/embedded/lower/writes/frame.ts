// Postgres allows a write only at the top of a statement, never inside a subquery. So the loops and branches around a
// write become a chain of CTEs, the frames, each with a row for every time that the code inside it runs:
//
//   with cte1 as (select …),                              -- for x in …
//        cte2 as (select new_id, cte1.x from cte1),       --   the object to insert
//        cte3 as (insert into "Movie" select … from cte2)
//   select … from cte2
import { unsupported } from "../../../../edgeql/errors.js";
import type { Located } from "../../../../edgeql/source.js";
import { cast, sql, trusted } from "../../sql.js";
import { elementOf, tupleOf } from "../packing.js";
import { freshAlias } from "../relations/aliases.js";
import { aggregated, type Evaluated, scan } from "../relations/collect.js";
import { mapClosure, mapValue } from "../relations/combine.js";
import { ONE_ROW, product, type Relation, type Rows, select, within } from "../relations/relation.js";
import { Columns, pinnedMembers, storedAs, subquery, unionOf } from "../relations/subquery.js";
import { type Bound, type Cell, cell, lazyCell, type Value } from "../relations/value.js";
import { bindOne, type Frame, type Scope } from "../scope.js";

export interface FrameScope extends Scope {
  readonly frame: Frame;
}

export const OUTERMOST_FRAME: Frame = { rows: ONE_ROW, key: { name: "frame" }, repeats: false };

export function inFrame(scope: Scope, at: Located): FrameScope {
  const { frame } = scope;
  if (!frame) throw unsupported("a write in this position", at, "bind the write to a variable in a `with` block");
  return { ...scope, frame };
}

export interface Entered {
  readonly scope: FrameScope;
  /** Brings a value from the rows that made the frame into it. */
  carry(value: Value): Value;
}

/** A frame with a row for each of `rows` in each row of the present frame. */
export function advance(outer: FrameScope, rows: Rows, multi: boolean): Entered {
  const [alias, columns] = [freshAlias("f"), new Columns()];
  const name = outer.context.builder.define(select(columns.list, product([outer.frame.rows, rows])));
  const move = (inner: Cell) => columns.through(alias, inner);
  const frame = { rows: scan(name, alias), key: { name: "frame" }, repeats: outer.frame.repeats || multi };
  const key = move(cell("int8", sql`row_number() over ()`, true));
  const inner = { ...mapClosure(outer, move), context: outer.context, loops: frame.repeats ? [key] : [] };
  const scope = { ...bindOne(inner, frame.key, { kind: "packed", marker: key }), frame };
  return { scope, carry: (value) => mapValue(value, move) };
}

/** The key of a frame, as seen in that frame or any that came from it. */
export function keyOf(frame: Frame, scope: Scope): Value {
  const bound = scope.lookUp(frame.key);
  if (bound?.kind !== "one") throw new TypeError("the scope does not descend from that frame");
  return bound.value;
}

/** What an inner frame yields. */
export interface Yield {
  readonly scope: FrameScope;
  readonly set: Relation;
}

/** The rows that a set has in all the runs of a frame, evaluated once. */
export function store({ scope, set }: Yield): Extract<Bound, { kind: "stored" }> {
  return storeAll(within(scope.frame.rows, pinnedMembers(set)), scope);
}

function storeAll(set: Relation, scope: Scope): Extract<Bound, { kind: "stored" }> {
  const columns = new Columns();
  const name = scope.context.builder.define(select(columns.list, set));
  return { kind: "stored", name, valueIn: (alias) => mapValue(set.value, (inner) => columns.through(alias, inner)) };
}

/** Hands each row of the outer frame what the inner frames yielded for it. */
export function gather(outer: FrameScope, multi: boolean, first: Yield, ...others: readonly Yield[]): Evaluated {
  const keyed = ({ scope, set }: Yield): Relation => {
    const members = within(scope.frame.rows, pinnedMembers(set));
    return outer.frame.repeats ? { ...members, value: tupleOf([keyOf(outer.frame, scope), members.value]) } : members;
  };
  const all = unionOf(keyed(first), ...others.map(keyed));
  if (!outer.frame.repeats) return storeAll(all, outer);
  const results = storeAll(multi ? collectByKey(all) : all, outer);
  const alias = freshAlias();
  const row = results.valueIn(alias);
  const key = keyOf(outer.frame, outer).marker;
  // A join would cost a scan for each row whenever the planner took the frame for small. A map is built once.
  const lookUp = (inner: Cell) =>
    lazyCell(inner.type, () => {
      const entries = sql`jsonb_object_agg(${elementOf(row, 0).marker.sql()}, ${cast(inner.sql(), sql`text`)})`;
      const map = select(entries, scan(results.name, alias));
      return cast(sql`(${map}) ->> ${cast(key.sql(), sql`text`)}`, trusted(storedAs(inner.type)));
    });
  const value = mapValue(elementOf(row, 1), lookUp);
  return multi ? { kind: "collected", value } : { kind: "one", value, nullable: true };
}

function collectByKey(all: Relation): Relation {
  const inner = subquery(all);
  const key = inner.expose(elementOf(all.value, 0).marker);
  const groups = subquery(inner, { tail: sql`group by ${key.sql()}` });
  const members = mapValue(elementOf(all.value, 1), (member) => groups.expose(aggregated(inner.expose(member))));
  const value = tupleOf([{ kind: "packed", marker: groups.expose(key) }, members]);
  return { from: groups.from, where: [], value, nullable: false };
}
