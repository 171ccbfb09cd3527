// GraphQL's validation rules, with Gel's leniency: some variables may stand for a wider scalar.
import {
  type ASTVisitor,
  GraphQLError,
  type GraphQLType,
  isListType,
  isNonNullType,
  isScalarType,
  Kind,
  specifiedRules,
  typeFromAST,
  type ValidationContext,
  type ValidationRule,
  VariablesInAllowedPositionRule,
} from "graphql";
import { meaningOf } from "../../schema/family.js";

const STANDS_FOR: ReadonlyMap<string, readonly string[]> = new Map([
  ["Int", ["Float", "Int64", "Bigint", "Decimal"]],
  ["Int64", ["Bigint", "Decimal"]],
  ["Decimal", ["Float"]],
  ["String", ["ID"]],
]);

/** https://spec.graphql.org/October2021/#sec-All-Variable-Usages-are-Allowed */
function variablesInAllowedPosition(context: ValidationContext): ASTVisitor {
  return {
    OperationDefinition(operation) {
      const definitions = new Map(operation.variableDefinitions?.map((node) => [node.variable.name.value, node]));
      for (const { node, type, defaultValue } of context.getRecursiveVariableUsages(operation)) {
        const definition = definitions.get(node.name.value);
        const declared = definition && typeFromAST(context.getSchema(), definition.type);
        if (!definition || !declared || !type) continue;
        const hasDefault = defaultValue !== undefined || (definition.defaultValue?.kind ?? Kind.NULL) !== Kind.NULL;
        if (fits(declared, hasDefault && isNonNullType(type) ? type.ofType : type)) continue;
        const message = `Variable "$${node.name.value}" of type "${declared}" used in position expecting type "${type}".`;
        context.reportError(new GraphQLError(message, { nodes: [definition, node] }));
      }
    },
  };
}

function fits(given: GraphQLType, expected: GraphQLType): boolean {
  if (isNonNullType(given)) return fits(given.ofType, isNonNullType(expected) ? expected.ofType : expected);
  if (isListType(given)) return isListType(expected) && fits(given.ofType, expected.ofType);
  return given === expected || (STANDS_FOR.get(carrierName(given))?.includes(carrierName(expected)) ?? false);
}

/** Our scalar may have had to give its name up to a user's type. */
function carrierName(type: GraphQLType): string {
  if (!isScalarType(type)) return "";
  const meaning = meaningOf(type);
  return meaning && "carrier" in meaning ? String(meaning.carrier) : type.name;
}

export const validationRules: readonly ValidationRule[] = specifiedRules.map((rule) =>
  rule === VariablesInAllowedPositionRule ? variablesInAllowedPosition : rule,
);
