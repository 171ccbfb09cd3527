// Runs a script that changes the schema as well as the data, as scripts written for Gel may.
import type { ScriptPart } from "../../../edgeql/parser/index.js";
import type { Connection } from "../postgres/connection.js";
import { requireState } from "../postgres/state.js";
import { Edition } from "../run/edition.js";
import type { Session } from "../run/session.js";
import { Schema } from "../schema.js";
import { withAdvice } from "./data-at-risk.js";
import { Migrator } from "./migrator.js";

export function changesSchema(parts: readonly ScriptPart[]): boolean {
  return parts.some((part) => "sdl" in part);
}

/** Runs a script that changes the schema, all or nothing, and gives the schema that it leaves. */
export async function changeByScript(
  connection: Connection,
  parts: readonly ScriptPart[],
  session: Session,
): Promise<Edition> {
  const state = await Migrator.run(connection, (migrator) => runChangingScript(migrator, parts, session)).catch(
    (error: unknown) => {
      const outcome = "The script was not run, because its schema would lose or reject data:";
      throw withAdvice(error, outcome, "Change the schema files instead. The flags are for `gelway migration create`.");
    },
  );
  const { sources, version } = requireState(state);
  return new Edition(new Schema(sources), version);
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
