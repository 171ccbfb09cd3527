// Runs a script that changes the schema as well as the data, as scripts written for Gel may.
import type { ScriptPart } from "../../../edgeql/parser/index.js";
import type { Session } from "../run/session.js";
import { Schema } from "../schema.js";
import type { Migrator } from "./migrator.js";

export function changesSchema(parts: readonly ScriptPart[]): boolean {
  return parts.some((part) => "sdl" in part);
}

/** A change that would lose data is refused. It lasts until the schema files are next applied. */
export async function runChangingScript(
  migrator: Migrator,
  parts: readonly ScriptPart[],
  session: Session,
): Promise<void> {
  for (const part of parts) {
    if (!("sdl" in part)) {
      await migrator.runStatement(part, session);
      continue;
    }
    const schema = new Schema(part.kind === "migration" ? [part.sdl] : [...migrator.sources, part.sdl]);
    schema.checker.validate();
    await migrator.drift(schema);
  }
}
