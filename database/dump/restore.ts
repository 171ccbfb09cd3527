// Loads a dump into an empty database that has the same schema, all or nothing.
import type { Database } from "../database.js";
import { SetupError } from "../setup-error.js";
import { countObjects, inSnapshot, type Progress } from "./dump.js";
import { heading, readDump, type VerifiedDump } from "./file.js";
import { differences, layoutOf } from "./layout.js";
import { fromLine } from "./objects.js";
import { type Batch, type StoredObject, type StoredType, storeOf } from "./store.js";

const BATCH = { objects: 2000, characters: 100_000 };
const MAX_LISTED = 20;

function listed(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return [...items.slice(0, MAX_LISTED), ...more].map((item) => `\n  ${item}`).join("");
}

export function checkSchema({ path, header }: VerifiedDump, types: readonly StoredType[]): void {
  const mismatches = differences(header.types, layoutOf(types));
  if (mismatches.length === 0) return;
  const advice = "Restore into the schema that the dump was made with, and migrate afterwards.";
  throw new SetupError(`${path} was made with another schema:${listed(mismatches)}\n${advice}`);
}

export async function restore(database: Database, source: VerifiedDump, onProgress?: Progress): Promise<void> {
  const { path, header } = source;
  const store = storeOf(database);
  const types = await store.types();
  checkSchema(source, types);
  const counts = await inSnapshot(database, (snapshot) => countObjects(snapshot, types));
  const held = [...counts].filter(([, count]) => count > 0).map(([type, count]) => `${count} of ${type.name}`);
  if (held.length > 0) {
    throw new SetupError(`A dump is restored only into an empty database, and this one holds:${listed(held)}`);
  }

  async function* reported() {
    let done = 0;
    for await (const batch of batches(path, types)) {
      yield batch;
      done += batch.objects.length;
      onProgress?.(done, header.objects);
    }
  }
  await store.load(reported(), header.sequences);
}

async function* batches(path: string, types: readonly StoredType[]): AsyncGenerator<Batch> {
  let lineNumber = 0;
  const located = <Result>(read: () => Result): Result => {
    try {
      return read();
    } catch (cause) {
      throw new SetupError(`${path}:${lineNumber}: this line does not fit the dump's format or its schema.`, { cause });
    }
  };

  let type: StoredType | undefined;
  let left = 0;
  let objects: StoredObject[] = [];
  let characters = 0;
  for await (const line of readDump(path)) {
    if (++lineNumber === 1) continue;
    if (!type || left === 0) {
      [type, left] = located(() => readHeading(line, types));
      continue;
    }
    const current = type;
    objects.push(located(() => fromLine(line, current)));
    characters += line.length;
    if (--left === 0 || objects.length === BATCH.objects || characters >= BATCH.characters) {
      yield { type, objects };
      [objects, characters] = [[], 0];
    }
  }
  if (left !== 0) throw new SetupError(`${path} lacks ${left} objects of ${type?.name}.`);
}

function readHeading(line: string, types: readonly StoredType[]): [StoredType, number] {
  const { type: name, objects } = heading.parse(JSON.parse(line));
  const type = types.find((candidate) => candidate.name === name);
  if (!type) throw new TypeError(`there is no type ${name}`);
  return [type, objects];
}
