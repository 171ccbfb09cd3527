// Every family of fields. Where two fields want one name, that of the earlier family has it.
import type { Family } from "./family.js";
import { addedFilters } from "./filters.js";
import { deletes } from "./mutations/deletes.js";
import { inserts } from "./mutations/inserts.js";
import { updates } from "./mutations/updates.js";
import { upserts } from "./mutations/upserts.js";
import { aggregates } from "./reads/aggregates.js";
import { connections } from "./reads/connections.js";
import { edges } from "./reads/edges.js";
import { functions } from "./reads/functions.js";
import { groups } from "./reads/groups.js";
import { lists } from "./reads/lists.js";
import { node, one } from "./reads/lookups.js";
import { search } from "./reads/search.js";

/** Gel's own dialect, which cannot be switched off. */
const BASE: readonly Family[] = [lists, deletes, inserts, updates];

const ADDED: readonly Family[] = [
  addedFilters,
  one,
  node,
  connections,
  edges,
  aggregates,
  groups,
  search,
  functions,
  upserts,
];

export const FAMILIES: readonly Family[] = [...BASE, ...ADDED];
export const OPTIONAL_FAMILIES: readonly string[] = ADDED.map((family) => family.name);
