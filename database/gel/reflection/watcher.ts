// Keeps the catalog of a Gel branch current. Gel does not announce migrations, so this asks for the latest one.
import type { Catalog } from "../../../edgeql/catalog.js";
import { toCatalog } from "./catalog.js";
import { parseReflection, parseVersion, REFLECTION_QUERY, VERSION_QUERY } from "./query.js";

const POLL_MS = 1000;

export class SchemaWatcher {
  #known?: { readonly version: string; readonly catalog: Catalog };
  #refreshing?: Promise<Catalog>;
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly query: (text: string) => Promise<string>,
    private readonly onChange: () => void,
  ) {}

  /** Asks the server, and gives the same object for as long as the schema stays the same. */
  catalog(): Promise<Catalog> {
    this.#refreshing ??= this.#refresh().finally(() => {
      this.#refreshing = undefined;
    });
    return this.#refreshing;
  }

  start(): void {
    // A poll that fails changes nothing: requests report the outage, and the next poll tries again.
    const poll = () => this.catalog().catch(() => {});
    this.#timer ??= setInterval(poll, POLL_MS).unref();
    if (!this.#known) void poll();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  async #refresh(): Promise<Catalog> {
    const before = this.#known;
    if (before && before.version === parseVersion(await this.query(VERSION_QUERY))) return before.catalog;
    const reflection = parseReflection(await this.query(REFLECTION_QUERY));
    const catalog = toCatalog(reflection);
    this.#known = { version: reflection.version, catalog };
    if (before) this.onChange();
    return catalog;
  }
}
