// Writes all of a database's objects to a file, from one snapshot and a page at a time.
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Database, Executor } from "../database.js";
import { SetupError } from "../setup-error.js";
import { headerLine, writeDump } from "./file.js";
import { isFromExtension, layoutOf } from "./layout.js";
import { countQuery, idOf, pageQuery, toLine } from "./objects.js";
import { type StoredType, storeOf } from "./store.js";
import { parseReply } from "./values.js";

export type Progress = (objectsDone: number, objects: number) => void;

interface DumpOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: Progress;
}

/** Small pages die young, so the heap stays small. */
const PAGE = { first: 20, most: 2000, characters: 100_000 };

/** Runs the action on a snapshot that shows every object, whatever the access policies say. */
export function inSnapshot<Result>(database: Database, action: (snapshot: Executor) => Promise<Result>) {
  const config = {
    apply_access_policies: false,
    default_transaction_access_mode: "ReadOnly",
    default_transaction_isolation: "RepeatableRead",
  };
  return database.withOptions({ config }).transaction(action);
}

export async function countObjects(snapshot: Executor, types: readonly StoredType[]): Promise<Map<StoredType, number>> {
  const counts = new Map<StoredType, number>();
  for (const type of types) {
    const reply = await snapshot.queryJSON(countQuery(type, types));
    counts.set(type, z.tuple([z.number()]).parse(JSON.parse(reply))[0]);
  }
  return counts;
}

/** Gives the number of objects written. */
export async function dump(
  database: Database,
  path: string,
  { signal, onProgress }: DumpOptions = {},
): Promise<number> {
  const store = storeOf(database);
  const describe = async () => ({ types: await store.types(), migration: await store.lastMigration?.() });
  const { types, migration } = await describe();

  return inSnapshot(database.withOptions({ signal }), async (snapshot) => {
    const counts = [...(await countObjects(snapshot, types))].filter(
      ([type, n]) => n > 0 || !isFromExtension(type.name),
    );
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    if (!isDeepStrictEqual(await describe(), { types, migration })) {
      throw new SetupError("The schema changed while the dump began. Run it again.");
    }
    // Sequences stand outside transactions. Read after the snapshot began, they are past every value in it.
    const sequences = await store.sequences();

    async function* lines() {
      yield [headerLine({ objects: total, types: layoutOf(counts.map(([type]) => type)), sequences, migration })];
      let done = 0;
      for (const [type, objects] of counts) {
        yield [JSON.stringify({ type: type.name, objects })];
        for await (const page of pages(snapshot, type, objects, types)) {
          yield page;
          done += page.length;
          onProgress?.(done, total);
        }
      }
    }
    await writeDump(path, lines());
    return total;
  });
}

async function* pages(snapshot: Executor, type: StoredType, count: number, types: readonly StoredType[]) {
  let after: string | undefined;
  let size = PAGE.first;
  for (let left = count; left > 0; ) {
    const reply = await snapshot.queryJSON(pageQuery(type, types, !after), after ? { after, size } : { size });
    const rows = parseReply(reply);
    if (rows.length === 0 || rows.length > left) throw new SetupError(`${type.name} changed during the dump.`);
    yield rows.map((row) => toLine(row, type));
    left -= rows.length;
    after = idOf(rows.at(-1));
    size = Math.min(Math.ceil((PAGE.characters * rows.length) / reply.length), size * 4, PAGE.most);
  }
}
