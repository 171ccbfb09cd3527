// Dump and restore on a Gel server. Objects are loaded as Gel loads its own dumps, past triggers and rewrites.
import { randomUUID } from "node:crypto";
import { ProtocolError, type ResolvedConnectConfig } from "gel";
import { z } from "zod";
import { quoteQualified } from "../../../edgeql/printer/index.js";
import type { Batch, Sequences, Store } from "../../dump/store.js";
import { connect } from "../connect.js";
import type { Reflection } from "../reflection/query.js";
import { isUsers, ReflectedTypes } from "../reflection/types.js";
import { DEFAULT_SESSION } from "../session.js";
import { type Block, BulkConnection, type DumpHeader } from "./protocol.js";
import { encodeRows, type Row, withoutSearchColumn } from "./rows.js";
import { storedTypes } from "./types.js";

/** How the DDL of a dump ends: one such line for each sequence that has been used. */
const SEQUENCE_RESET = /^SELECT std::sequence_reset\(INTROSPECT (.+?)(?:, (-?\d+))?\);$/;

export class GelStore implements Store {
  constructor(
    private readonly server: ResolvedConnectConfig,
    private readonly reflect: () => Promise<Reflection>,
  ) {}

  async types() {
    return storedTypes(await this.reflect());
  }

  /** EdgeQL can read a sequence only by advancing it, but a dump's header has its value. */
  async sequences(): Promise<Sequences> {
    const names = sequenceNames(await this.reflect());
    if (names.length === 0) return {};
    const { ddl } = await this.#connected((connection) => connection.dumpHeader({ secrets: false }));
    const values = new Map(
      ddl.split("\n").map((line) => {
        const [, name, value] = SEQUENCE_RESET.exec(line) ?? [];
        return [name?.replaceAll("`", ""), value];
      }),
    );
    return Object.fromEntries(names.map((name) => [name, values.get(name)]).filter(([, value]) => value));
  }

  async load(batches: AsyncIterable<Batch>, sequences: Sequences): Promise<void> {
    const reflection = await this.reflect();
    const own = await this.#connected((connection) => connection.dumpHeader({ secrets: true }));
    const header = {
      ...own,
      ids: withNewIds(own.ids, await this.#connected(aliasedTypeIds)),
      // The server copies only into tables made in the same transaction, so the schema is made anew.
      ddl: [...emptinessChecks(reflection), ...teardown(own.ddl), own.ddl, ...resets(reflection, sequences)].join("\n"),
      tables: own.tables.map((table) => ({ ...table, descriptor: withoutSearchColumn(table.descriptor) })),
    };
    await this.#connected((connection) => connection.restore(header, blocks(batches, header, reflection, connection)));
  }

  async #connected<Result>(action: (connection: BulkConnection) => Promise<Result>): Promise<Result> {
    const connection = await connect(this.server, BulkConnection.open);
    try {
      return await action(connection);
    } finally {
      await connection.close();
    }
  }
}

function sequenceNames({ scalarTypes }: Reflection): string[] {
  return scalarTypes
    .filter(({ name, from_alias, ancestors }) => isUsers(name) && !from_alias && ancestors.includes("std::sequence"))
    .map(({ name }) => name)
    .sort();
}

function resets(reflection: Reflection, sequences: Sequences): string[] {
  return sequenceNames(reflection).flatMap((name) =>
    sequences[name]
      ? `select std::sequence_reset(introspect ${quoteQualified(name)}, ${BigInt(sequences[name])});`
      : [],
  );
}

/** The types of aliases and globals. */
async function aliasedTypeIds(connection: BulkConnection): Promise<string[]> {
  const text = "select distinct { schema::Alias.type.id, schema::`Global`.target.id }";
  return z.array(z.string()).parse(JSON.parse(await connection.run({ text, output: "json" }, DEFAULT_SESSION)));
}

/** Gel checks at the commit that no alias or global has a dropped type, and would take one with the same id for it. */
function withNewIds(ids: Uint8Array, replaced: readonly string[]): Uint8Array {
  const bytesOf = (id: string) => Buffer.from(id.replaceAll("-", ""), "hex");
  const result = Buffer.from(ids);
  for (const id of replaced) {
    const at = result.indexOf(bytesOf(id));
    if (at >= 0) result.set(bytesOf(randomUUID()), at);
  }
  return result;
}

/** The futures go last: dropping one compiles every expression again, which can fail in a half-dropped schema. */
function teardown(ddl: string): string[] {
  const futures = [...ddl.matchAll(/^create future (\w+);$/gim)].map(([, name]) => `using future ${name};`);
  return [
    `start migration to { ${futures.join(" ")} module default {} }; populate migration; commit migration;`,
    "reset schema to initial;",
  ];
}

/** Each locks a type's tables, and fails if an object came in after the caller looked: none is dropped unseen. */
function emptinessChecks(reflection: Reflection): string[] {
  return new ReflectedTypes(reflection)
    .listed()
    .filter(({ name, from_alias, ancestors }) => isUsers(name) && !from_alias && !ancestors.some(isUsers))
    .map(({ name }) => `alter type ${quoteQualified(name)} create required property emptiness_for_restore: bool;`);
}

/** An object's values go to its type's table, and to the tables that some of its pointers have. */
async function* blocks(
  batches: AsyncIterable<Batch>,
  header: DumpHeader,
  reflection: Reflection,
  connection: BulkConnection,
): AsyncGenerator<Block> {
  const types = new ReflectedTypes(reflection);
  const tables = new Map(header.tables.map((table) => [Buffer.from(table.id).toString("hex"), table]));
  const tableOf = (owner: { readonly id: string } | undefined) => tables.get(owner?.id.replaceAll("-", "") ?? "");

  for await (const { type, objects } of batches) {
    const reflected = reflection.objectTypes.find(({ name }) => name === type.name);
    const table = tableOf(reflected);
    if (!reflected || !table) throw new ProtocolError(`the server has no table for ${type.name}`);
    const rows = objects.map(
      ({ id, pointers }): Row =>
        (name) =>
          name === "id" ? id : pointers.get(name)?.[0]?.value,
    );
    yield { table, rows: encodeRows(connection.codecOf(table), rows) };

    for (const pointer of types.pointersOf(reflected)) {
      const table = tableOf(pointer);
      if (!table) continue;
      const rows = objects.flatMap(({ id, pointers }) =>
        (pointers.get(pointer.name) ?? []).map(
          ({ value, properties }): Row =>
            (name) => {
              if (name === "source") return id;
              return name === "target" ? value : properties?.get(name);
            },
        ),
      );
      if (rows.length > 0) yield { table, rows: encodeRows(connection.codecOf(table), rows) };
    }
  }
}
