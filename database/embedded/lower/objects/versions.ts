// Where rows are found: in their table, and in the CTEs of the statement's own writes that overlay it.
import type { ObjectType, StoredPointer } from "../../model/model.js";
import { type Sql, sql } from "../../sql.js";
import { multiTableOf, tableOf } from "../../storage/layout.js";
import { columnIn, freshAlias } from "../relations/aliases.js";
import { scan } from "../relations/collect.js";
import type { Overlay } from "../relations/overlay.js";
import { filtered, type Rows } from "../relations/relation.js";
import type { ObjectValue } from "../relations/value.js";

/** The object whose links or backlinks are sought, and the types that it may have. */
export interface Origin {
  readonly object: ObjectValue;
  readonly types: readonly ObjectType[];
}

interface Version {
  readonly alias: string;
  readonly rows: Rows;
  /** The overlay that they come from, unless they are the table's. */
  readonly overlay?: Overlay;
}

type Conditions = (alias: string) => Sql[];

/** Where the type's rows are: its table, and the CTEs that add or replace some. */
export function versionsOf(type: ObjectType, overlays: readonly Overlay[], origin?: Origin): Version[] {
  const own = overlays.flatMap((overlay) => (overlay.kind !== "multi" && overlay.type === type ? [overlay] : []));
  const replacing = own.filter((overlay) => overlay.kind !== "insert");
  const written = own.filter((overlay) => overlay.kind !== "delete");
  const isKept: Conditions = (alias) =>
    replacing.map(({ rows }) => sql`${columnIn(alias, "id")} not in (select id from ${rows})`);
  return [
    ...inTable(tableOf(type), isKept, origin),
    ...written.map((overlay) => ({ ...version(overlay.rows), overlay })),
  ];
}

/** Where a multi pointer's rows are. */
export function multiVersionsOf(pointer: StoredPointer, origin: Origin): Version[] {
  const own = origin.object.overlays.flatMap((overlay) =>
    overlay.kind === "multi" && overlay.pointer === pointer ? [overlay] : [],
  );
  const isKept: Conditions = (alias) =>
    own.flatMap(({ removed }) => (removed ? [sql`not ${isAmong(alias, removed)}`] : []));
  return [
    ...inTable(multiTableOf(pointer), isKept, origin),
    ...own.flatMap(({ added }) => (added ? [version(added)] : [])),
  ];
}

export function isAmong(alias: string, { rows, byTarget }: { rows: Sql; byTarget: boolean }): Sql {
  const [source, target] = [columnIn(alias, "source"), columnIn(alias, "target")];
  return byTarget
    ? sql`(${source}, ${target}) in (select source, target from ${rows})`
    : sql`${source} in (select source from ${rows})`;
}

function version(table: Sql, conditions: Conditions = () => []): Version {
  const alias = freshAlias();
  return { alias, rows: filtered(scan(table, alias), ...conditions(alias)) };
}

/**
 * No table has rows for a new object. Looking there anyway would lock the index page that all writers are adding to,
 * and make serializable transactions conflict.
 */
function inTable(table: Sql, isKept: Conditions, origin: Origin | undefined): Version[] {
  if (!origin) return [version(table, isKept)];
  const { object, types } = origin;
  if (object.isNew) return [];
  const isOld = object.overlays.flatMap((overlay) =>
    overlay.kind === "insert" && types.includes(overlay.type)
      ? [sql`${object.marker.sql()} not in (select id from ${overlay.rows})`]
      : [],
  );
  return [version(table, (alias) => [...isOld, ...isKept(alias)])];
}
