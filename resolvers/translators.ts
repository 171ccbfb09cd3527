// The translators of every family of fields.
import { EmptyField } from "../schema/build.js";
import { lists } from "./reads/lists.js";
import { type Translator, translator } from "./translation.js";

export const TRANSLATORS: readonly Translator[] = [translator(EmptyField, () => () => null), ...lists];
