// Throwaway branches on the Gel server that GEL_DSN names.
import { createHash, randomUUID } from "node:crypto";
import { createClient, DuplicateDatabaseDefinitionError } from "gel";

export const gelDsn = process.env.GEL_DSN;

const FUTURE = /using\s+future\s+simple_scoping\s*;/;
const uniqueName = () => `gelway_test_${randomUUID().slice(0, 8)}`;

function dsnOf(branch: string) {
  const url = new URL(gelDsn ?? "");
  url.pathname = `/${branch}`;
  return url.href;
}

async function onBranch(dsn, action) {
  const client = createClient({ dsn, concurrency: 1 }).withWarningHandler(() => {});
  try {
    return await action(client);
  } finally {
    await client.close();
  }
}

const onServer = (command: string) => onBranch(gelDsn, (client) => client.execute(command));

/** Gel takes many seconds to apply a schema and few to copy a branch, so each schema keeps a template between runs. */
async function templateFor(sdl: string) {
  const template = `gelway_template_${createHash("sha256").update(sdl).digest("hex").slice(0, 16)}`;
  const branches = await onBranch(gelDsn, (client) => client.query("select sys::Branch.name"));
  if (branches.includes(template)) return template;

  const draft = uniqueName();
  await onServer(`create empty branch ${draft}`);
  try {
    await onBranch(dsnOf(draft), async (client) => {
      await client.execute(`start migration to {\n${sdl.replace(FUTURE, "")}\n}; populate migration; commit migration`);
      // Gel 7.1 fails on some aliases when the future comes in the same migration.
      if (FUTURE.test(sdl)) await client.execute("create future simple_scoping");
    });
    await onServer(`alter branch ${draft} force { rename to ${template} }`);
  } catch (error) {
    await onServer(`drop branch ${draft} force`);
    if (!(error instanceof DuplicateDatabaseDefinitionError)) throw error;
  }
  return template;
}

/** A new branch with this schema, which needs its `module` blocks, and this data. */
export async function gelBranch(sdl: string, seed = "") {
  const name = uniqueName();
  await onServer(`create schema branch ${name} from ${await templateFor(sdl)}`);
  const branch = { dsn: dsnOf(name), drop: () => onServer(`drop branch ${name} force`) };
  try {
    if (seed.trim()) await onBranch(branch.dsn, (client) => client.execute(seed));
  } catch (error) {
    await branch.drop();
    throw error;
  }
  return branch;
}
