// Where rows are found: in their table, and in the CTEs of the statement's own writes that overlay it.
import type { ObjectType, StoredPointer } from "../model/model.js";
import { type Sql, sql } from "../sql.js";
import { multiTableOf, tableOf } from "../storage/layout.js";
import { columnIn, freshAlias } from "./aliases.js";
import { scan } from "./collect.js";
import type { Overlay } from "./overlay.js";
import { filtered, type Rows } from "./relation.js";

/** An object by whose id rows are looked up, and the types that it may have. */
export interface Anchor {
  readonly id: Sql;
  readonly types: readonly ObjectType[];
}

interface Version {
  readonly alias: string;
  readonly rows: Rows;
}

/** Where the type's rows are: its table, and the CTEs that add or replace some. */
export function versionsOf(type: ObjectType, overlays: readonly Overlay[], anchor?: Anchor): Version[] {
  const own = overlays.flatMap((overlay) => (overlay.kind !== "multi" && overlay.type === type ? [overlay] : []));
  const replacing = own.filter((overlay) => overlay.kind !== "insert").map((overlay) => overlay.rows);
  const written = own.filter((overlay) => overlay.kind !== "delete").map((overlay) => version(overlay.rows, () => []));
  const isKept = (alias: string) =>
    replacing.map((rows) => sql`${columnIn(alias, "id")} not in (select id from ${rows})`);
  return [version(tableOf(type), (alias) => [...isOld(anchor, overlays), ...isKept(alias)]), ...written];
}

/** Where a multi pointer's rows are. */
export function multiVersionsOf(pointer: StoredPointer, overlays: readonly Overlay[], anchor: Anchor): Version[] {
  const own = overlays.flatMap((overlay) => (overlay.kind === "multi" && overlay.pointer === pointer ? [overlay] : []));
  const isKept = (alias: string) =>
    own.flatMap(({ removed }) => (removed ? [sql`not ${isAmong(alias, removed)}`] : []));
  return [
    version(multiTableOf(pointer), (alias) => [...isOld(anchor, overlays), ...isKept(alias)]),
    ...own.flatMap(({ added }) => (added ? [version(added, () => [])] : [])),
  ];
}

export function isAmong(alias: string, { rows, byTarget }: { rows: Sql; byTarget: boolean }): Sql {
  const [source, target] = [columnIn(alias, "source"), columnIn(alias, "target")];
  return byTarget
    ? sql`(${source}, ${target}) in (select source, target from ${rows})`
    : sql`${source} in (select source from ${rows})`;
}

function version(table: Sql, conditions: (alias: string) => Sql[]): Version {
  const alias = freshAlias();
  return { alias, rows: filtered(scan(table, alias), ...conditions(alias)) };
}

/**
 * No table has rows for a new object. Looking there anyway would lock the index page that all writers are adding to,
 * and make serializable transactions conflict.
 */
function isOld(anchor: Anchor | undefined, overlays: readonly Overlay[]): Sql[] {
  return overlays.flatMap((overlay) =>
    overlay.kind === "insert" && anchor?.types.includes(overlay.type)
      ? [sql`${anchor.id} not in (select id from ${overlay.rows})`]
      : [],
  );
}
