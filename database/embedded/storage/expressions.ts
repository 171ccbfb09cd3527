// The expressions of constraints and indexes, over one row of a table.
import { unsupported } from "../../../edgeql/errors.js";
import type { Binding, Rules, Typed } from "../check/typed.js";
import { lowerRowExpression, type RowSubject } from "../lower/row-expression.js";
import type { ObjectType } from "../model/model.js";
import { identifier, join, literal, Sql, sql, trusted } from "../sql.js";
import { isLink, type Place, type Table } from "./places.js";
import { dropFunction, ownObject, type Row, type RowExpression, type RuleParts } from "./rule.js";

/** The row that a table's own constraints and indexes see. */
export const OWN_ROW: Row = (column) => identifier(column);

export function rowOf(alias: string): Row {
  return (column) => identifier(alias, column);
}

/** The subject is an object of the type, or the value in the place. */
export function rowExpression(
  expression: Typed,
  subject: Binding,
  at: ObjectType | Place,
  rules: Rules,
): RowExpression {
  const lower: RowExpression = (row) => lowerRowExpression(expression, new Map([[subject, subjectIn(row, at)]]), rules);
  // Postgres would not test it again when the other table changes.
  if (expression.cardinality.multi || /\b(from|join) "(?!once\d)[^"]+"\."/.test(lower(OWN_ROW).toString())) {
    throw unsupported("a constraint or an index on a multi pointer's values together, or on other objects", expression);
  }
  return lower;
}

/** True of the rows that an `except` does not spare. */
export function unless(exempt: RowExpression): RowExpression {
  return (row) => sql`(${exempt(row)}) is not true`;
}

function subjectIn(row: Row, at: ObjectType | Place): RowSubject {
  if (!("column" in at)) return { objectType: at, column: row };
  const value = row(at.column);
  if (!isLink(at)) return { type: at.pointer.target, value };
  const linkProperty = (name: string) => {
    if (name === "source") return row(at.pointer.multi ? "source" : "id");
    return row(at.properties.find(({ pointer }) => pointer.name === name)?.column ?? at.column);
  };
  return { link: at.pointer, value, linkProperty };
}

/** Collects the functions that a rule needs for expressions that Postgres does not take as they are. */
export class Functions {
  readonly create: Sql[] = [];
  readonly drop: Sql[] = [];

  constructor(
    private readonly table: Table,
    private readonly nameOf: (part: string) => string,
  ) {}

  /** A check may hold anything but a subquery. */
  forCheck(expression: RowExpression): Sql {
    const direct = expression(OWN_ROW);
    return /\bselect\b/i.test(direct.toString()) ? this.wrap(expression, trusted("boolean"))(OWN_ROW) : direct;
  }

  /** An index takes only immutable calls. Postgres inlines a simple function, and so still matches it to queries. */
  forIndex(expression: RowExpression, type: Sql): RowExpression {
    const direct = expression(OWN_ROW).toString();
    const isColumn = [...this.table.columns.keys()].some((column) => OWN_ROW(column).toString() === direct);
    return isColumn ? expression : this.wrap(expression, type);
  }

  /** The rule's statements, with those of its functions around them. */
  around(parts: RuleParts): RuleParts {
    return { ...parts, create: [...this.create, ...parts.create], drop: [...parts.drop, ...this.drop] };
  }

  private wrap(expression: RowExpression, type: Sql): RowExpression {
    const columns: string[] = [];
    const body = expression((column) => {
      if (!columns.includes(column)) columns.push(column);
      return new Sql([`$${columns.indexOf(column) + 1}`], true);
    }).toString();
    const name = ownObject(this.nameOf(String(this.create.length + 1)));
    const parameters = columns.map((column) =>
      trusted(this.table.columns.get(column)?.replace(/ collate .*/, "") ?? ""),
    );
    this.create.push(
      sql`create function ${name}(${join(parameters)}) returns ${type} language sql immutable parallel safe
      as ${literal(`select ${body}`)}`,
    );
    this.drop.push(dropFunction(name));
    return (row) => sql`${name}(${join(columns.map((column) => row(column)))})`;
  }
}
