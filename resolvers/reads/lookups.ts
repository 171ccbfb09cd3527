// One object by a key.
import * as ql from "../../edgeql/build.js";
import { LookupField } from "../../schema/reads/lookups.js";
import { badInput } from "../errors.js";
import { comparedAs } from "../rows/comparisons.js";
import { property, rowsOf, where } from "../rows/rows.js";
import { objects } from "../selection/selection.js";
import { translator } from "../translation.js";

export const lookups = [
  translator(LookupField, ({ view, keys }, field) => {
    const [given, another] = keys.flatMap((key) => {
      const input = field.args(key.name);
      return input ? [{ key, input }] : [];
    });
    if (another || !field.nodes[0]?.arguments?.length) {
      throw badInput(`${field.definition.name} takes exactly one of: ${keys.map(({ name }) => name).join(", ")}`);
    }
    // As in a filter, null matches nothing.
    if (!given) return () => null;
    const value = field.translation.value(given.input, comparedAs(given.key.type));
    const stored = property(ql.subject, given.key);
    const matches = given.key.multi ? ql.binary(value, "in", stored) : ql.binary(stored, "=", value);
    return objects({ ...where(rowsOf(view), matches), limit: ql.literal(1) }, field, { multi: false });
  }),
];
