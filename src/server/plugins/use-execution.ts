// Gives each request its role's schema, and validates and executes it in Gel's dialect.
import { type ExecutionArgs, specifiedRules, type ValidationRule, validate } from "graphql";
import { validationRules } from "../../../resolvers/input/validation.js";
import { answerOperation } from "../execution.js";
import { resultOf } from "../results.js";
import { CALL, type GatewayPlugin, SESSION } from "./context.js";

export function useExecution(): GatewayPlugin {
  return {
    onEnveloped({ context, setSchema }) {
      if (context) setSchema(context[CALL].role.schema);
    },
    onValidate({ setValidationFn }) {
      setValidationFn((schema, document, rules: readonly ValidationRule[] = []) => {
        const added = rules.filter((rule) => !specifiedRules.includes(rule));
        return validate(schema, document, [...validationRules, ...added]);
      });
    },
    onContextBuilding({ context, extendContext }) {
      const { role, caller } = context[CALL];
      extendContext({ role: role.name, claims: caller.claims });
    },
    onExecute({ args: { contextValue: context }, setExecuteFn }) {
      setExecuteFn(async ({ document, operationName, variableValues: variables }: ExecutionArgs) => {
        const request = { document, operationName, variables, context, session: context[SESSION] };
        return resultOf(await answerOperation(context[CALL], request));
      });
    },
  };
}
