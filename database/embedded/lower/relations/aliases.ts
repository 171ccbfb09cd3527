// Names for a statement's subqueries and columns. Each statement counts from one, so equal queries give equal SQL.
import { Sql, trusted } from "../../sql.js";

let count = 0;

export function restartAliases(): void {
  count = 0;
}

export function freshAlias(prefix = "t"): string {
  return `${prefix}${++count}`;
}

export function columnIn(alias: string, name: string | Sql): Sql {
  return new Sql([alias, ".", name], true);
}

export function aliased(relation: Sql, alias: string): Sql {
  return new Sql([relation, " ", trusted(alias)]);
}

/** A user's string may look like an alias too, which at worst keeps a join that could have gone. */
export function mentions(text: string, alias: string): boolean {
  for (let at = text.indexOf(alias); at >= 0; at = text.indexOf(alias, at + 1)) {
    if (!/\d/.test(text.charAt(at + alias.length))) return true;
  }
  return false;
}
