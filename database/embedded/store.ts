// Dump and restore on the embedded database. Objects are loaded with plain SQL, past triggers and rewrites.
import type { Batch, Sequences, Store, StoredLink, StoredProperty, StoredType } from "../dump/store.js";
import { SetupError } from "../setup-error.js";
import { resultType } from "./check/describe.js";
import type { EmbeddedDatabase } from "./database.js";
import type { ObjectType } from "./model/model.js";
import type { Connection } from "./postgres/connection.js";
import { readState } from "./postgres/state.js";
import type { Runner } from "./run/runner.js";
import { cast, identifier, integer, join, sql, trusted } from "./sql.js";
import { checkedArgument, encodeArgument } from "./stdlib/arguments.js";
import { postgresType } from "./stdlib/representation.js";
import { qualified, relationName, sequenceOf } from "./storage/layout.js";
import { type Place, pathOf, type Table, type TypeStorage, withProperties } from "./storage/places.js";
import type { Structure } from "./storage/structure.js";

function byName<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  return items.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
}

export class EmbeddedStore implements Store {
  constructor(
    private readonly database: EmbeddedDatabase,
    private readonly runner: Runner,
  ) {}

  private get structure() {
    return this.runner.edition.schema.structure;
  }

  async types(): Promise<StoredType[]> {
    return typesIn(this.structure);
  }

  sequences(): Promise<Sequences> {
    return this.runner.pool.use(async (connection) => {
      const values: Record<string, string> = {};
      for (const { name } of byName(this.structure.sequences)) {
        const value = await connection.value(`select last_value from ${qualified(relationName(name))} where is_called`);
        if (value !== undefined) values[name] = value;
      }
      return values;
    });
  }

  async lastMigration(): Promise<string | undefined> {
    return (await this.runner.pool.use(readState))?.migrations.at(-1);
  }

  load(batches: AsyncIterable<Batch>, sequences: Sequences): Promise<void> {
    const { structure } = this;
    return this.database.load(async (connection) => {
      for (const { type, table } of structure.types) {
        if (await connection.value(`select 1 from ${table.sql} limit 1`)) {
          throw new SetupError(`An object of ${type.name} was written while the restore began, so it is not empty.`);
        }
      }
      for await (const batch of batches) {
        const tables = structure.types.find(({ type }) => type.name === batch.type.name);
        if (!tables) throw new SetupError("The schema changed while the restore began. Run it again.");
        await insertBatch(connection, tables, batch);
      }
      for (const scalar of structure.sequences) {
        const value = sequences[scalar.name];
        if (value === undefined) continue;
        // After a restart in this transaction, `setval` too is undone by a rollback.
        await connection.script(`alter sequence ${qualified(relationName(scalar.name))} restart`);
        await connection.value(`select setval(${sequenceOf(scalar)}, $1::bigint)`, value);
      }
    });
  }
}

export function typesIn({ types }: Structure): StoredType[] {
  return byName(
    types.map(({ type, places }) => ({
      name: type.name,
      ancestors: type.ancestors.map(({ name }) => name),
      pointers: byName(places.map(storedPointer)),
    })),
  );
}

function storedPointer({ pointer, properties }: Place): StoredProperty | StoredLink {
  const { name, required, multi, target } = pointer;
  if (target.kind !== "objects") return { kind: "property", name, required, multi, type: resultType(target) };
  const nameOf = (member: readonly ObjectType[]) => member.map((type) => type.name).join(" & ");
  return {
    kind: "link",
    name,
    required,
    multi,
    targets: target.members.map(nameOf).sort(),
    properties: byName(properties.map(storedPointer).filter((property) => property.kind === "property")),
  };
}

/** An object's id, and a value for each place. */
type Row = readonly [id: string, ...values: unknown[]];

async function insertBatch(connection: Connection, { table, places }: TypeStorage, { objects }: Batch): Promise<void> {
  const singles = withProperties(places.filter(({ pointer }) => !pointer.multi));
  const rows = objects.map(({ id, pointers }): Row => {
    const valueAt = ({ pointer, link }: Place) =>
      link
        ? pointers.get(link.pointer.name)?.[0]?.properties?.get(pointer.name)
        : pointers.get(pointer.name)?.[0]?.value;
    return [id, ...singles.map(valueAt)];
  });
  await insertRows(connection, table, singles, rows);

  for (const place of places.filter(({ pointer }) => pointer.multi)) {
    const rows = objects.flatMap(({ id, pointers }) =>
      (pointers.get(place.pointer.name) ?? []).map(({ value, properties }): Row => {
        return [id, value, ...place.properties.map(({ pointer }) => properties?.get(pointer.name))];
      }),
    );
    if (rows.length > 0) await insertRows(connection, place.table, withProperties([place]), rows);
  }
}

/** The rows travel as one JSON parameter, in which each value is the text that an argument of its type has. */
async function insertRows(connection: Connection, table: Table, places: readonly Place[], rows: readonly Row[]) {
  const field = (index: number) => sql`(item ->> ${integer(index)})`;
  const columns = [table.source, ...places.map(({ column }) => column)].map((name) => identifier(name));
  const values = places.map(({ pointer: { target } }, index) =>
    checkedArgument(cast(field(index + 1), postgresType(target)), target),
  );
  const names = places.map((place) => pathOf(place));
  const texts = rows.map(([id, ...row]) => [
    id,
    ...places.map(({ pointer }, index) =>
      row[index] === undefined ? null : encodeArgument(row[index], pointer.target, names[index] ?? ""),
    ),
  ]);
  const statement = sql`insert into ${table.sql} (${join(columns)})
    select ${join([cast(field(0), trusted("uuid")), ...values])} from jsonb_array_elements($1::jsonb) as item`;
  await connection.rows(statement.toString(), JSON.stringify(texts));
}
