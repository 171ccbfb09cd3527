// The translators of every family of fields.
import { EmptyField } from "../schema/build.js";
import { aggregates } from "./reads/aggregates.js";
import { connections } from "./reads/connections.js";
import { edges } from "./reads/edges.js";
import { functions } from "./reads/functions.js";
import { groups } from "./reads/groups.js";
import { lists } from "./reads/lists.js";
import { lookups } from "./reads/lookups.js";
import { search } from "./reads/search.js";
import { type Translator, translator } from "./translation.js";

export const TRANSLATORS: readonly Translator[] = [
  translator(EmptyField, () => () => null),
  ...lists,
  ...aggregates,
  ...connections,
  ...edges,
  ...functions,
  ...groups,
  ...lookups,
  ...search,
];
