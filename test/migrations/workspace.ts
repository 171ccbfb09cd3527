// A project on a new Postgres database, whose schema a test rewrites.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as migration from "../../database/embedded/migration/commands.js";
import { qualifiedPath, type Step } from "../../database/embedded/migration/steps.js";
import { reloadSchema } from "../../database/open.js";
import { query } from "../storage/outcome.js";
import { embeddedOptions, openForTest, wholeSchema } from "../support/database.js";

export const step = {
  rename: (path: string, to: string): Step => ({
    kind: "rename",
    path: qualifiedPath(path),
    to: path.includes(".") ? to : qualifiedPath(to),
  }),
  drop: (path: string): Step => ({ kind: "drop", path: qualifiedPath(path) }),
  fill: (path: string, text: string): Step => ({ kind: "fill", path: qualifiedPath(path), code: { text } }),
  convert: (path: string, text: string): Step => ({ kind: "convert", path: qualifiedPath(path), code: { text } }),
  before: (text: string): Step => ({ kind: "before", code: { text } }),
  after: (text: string): Step => ({ kind: "after", code: { text } }),
};

export async function workspace(sdl: string, seed?: string) {
  const options = await embeddedOptions(sdl, seed);
  const database = await openForTest({ ...options, schemaChanges: "apply" });
  const folder = join(options.schema, "gelway-migrations");
  const save = (next: string) => writeFileSync(join(options.schema, "default.gel"), wholeSchema(next));
  const create = (...steps: Step[]) => migration.create(options, steps);
  async function apply() {
    const applied: string[] = [];
    await migration.apply(options, (name) => applied.push(name));
    return applied;
  }
  return {
    options,
    database,
    save,
    create,
    apply,
    files: () => readdirSync(folder).map((name) => join(folder, name)),
    query: (text: string) => query(database, text),
    /** As `gelway dev` does when the file is saved. */
    follow(next: string) {
      save(next);
      return reloadSchema(database);
    },
    async migrate(next: string, ...steps: Step[]) {
      save(next);
      await create(...steps);
      await apply();
      await reloadSchema(database);
    },
  };
}
