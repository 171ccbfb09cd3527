// What dump and restore need from a back end beyond EdgeQL, which cannot read a sequence, write past triggers and
// rewrites, or close a cycle of required links.
import type { ResultType } from "../../edgeql/catalog.js";
import type { Database } from "../database.js";
import { SetupError } from "../setup-error.js";

export interface Store {
  /** The concrete types, extensions' included, sorted by name. */
  types(): Promise<readonly StoredType[]>;
  sequences(): Promise<Sequences>;
  /** The name of the last of gelway's migrations that the database has applied. */
  lastMigration?(): Promise<string | undefined>;
  /** Writes everything or nothing, exactly as given. Fails if the database holds an object. */
  load(batches: AsyncIterable<Batch>, sequences: Sequences): Promise<void>;
}

export interface StoredType {
  readonly name: string;
  readonly ancestors: readonly string[];
  /** The stored ones without `id`, sorted by name. */
  readonly pointers: readonly (StoredProperty | StoredLink)[];
}

export interface StoredProperty {
  readonly kind: "property";
  readonly name: string;
  readonly required: boolean;
  readonly multi: boolean;
  /** Never a shape. */
  readonly type: ResultType;
}

export interface StoredLink extends Omit<StoredProperty, "kind" | "type"> {
  readonly kind: "link";
  readonly targets: readonly string[];
  readonly properties: readonly StoredProperty[];
}

/** The last value that each sequence type gave out. One that is unused is absent. */
export type Sequences = Readonly<Record<string, string>>;

export interface Batch {
  readonly type: StoredType;
  readonly objects: readonly StoredObject[];
}

export interface StoredObject {
  readonly id: string;
  /** Each pointer's values. One that is unset is absent. */
  readonly pointers: ReadonlyMap<string, readonly StoredValue[]>;
}

/** Values are in the form that query arguments take. A link's value is its target's id. */
export interface StoredValue {
  readonly value: unknown;
  readonly properties?: ReadonlyMap<string, unknown>;
}

const stores = new WeakMap<Database, Store>();

export function withStore<Opened extends Database>(database: Opened, store: Store): Opened {
  stores.set(database, store);
  return database;
}

export function storeOf(database: Database): Store {
  const store = stores.get(database);
  if (!store) throw new SetupError("Dump and restore need the database as openDatabase gave it.");
  return store;
}
