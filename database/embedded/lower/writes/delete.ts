// `delete`. What it does to links, and through them to other objects, is left to the tables' own rules.
import type { Typed } from "../../check/typed.js";
import { sql } from "../../sql.js";
import { tableOf } from "../../storage/layout.js";
import { emptySet, tupleOf } from "../packing.js";
import { aliased, freshAlias } from "../relations/aliases.js";
import { open } from "../relations/collect.js";
import { filtered, type Relation, single } from "../relations/relation.js";
import type { Scope } from "../scope.js";
import { concreteTypes } from "../types.js";
import { gather, inFrame, store } from "./frame.js";
import { changedThrough, chooseTargets } from "./targets.js";

export function lowerDelete(node: Extract<Typed, { kind: "delete" }>, outerScope: Scope): Relation {
  const outer = inFrame(outerScope, node);
  const { builder } = outer.context;
  const { scope, original } = chooseTargets(node.source, "delete", outer);
  const [first, ...others] = concreteTypes(node.source.type).map((type) => {
    const alias = freshAlias();
    const frame = changedThrough(scope, alias, original);
    const rows = builder.write(sql`delete from ${aliased(tableOf(type), alias)} using ${frame.clauses}`);
    const set = filtered(single(original), frame.wasChanged(rows));
    builder.overlays.push({ kind: "delete", type, rows });
    builder.changes.push({
      kind: "delete",
      type,
      objects: store({ scope, set: { ...set, value: tupleOf([original, original]) } }),
    });
    return { scope, set };
  });
  return first ? open(gather(outer, node.cardinality.multi, first, ...others)) : emptySet(node.type, outerScope);
}
