// The stage between parsing and lowering: it turns a syntax tree into the typed tree.
//
// `expressions.ts` sends each construct to its rule, in a `Scope` that says what names mean there. The rules build
// nodes with `nodes.ts`, which infers cardinality and volatility as it goes. What the schema defines by an
// expression is typed once, in `definitions.ts`, and written out wherever it is used.
import { QueryError } from "gel";
import { errorAt } from "../../../edgeql/errors.js";
import type { Expression } from "../../../edgeql/tree.js";
import type { Model } from "../model/model.js";
import { catalogOf } from "./catalog/index.js";
import type { Checker, QueryParameter, StatementOptions } from "./checked.js";
import { describe } from "./describe.js";
import { checkExpression } from "./expressions/index.js";
import { createFactoring } from "./factoring.js";
import { checkConstraint, checkIndex } from "./schema/constraints.js";
import { rulesOf } from "./schema/rules.js";
import { validate } from "./schema/validation.js";
import { type Context, emptyScope } from "./scope.js";
import type { Typed } from "./typed.js";
import { requireDeterminate } from "./types/conversions.js";
import { requireShowable } from "./types/views.js";

export function createChecker(model: Model): Checker {
  const context: Context = { model, factor: createFactoring(model), check: checkExpression };
  const rules = rulesOf(context);

  const checkStatement = (
    statement: Expression,
    parameters: Map<string, QueryParameter>,
    options?: StatementOptions,
  ): Typed => {
    const scope = { ...emptyScope(context), ...options, parameters, exposed: true };
    const query = requireDeterminate(
      checkExpression(context.factor(statement, scope.namespace.module), scope),
      statement,
    );
    requireShowable(query.type, statement);
    const positional = [...parameters.keys()].filter((name) => /^\d+$/.test(name));
    if (positional.length > 0 && positional.length < parameters.size) {
      throw errorAt(QueryError, "cannot combine positional and named parameters in the same query", statement);
    }
    return query;
  };

  return {
    rules,
    validate: () => validate(context),
    statement(statement, options) {
      const parameters = new Map<string, QueryParameter>();
      return { query: checkStatement(statement, parameters, options), parameters: [...parameters.values()] };
    },
    describe(script) {
      const parameters = new Map<string, QueryParameter>();
      const queries = script.map((statement) => checkStatement(statement, parameters));
      const last = queries.at(-1);
      if (!last) throw errorAt(QueryError, "there is no statement to describe");
      return describe(queries, last, [...parameters.values()], rules);
    },
    catalog: () => catalogOf(context),
    constraint: (constraint, place) => checkConstraint(context, constraint, place),
    index: (index, type) => checkIndex(context, index, type),
  };
}
