// `gelway schema`
import { printSchema } from "graphql";
import { plainLogger } from "../server/log.js";
import { buildRoles } from "../server/roles.js";
import type { Flags } from "./flags.js";
import { loadSettings, unknownRole } from "./project.js";
import { withReflection } from "./reflection.js";

export async function runSchema(name: string, flags: Flags): Promise<void> {
  const settings = await loadSettings(flags);
  const log = plainLogger("warn");
  const { roles } = await withReflection(flags, (reflection) =>
    buildRoles(reflection, settings, flags.operations, (text) => log.warn({}, text)),
  );
  const role = roles.get(name);
  if (!role) throw unknownRole(name, [...roles.keys()]);
  process.stdout.write(`${printSchema(role.schema)}\n`);
}
