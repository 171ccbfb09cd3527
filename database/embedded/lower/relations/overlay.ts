// A statement cannot see its own writes in the tables. An overlay names the CTEs that hold them, so that a read through
// a written object can lay them over the table.
import type { ObjectType, StoredPointer, WriteKind } from "../../model/model.js";
import type { Sql } from "../../sql.js";

export type Overlay = ObjectOverlay | MultiOverlay;

interface Layer {
  /**
   * As in Gel, access policies judge the tables as they were before the statement, and its own writes lie above them.
   * Only for a type's name in a trigger have the earlier writes settled into the tables, where the policies see them.
   */
  readonly settled?: boolean;
}

export interface ObjectOverlay extends Layer {
  readonly kind: WriteKind;
  readonly type: ObjectType;
  /** It has the columns of the type's table. */
  readonly rows: Sql;
  /** What an update sets. */
  readonly assigned?: readonly StoredPointer[];
}

export interface MultiOverlay extends Layer {
  readonly kind: "multi";
  readonly pointer: StoredPointer;
  /** Rows go if their `source`, or their `source` and `target`, are in this CTE. */
  readonly removed?: { readonly rows: Sql; readonly byTarget: boolean };
  /** It has the columns of the pointer's table. */
  readonly added?: Sql;
}

/** Each write once, though it may come both settled and not. */
export function mergeOverlays(lists: readonly (readonly Overlay[])[]): readonly Overlay[] {
  const cteOf = (overlay: Overlay) =>
    overlay.kind === "multi" ? (overlay.added ?? overlay.removed?.rows) : overlay.rows;
  return [...new Map(lists.flat().map((overlay) => [cteOf(overlay), overlay])).values()];
}
