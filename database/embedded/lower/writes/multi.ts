// Writes to the tables of multi pointers.
import type { ObjectType, Pointer, StoredPointer } from "../../model/model.js";
import { identifier, join, type Sql, sql } from "../../sql.js";
import { linkPropertyColumn, multiTableOf } from "../../storage/layout.js";
import { ruleFor } from "../objects/policies.js";
import { isAmong } from "../objects/versions.js";
import { pack } from "../packing.js";
import { aliased, columnIn, freshAlias } from "../relations/aliases.js";
import { scan, uncollect } from "../relations/collect.js";
import type { MultiOverlay } from "../relations/overlay.js";
import { mergeOverlays } from "../relations/overlay.js";
import { expression, filtered, hasRows, product, select } from "../relations/relation.js";
import { asObject, type Cell, lazyCell, type ObjectValue } from "../relations/value.js";
import { storedPointer, storedProperties } from "../types.js";
import { requireValue } from "./checks.js";
import { type Assigned, type Draft, draftedObject, linkPropertyOf } from "./draft.js";

export interface Drafted {
  /** Its paths see the changes to its multi pointers. */
  readonly object: ObjectValue;
  readonly changes: readonly MultiOverlay[];
}

/** Describes the changes in CTEs that cost nothing unless they are read or written. */
export function withMultiChanges(draft: Draft, type: ObjectType): Drafted {
  const object = draftedObject(draft, type);
  const changes = [...draft.assigned].flatMap(([name, held]) => {
    const pointer = storedPointer(type, name);
    return pointer?.multi ? [describeChange({ draft, id: object.marker, pointer, held })] : [];
  });
  return { object: { ...object, overlays: mergeOverlays([object.overlays, changes]) }, changes };
}

interface MultiAssignment {
  readonly draft: Draft;
  readonly id: Cell;
  readonly pointer: StoredPointer;
  readonly held: Assigned;
}

function describeChange(assignment: MultiAssignment): MultiOverlay {
  const { draft, id, pointer, held } = assignment;
  const { builder } = draft.scope.context;
  const given = builder.define(givenRows(assignment));
  const isLink = pointer.target.kind === "objects";
  const change = { kind: "multi", pointer } as const;
  if (draft.kind === "insert") return { ...change, added: given };
  switch (held.assignment.operator) {
    case ":=": {
      const sources = builder.define(select(sql`${id.sql()} as source`, draft.scope.frame.rows));
      return { ...change, removed: { rows: sources, byTarget: false }, added: given };
    }
    case "+=":
      return { ...change, removed: isLink ? { rows: given, byTarget: true } : undefined, added: given };
    case "-=": {
      const removed = { rows: given, byTarget: true };
      if (isLink) return { ...change, removed };
      // A property may hold a value several times, and loses only as many as are named.
      const alias = freshAlias();
      const equal = select(sql`source, target`, filtered(scan(multiTableOf(pointer), alias), isAmong(alias, removed)));
      return {
        ...change,
        removed,
        added: builder.define(sql`${equal} except all select source, target from ${given}`),
      };
    }
  }
}

function givenRows(assignment: MultiAssignment): Sql {
  const { draft, id, pointer, held } = assignment;
  const targets = uncollect(held.value);
  const target = pack(targets.value, pointer.target);
  const { operator } = held.assignment;
  const properties = (operator === "-=" ? [] : storedProperties(pointer)).map((property) => {
    const keeps = draft.kind === "update" && keepsProperties(assignment);
    const keep = keeps ? (byDefault: Cell) => asLinked(assignment, target, property, byDefault) : undefined;
    const value = linkPropertyOf(targets.value, property, held.assignment, draft.scope, keep).sql();
    return sql`${requireValue(value, property, pointer)} as ${identifier(linkPropertyColumn(pointer, property.name))}`;
  });
  const head = pointer.target.kind === "objects" ? sql`distinct on (1, 2) ` : sql``;
  const columns = join([sql`${id.sql()} as source`, sql`${target} as target`, ...properties]);
  return select(sql`${head}${columns}`, product([draft.scope.frame.rows, targets]));
}

/**
 * Whether a target that is linked already keeps the properties that are not given. With `:=`, Gel keeps them only if
 * none is given at all, the type has no access policies or rewrites, and no single link with properties is set too.
 */
function keepsProperties({ draft, pointer, held }: MultiAssignment): boolean {
  if (held.assignment.operator === "+=") return true;
  const isGiven = ({ name }: StoredPointer) => asObject(held.value).read({ kind: "showsLinkProperty", name });
  const forcesAnew = (other: Pointer) =>
    other.kind === "stored" &&
    (other.rewrites.update || (!other.multi && other.properties.size > 0 && draft.assigned.has(other.name)));
  if (storedProperties(pointer).some(isGiven) || [...pointer.owner.pointers.values()].some(forcesAnew)) return false;
  return !ruleFor(pointer.owner, "update write", draft.scope);
}

function asLinked({ id, pointer }: MultiAssignment, target: Sql, property: StoredPointer, byDefault: Cell): Cell {
  return lazyCell(byDefault.type, () => {
    const alias = freshAlias();
    const isThisLink = sql`(${columnIn(alias, "source")}, ${columnIn(alias, "target")}) = (${id.sql()}, ${target})`;
    const link = filtered(scan(multiTableOf(pointer), alias), isThisLink);
    const stored = expression(columnIn(alias, identifier(linkPropertyColumn(pointer, property.name))), link);
    return sql`case when ${hasRows(link)} then ${stored} else ${byDefault.sql()} end`;
  });
}

export function writeMultiChanges({ scope }: Draft, changes: readonly MultiOverlay[]): void {
  const { builder } = scope.context;
  for (const change of changes) {
    const { pointer, removed, added } = change;
    const table = multiTableOf(pointer);
    const alias = freshAlias();
    const deleted =
      removed && builder.write(sql`delete from ${aliased(table, alias)} where ${isAmong(alias, removed)} returning 1`);
    if (added) {
      const properties = storedProperties(pointer).map(({ name }) => identifier(linkPropertyColumn(pointer, name)));
      const columns = join([sql`source, target`, ...properties]);
      // Counting the deleted rows makes them go first, which frees their keys.
      const after = deleted ? sql` where (select count(*) from ${deleted}) >= 0` : sql``;
      // Another write in the statement may have made the same link.
      const mayRepeat = deleted && pointer.target.kind === "objects";
      const once = mayRepeat ? sql` on conflict (source, target) do nothing` : sql``;
      builder.write(sql`insert into ${table} (${columns}) select ${columns} from ${added}${after}${once}`);
    }
    builder.overlays.push(change);
  }
}
