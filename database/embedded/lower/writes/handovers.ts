// Gel tests an exclusive constraint that subtypes share against the objects as they were before the statement. So a value
// cannot pass from one object to another within a statement, though the tables' own rules would allow it.
import type { ObjectType, StoredPointer } from "../../model/model.js";
import type { Sql } from "../../sql.js";
import type { StatementBuilder } from "../builder.js";
import type { Overlay } from "../relations/overlay.js";

/** The tables among whose rows one such constraint holds. */
export type SharedKey = readonly SharedKeyTable[];

export interface SharedKeyTable {
  readonly type: ObjectType;
  /** The pointer whose table it is, if it is not the type's. */
  readonly multi?: StoredPointer;
  /** The pointers that make the key, or that exempt an object from it. */
  readonly reads: readonly StoredPointer[];
  /** A query that fails if one of these rows of the table has a key that another object had. */
  refuseTaken(rows: Sql): Sql;
}

export function refuseHandovers(keys: readonly SharedKey[], builder: StatementBuilder): void {
  const { overlays } = builder;
  for (const tables of keys) {
    // A value that nothing gives up is still held at the end, where the tables' rules find it.
    if (!overlays.some((overlay) => tables.some((table) => mayGiveUp(overlay, table)))) continue;
    for (const table of tables) {
      const written = overlays.flatMap((overlay) => rowsWritten(overlay, table) ?? []);
      for (const rows of written) builder.check(table.refuseTaken(rows));
    }
  }
}

function mayGiveUp(overlay: Overlay, table: SharedKeyTable): boolean {
  if (overlay.kind === "multi") return overlay.pointer === table.multi && overlay.removed !== undefined;
  // Deletion policies can carry a delete on to any type.
  return overlay.kind === "delete" || (overlay.kind === "update" && rowsWritten(overlay, table) !== undefined);
}

/** The rows of the table to which the write may have given a new key. */
function rowsWritten(overlay: Overlay, { type, multi, reads }: SharedKeyTable): Sql | undefined {
  if (overlay.kind === "multi") return overlay.pointer === multi ? overlay.added : undefined;
  if (multi || overlay.type !== type) return undefined;
  const setsKey = overlay.kind === "insert" || overlay.assigned?.some((pointer) => reads.includes(pointer));
  return setsKey ? overlay.rows : undefined;
}
