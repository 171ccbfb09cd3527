// A statement cannot see its own writes in the tables. An overlay names the CTEs that hold them, so that a read through
// a written object can lay them over the table.
import type { ObjectType, StoredPointer, WriteKind } from "../../model/model.js";
import type { Sql } from "../../sql.js";

export type Overlay = ObjectOverlay | MultiOverlay;

export interface ObjectOverlay {
  readonly kind: WriteKind;
  readonly type: ObjectType;
  /** It has the columns of the type's table. */
  readonly rows: Sql;
}

export interface MultiOverlay {
  readonly kind: "multi";
  readonly pointer: StoredPointer;
  /** Rows go if their `source`, or their `source` and `target`, are in this CTE. */
  readonly removed?: { readonly rows: Sql; readonly byTarget: boolean };
  /** It has the columns of the pointer's table. */
  readonly added?: Sql;
}
