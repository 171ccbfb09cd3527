// Every family of fields. Where two fields want one name, that of the earlier family has it.
import type { Family } from "./family.js";
import { addedFilters } from "./filters.js";
import { lists } from "./reads/lists.js";

/** Gel's own dialect, which cannot be switched off. */
const BASE: readonly Family[] = [lists];

const ADDED: readonly Family[] = [addedFilters];

export const FAMILIES: readonly Family[] = [...BASE, ...ADDED];
export const OPTIONAL_FAMILIES: readonly string[] = ADDED.map((family) => family.name);
