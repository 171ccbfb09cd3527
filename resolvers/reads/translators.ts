// The translators of every family of fields.
import { EmptyField } from "../../schema/build.js";
import { type Translator, translator } from "../translation.js";
import { aggregates } from "./aggregates.js";
import { connections } from "./connections.js";
import { edges } from "./edges.js";
import { functions } from "./functions.js";
import { groups } from "./groups.js";
import { lists } from "./lists.js";
import { lookups } from "./lookups.js";
import { search } from "./search.js";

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
