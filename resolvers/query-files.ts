// Runs the query of an `.edgeql` file. It is trusted code: the role's rules do not apply inside it.
import { getKey, isJsonList, isJsonObject, type Json, parseJson, toJson } from "../schema/json.js";
import type { QueryResolvers } from "../schema/query-files.js";
import type { Types } from "../schema/types.js";
import type { ValueType } from "../schema/values.js";
import { toGraphQLError } from "./errors.js";
import { databaseArgument } from "./input/arguments.js";
import { presenter } from "./selection/presenter.js";
import { executorOf } from "./standard/context.js";

export const queryResolvers: QueryResolvers = {
  root({ text, cardinality }, parameters, leaf, types) {
    const present = presenterOf(leaf, types);
    const isPositional = parameters.every(({ parameter }) => /^\d+$/.test(parameter));
    const ordered = isPositional
      ? parameters.toSorted((a, b) => Number(a.parameter) - Number(b.parameter))
      : parameters;
    return async (_source, given, context) => {
      const values = ordered.map(({ name, parameter, type }) => {
        return [parameter, databaseArgument(type, toJson(given[name]), name)] as const;
      });
      const args = isPositional ? values.map(([, value]) => value) : Object.fromEntries(values);
      try {
        const rows = parseJson(await executorOf(context).queryJSON(text, values.length > 0 ? args : undefined));
        return present(cardinality.multi || !isJsonList(rows) ? rows : (rows[0] ?? null));
      } catch (error) {
        throw toGraphQLError(error, types.role);
      }
    };
  },

  element(key, leaf, types) {
    const present = presenterOf(leaf, types);
    return (source) => present((isJsonObject(source) ? getKey(source, key) : undefined) ?? null);
  },
};

function presenterOf(leaf: ValueType | undefined, { bigNumbers }: Types): (value: Json) => Json {
  return (leaf && presenter(leaf, bigNumbers)) ?? ((value) => value);
}
