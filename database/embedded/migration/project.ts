// A project's schema files and its chain of migrations.
import { existsSync, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SetupError } from "../../setup-error.js";
import { readSourceFile } from "../../source-files.js";
import { fingerprintOf, readSchema, type Schema } from "../schema.js";
import { checkFileFormat, type MigrationContent, migrationName, NO_PARENT, parseMigration } from "./file.js";

/** Gel's tool owns `migrations`, beside it. */
const FOLDER = "gelway-migrations";
export const EXTENSION = ".migration";

export interface Migration extends MigrationContent {
  readonly name: string;
  readonly fingerprint: string;
}

export interface Project {
  readonly schema: Schema;
  readonly migrations: readonly Migration[];
  readonly migrationsFolder: string;
}

export async function readProject(path = "dbschema"): Promise<Project> {
  const schema = await readSchema(path);
  const migrationsFolder = join(statSync(path).isDirectory() ? path : dirname(path), FOLDER);
  return { schema, migrations: await readMigrations(migrationsFolder), migrationsFolder };
}

async function readMigrations(folder: string): Promise<Migration[]> {
  const entries = existsSync(folder) ? await readdir(folder) : [];
  const names = entries.filter((entry) => /^[^.]/.test(entry) && entry.endsWith(EXTENSION)).sort();
  const migrations: Migration[] = [];
  for (const entry of names) {
    const file = await readSourceFile(join(folder, entry));
    const name = entry.slice(0, -EXTENSION.length);
    checkFileFormat(file);
    checkHash(join(folder, entry), name, migrationName(Number.parseInt(name, 10) || migrations.length + 1, file.text));
    const content = parseMigration(file);
    checkParent(folder, name, content.parent, migrations);
    migrations.push({ ...content, name, fingerprint: fingerprintOf(content.sources) });
  }
  return migrations;
}

function checkHash(path: string, name: string, actual: string): void {
  if (name === actual) return;
  throw new SetupError(
    `${path} was edited: its hash was expected to be ${name}, but is ${actual}. ` +
      `Restore it, or if no database has applied it yet, rename it to ${actual}${EXTENSION}.`,
  );
}

function checkParent(folder: string, name: string, parent: string, earlier: readonly Migration[]): void {
  const previous = earlier.at(-1)?.name ?? NO_PARENT;
  if (parent === previous) return;
  if (parent === NO_PARENT || earlier.some((migration) => migration.name === parent)) {
    throw new SetupError(
      `The migrations in ${folder} fork: ${name} does not follow ${previous}. ` +
        "Delete the one that no database has applied, and run `gelway migration create` again.",
    );
  }
  throw new SetupError(`The migration ${parent}, which ${name} follows, is missing from ${folder}. Restore it.`);
}

/** Whether the schema files hold changes that no migration has. */
export function hasUnrecordedChanges({ schema, migrations }: Project): boolean {
  return migrations.at(-1)?.fingerprint !== schema.fingerprint;
}

/** The migrations that a database has yet to apply. */
export function pendingMigrations({ migrations, migrationsFolder }: Project, applied: readonly string[]): Migration[] {
  for (const [index, name] of applied.entries()) {
    const found = migrations[index]?.name;
    if (found === name) continue;
    const instead = found === undefined ? "" : `, where ${found} stands in its place`;
    throw new SetupError(
      `The database has applied the migration ${name}, which is missing from ${migrationsFolder}${instead}. ` +
        "Restore it. For a branch that never had it, use another database, such as a new folder with --data.",
    );
  }
  return migrations.slice(applied.length);
}
