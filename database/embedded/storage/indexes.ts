// The indexes that a schema declares, and those that links and multi pointers need.
import { unsupported } from "../../../edgeql/errors.js";
import type { Checker } from "../check/checked.js";
import type { Index } from "../model/model.js";
import type { Type } from "../model/types.js";
import { identifier, join, type Sql, sql, trusted } from "../sql.js";
import { UNICODE } from "../stdlib/foundation.js";
import { postgresType } from "../stdlib/representation.js";
import { Functions, OWN_ROW, rowExpression, unless } from "./expressions.js";
import { isLink, type Place, type Table, type TypeStorage } from "./places.js";
import { defineRule, partName, type RowExpression, type Rule, type RuleParts } from "./rule.js";

export interface IndexKey {
  readonly value: RowExpression;
  readonly type: Type;
  readonly required: boolean;
}

/** What an index or an exclusive constraint is on. */
interface Keyed {
  readonly keys: readonly IndexKey[];
  /** False for the rows that `except` spares. */
  readonly applies?: RowExpression;
}

interface Method {
  readonly method: string;
  readonly operators?: string;
}

const METHODS: Readonly<Record<string, Method>> = {
  "std::fts::index": { method: "gin" },
  "std::pg::hash": { method: "hash" },
  "std::pg::gin": { method: "gin" },
  "std::pg::gist": { method: "gist" },
  "std::pg::spgist": { method: "spgist" },
  "std::pg::brin": { method: "brin" },
  "ext::pg_trgm::gin": { method: "gin", operators: `${UNICODE} gin_trgm_ops` },
  "ext::pg_trgm::gist": { method: "gist", operators: `${UNICODE} gist_trgm_ops` },
};

/** The extension may have been installed before, in any schema. */
const FIND_TRIGRAM_OPERATORS = sql`select set_config('search_path', extnamespace::regnamespace::text, true)
  from pg_extension where extname = 'pg_trgm'`;

export function indexRules(checker: Checker, stored: TypeStorage): Rule[] {
  return [
    ...stored.places.flatMap(pointerIndexes),
    ...stored.type.indexes.map((index) => declaredIndex(checker, stored, index)),
  ];
}

/**
 * A second index on `id`, for a type that links point to. Ids grow with time, so a serializable look-up of a new object
 * in the B-tree locks the last page, to which every writer is adding, and concurrent nested inserts fail each other.
 * The planner prefers this index for `id = …`, and its locks are spread.
 */
export function targetLookupRule({ table }: TypeStorage): Rule {
  return defineRule(`${table.name} lookup`, [table.sql], (name) => indexParts(name, table, sql`using hash (id)`));
}

/** The same keys and condition, in the form that Postgres takes in an index. */
export function indexable({ keys, applies }: Keyed, functions: Functions): Keyed {
  return {
    keys: keys.map((key) => ({ ...key, value: functions.forIndex(key.value, postgresType(key.type)) })),
    applies: applies && functions.forIndex(applies, trusted("boolean")),
  };
}

/** The keys and condition of a B-tree. Gel sorts unset values first, and the index can then serve that order. */
export function indexTarget({ keys, applies }: Keyed): Sql {
  const columns = keys.map(({ value, required }) => sql`(${value(OWN_ROW)})${trusted(required ? "" : " nulls first")}`);
  return sql`(${join(columns)})${condition(applies)}`;
}

export function primaryKey(name: string, table: Table, columns: Sql): RuleParts {
  return {
    create: [sql`alter table ${table.sql} add constraint ${identifier(name)} primary key (${columns})`],
    drop: [sql`alter table ${table.sql} drop constraint if exists ${identifier(name)}`],
  };
}

function condition(applies: RowExpression | undefined): Sql {
  return applies ? sql` where ${applies(OWN_ROW)}` : sql``;
}

function pointerIndexes(place: Place): Rule[] {
  const { table, pointer, column } = place;
  const plain = (columns: Sql) =>
    defineRule(`${table.name}.${column}`, [table.sql], (name) => indexParts(name, table, sql`(${columns})`));
  if (!pointer.multi) return isLink(place) ? [plain(identifier(column))] : [];
  if (!isLink(place)) return [plain(sql`source`)];
  const key = defineRule(`${table.name} key`, [table.sql], (name) => primaryKey(name, table, sql`source, target`));
  return [key, plain(sql`target, source`)];
}

function declaredIndex(checker: Checker, { type, table }: TypeStorage, index: Index): Rule {
  const isTree = index.name === undefined || index.name === "std::pg::btree";
  const kind = METHODS[index.name ?? ""];
  if (!isTree && !kind) throw unsupported(`the index '${index.name}'`, index);
  const { subject, key, except } = checker.index(index, type);
  const keys = key.map((typed) => ({
    value: rowExpression(typed, subject, type, checker.rules),
    type: typed.type,
    required: typed.cardinality.required,
  }));
  const applies = except && unless(rowExpression(except, subject, type, checker.rules));
  return defineRule(`${table.name} index`, [table.sql], (name) => {
    const functions = new Functions(table, (part) => partName(name, part));
    const indexed = indexable({ keys, applies }, functions);
    const { create, drop } = indexParts(name, table, kind ? methodTarget(kind, indexed) : indexTarget(indexed));
    return functions.around({
      create: kind?.operators ? [FIND_TRIGRAM_OPERATORS, ...create] : create,
      drop,
      computations: [{ table, values: keys.map(({ value }) => value), applies }],
    });
  });
}

function methodTarget({ method, operators = "" }: Method, { keys, applies }: Keyed): Sql {
  const columns = keys.map(({ value }) => sql`(${value(OWN_ROW)}) ${trusted(operators)}`);
  return sql`using ${trusted(method)} (${join(columns)})${condition(applies)}`;
}

function indexParts(name: string, table: Table, target: Sql): RuleParts {
  return {
    create: [sql`create index ${identifier(name)} on ${table.sql} ${target}`],
    drop: [sql`drop index if exists ${identifier(table.schema, name)}`],
  };
}
