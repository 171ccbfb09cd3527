// `gelway serve`
import { jsonLogger } from "../server/log.js";
import type { Flags } from "./flags.js";
import { serveUntilStopped } from "./lifetime.js";

export async function runServe(flags: Flags): Promise<void> {
  const log = await jsonLogger(flags.logLevel ?? "info");
  await serveUntilStopped(flags, {
    development: false,
    database: { schemaChanges: "refuse" },
    log,
    ready({ handler }, origin, stopping) {
      if (!handler.service.grantsAnything) {
        log.warn({}, "No role is granted anything, so only admin can read or write. Add grants under auth.roles.");
      }
      log.info({ url: `${origin}/graphql` }, "listening");
      stopping.addEventListener("abort", () => log.info({}, "stopping once running requests have finished"));
    },
  });
}
