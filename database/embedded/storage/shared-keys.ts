// The exclusive constraints that a type shares with its subtypes, as a statement needs them to test its own writes.
import type { SharedKey, SharedKeyTable } from "../lower/writes/handovers.js";
import type { Constraint, Model } from "../model/model.js";
import { identifier, join, literal, type Sql, sql } from "../sql.js";
import { raise } from "../stdlib/raise.js";
import type { TableConstraint as Site } from "./constraints.js";
import { allKeys, keyColumns, sitesOfExclusives } from "./exclusive.js";
import { rowOf } from "./expressions.js";
import { isInMultiTable } from "./places.js";

export function sharedKeysOf(model: Model, constraints: readonly Site[]): SharedKey[] {
  const parents = new Set([...model.objectTypes.values()].flatMap(({ ancestors }) => ancestors));
  // One without an owner is on an abstract link, whose heirs share it.
  const isShared = ({ owner }: Constraint) => !owner || parents.has(owner);
  return [...sitesOfExclusives(constraints)]
    .filter(([constraint]) => isShared(constraint))
    .map(([, sites]) => {
      const held = allKeys(sites);
      return sites.map((site) => sharedKeyTable(site, held));
    });
}

function sharedKeyTable(site: Site, held: Sql): SharedKeyTable {
  const { constraint, table, place, field, reads, applies } = site;
  const keyIn = (alias: string) => join(site.keys.map(({ value }) => value(rowOf(alias))));
  const [key, formerKey] = [keyIn("written"), keyIn("former")];
  const columns = join(keyColumns(site));
  const source = identifier(table.source);
  const conditions = [
    sql`(${key}) in (select ${columns} from (${held}) held(${columns}))`,
    sql`not exists (select from ${table.sql} former where former.${source} = written.${source} and (${formerKey}) = (${key}))`,
    ...(applies ? [applies(rowOf("written"))] : []),
  ];
  const details = { type: table.owner.name, field };
  const failure = raise(sql`boolean`, "ConstraintViolationError", literal(constraint.message), details);
  return {
    type: table.owner,
    multi: place && isInMultiTable(place) ? (place.link ?? place).pointer : undefined,
    reads,
    refuseTaken: (rows) => sql`select ${failure} from ${rows} written where ${join(conditions, " and ")}`,
  };
}
