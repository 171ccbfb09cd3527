// What each row must meet by itself: required values, enum labels, and all constraints but the exclusive ones.
import type { Checker } from "../check/checked.js";
import { lowerRowExpression } from "../lower/row-expression.js";
import type { Type } from "../model/types.js";
import { identifier, type Sql, sql } from "../sql.js";
import { fromArrayElement, labelsOf, tupleElement } from "../stdlib/representation.js";
import type { TableConstraint } from "./constraints.js";
import { Functions, rowOf } from "./expressions.js";
import { fieldOf, isLink, type Place, pathOf, type Table, type TypeStorage, withProperties } from "./places.js";
import { defineRule, partName, type RowExpression, type Rule } from "./rule.js";

export function checkRules(
  checker: Checker,
  { table, places }: TypeStorage,
  constraints: readonly TableConstraint[],
): Rule[] {
  return [
    ...withProperties(places).flatMap((place) => [
      ...(place.pointer.required ? [requiredRule(place, table)] : []),
      ...valueTests(checker, place.pointer.target).map(({ message, test }) =>
        checkRule({ table: place.table, place, field: fieldOf(place) }, message, (row) => test(row(place.column))),
      ),
    ]),
    ...constraints.flatMap(({ constraint, condition, applies, ...site }) => {
      if (!condition) return [];
      const test: RowExpression = applies ? (row) => sql`not (${applies(row)}) or (${condition(row)})` : condition;
      return checkRule(site, constraint.message, test);
    }),
  ];
}

export function missingMessage(place: Place): string {
  const owner = `object type '${place.table.owner.name}'`;
  const holder = place.link ? `link '${place.link.pointer.name}' of ${owner}` : owner;
  return `missing value for required ${isLink(place) ? "link" : "property"} '${place.pointer.name}' of ${holder}`;
}

/** Only a single pointer can be `not null`. Statements check the others, and the rule keeps migrations to them. */
function requiredRule(place: Place, objects: Table): Rule {
  const { table, pointer, link } = place;
  const column = identifier(place.column);
  const lacking = pointer.multi
    ? sql`${objects.sql} object where not exists (select from ${table.sql} where source = object.id)`
    : sql`${table.sql} where ${column} is null${link ? sql` and ${identifier(link.column)} is not null` : sql``}`;
  const isColumn = !pointer.multi && (!link || link.pointer.multi);
  const alter = sql`alter table ${table.sql} alter ${column}`;
  const breach = { table: String(table.sql), name: place.column, type: table.owner.name, field: fieldOf(place) };
  return defineRule(`${table.name}.${place.column} required`, [table.sql, objects.sql], () => ({
    create: isColumn ? [sql`${alter} set not null`] : [],
    drop: isColumn ? [sql`${alter} drop not null`] : [],
    precondition: {
      subject: pathOf(place),
      kind: "value",
      fault: "would lack a required value",
      count: `select count(*) from ${lacking}`,
    },
    breaches: [{ ...breach, kind: "missing", message: missingMessage(place) }],
  }));
}

function checkRule(
  { table, place, field }: Pick<TableConstraint, "table" | "place" | "field">,
  message: string,
  test: RowExpression,
): Rule {
  const subject = place ? pathOf(place) : table.owner.name;
  // An unset pointer meets all its constraints, even one that would be false of the empty set.
  const passes: RowExpression = (row) => (place ? sql`${row(place.column)} is null or (${test(row)})` : test(row));
  return defineRule(`${table.name} check`, [table.sql], (name) => {
    const functions = new Functions(table, (part) => partName(name, part));
    const alter = sql`alter table ${table.sql}`;
    return functions.around({
      create: [sql`${alter} add constraint ${identifier(name)} check (${functions.forCheck(passes)})`],
      drop: [sql`${alter} drop constraint if exists ${identifier(name)}`],
      precondition: {
        subject,
        kind: "constraint",
        fault: `would break a constraint (${message})`,
        count: `select count(distinct ${table.source}) from ${table.sql} checked where (${passes(rowOf("checked"))}) is false`,
      },
      breaches: [{ table: String(table.sql), name, kind: "constraint", message, type: table.owner.name, field }],
      computations: [{ table, values: [passes] }],
    });
  });
}

interface ValueTest {
  readonly message: string;
  test(value: Sql): Sql;
}

/** The constraints of the scalar types in a type, at any depth. */
function valueTests(checker: Checker, type: Type, depth = 0): ValueTest[] {
  switch (type.kind) {
    case "scalar": {
      const tests = type.constraints.flatMap((constraint): ValueTest[] => {
        const { subject, condition } = checker.constraint(constraint, type);
        if (!condition) return [];
        const test = (value: Sql) =>
          lowerRowExpression(condition, new Map([[subject, { type, value }]]), checker.rules);
        return [{ message: constraint.message, test }];
      });
      if (!type.labels) return tests;
      const message = `invalid input value for enum '${type.name}'`;
      return [...tests, { message, test: (value) => sql`(${value}) = any(${labelsOf(type)})` }];
    }
    case "tuple":
      return type.elements.flatMap((element, index) =>
        valueTests(checker, element.type, depth).map(({ message, test }) => ({
          message,
          test: (value: Sql) => test(tupleElement(value, type, index)),
        })),
      );
    case "array":
      return valueTests(checker, type.element, depth + 1).map(({ message, test }) => ({
        message,
        test(value) {
          const item = identifier(`element${depth}`);
          const passes = test(fromArrayElement(sql`${item}.value`, type.element));
          return sql`not exists (select from unnest(${value}) ${item}(value) where (${passes}) is false)`;
        },
      }));
    default:
      return [];
  }
}
