// `gelway dev`
import { reloadSchema } from "../../database/open.js";
import { CONFIG_FILES } from "../config/file.js";
import { plainLogger } from "../server/log.js";
import type { Supervisor } from "../server/supervisor.js";
import { reportFailure } from "./failure.js";
import type { Flags } from "./flags.js";
import { serveUntilStopped } from "./lifetime.js";
import { loadSettings, withDefaultSeed } from "./project.js";
import { say } from "./say.js";
import { FileWatch } from "./watch.js";

export async function runDev(flags: Flags): Promise<void> {
  const { host = "127.0.0.1" } = flags;
  const log = plainLogger(flags.logLevel ?? "warn");
  // Begun before anything is read, so that a file saved during the start is not missed.
  const watch = await FileWatch.begin({
    schema: flags.gel ? [] : [flags.schema],
    api: [flags.operations, ...(flags.config ? [flags.config] : CONFIG_FILES)],
  });
  await serveUntilStopped(withDefaultSeed({ ...flags, host }), {
    development: true,
    database: { schemaChanges: "apply", exclusive: true },
    log,
    async ready(supervisor, origin, stopping) {
      say(`GraphQL and GraphiQL at ${origin}/graphql\n${typesOf(supervisor)}`);
      if (!/^(localhost|127\.[\d.]+|::1)$/.test(host)) {
        log.warn({}, `Anyone who can reach ${host} is admin. Use "gelway serve" on a network that you share.`);
      }
      for await (const changed of watch.changes(stopping)) await follow(changed, supervisor, flags);
    },
  });
}

async function follow(changed: ReadonlySet<string>, supervisor: Supervisor, flags: Flags): Promise<void> {
  const failures: unknown[] = [];
  const attempt = <Value>(step: Promise<Value>) => step.catch((error) => void failures.push(error));
  const settings = changed.has("api") ? await attempt(loadSettings(flags)) : undefined;
  if (changed.has("schema")) await attempt(reloadSchema(supervisor.handler.service.database));
  await attempt(supervisor.reload(settings));
  for (const failure of failures) reportFailure(failure);
  say(failures.length > 0 ? "The last good API is still served." : `Reloaded. ${typesOf(supervisor)}`);
}

function typesOf({ handler }: Supervisor): string {
  const names = handler.service.catalog.objectTypes
    .filter(({ name, alias }) => !name.startsWith("std::") && alias !== "nested")
    .map(({ name }) => name.replace(/^default::/, ""));
  return names.length > 0 ? `Types: ${names.join(", ")}` : "The schema has no types yet.";
}
