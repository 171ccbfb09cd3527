// The life of a serving process: the port, the database and the gateway come up in turn, and go down on a signal.
import { setTimeout as sleep } from "node:timers/promises";
import type { EmbeddedOptions } from "../../database/options.js";
import type { Logger } from "../server/log.js";
import type { Supervisor } from "../server/supervisor.js";
import { type Flags, portOf } from "./flags.js";
import { listen } from "./listener.js";
import { loadSettings, openProjectDatabase } from "./project.js";

export interface Mode {
  readonly development: boolean;
  readonly database: Pick<EmbeddedOptions, "schemaChanges" | "exclusive">;
  readonly log: Logger;
  /** Called once requests are answered. `stopping` is aborted on SIGINT or SIGTERM. */
  ready(supervisor: Supervisor, origin: string, stopping: AbortSignal): void | Promise<void>;
}

export async function serveUntilStopped(flags: Flags, mode: Mode): Promise<void> {
  const listener = await listen(flags.host, portOf(flags));
  const stopping = stopSignal();
  const cleanups: (() => Promise<void>)[] = [];
  try {
    // The server's code loads while the database starts.
    const opening = openProjectDatabase(flags, mode.database);
    cleanups.push(() =>
      opening.then(
        (opened) => opened.close(),
        () => {},
      ),
    );
    const [database, settings, { Supervisor }, { gatewayOf }] = await Promise.all([
      opening,
      loadSettings(flags),
      import("../server/supervisor.js"),
      import("../server/gateway.js"),
    ]);
    const foundation = { database, operations: flags.operations, development: mode.development, hostName: flags.host };
    const supervisor = await Supervisor.start(foundation, settings, mode.log);
    cleanups.push(() => supervisor.close());
    listener.start(gatewayOf(supervisor));
    await mode.ready(supervisor, listener.origin, stopping);
    if (!stopping.aborted) await new Promise((resolve) => stopping.addEventListener("abort", resolve));
    await Promise.all([
      supervisor.retire(),
      listener.close(supervisor.handler.service.settings.limits.timeoutMs + 1000),
    ]);
  } finally {
    await listener.close(0);
    for (const cleanup of cleanups.reverse()) await cleanup();
    // A timer or a socket that the user's configuration opened must not keep the process.
    void sleep(1000, undefined, { ref: false }).then(() => process.exit());
  }
}

/** npm passes a terminal's Ctrl-C on to its child, which then has it twice at once. */
const ECHO_MS = 500;

/** A second signal ends the process without waiting. */
function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  let firstAt = Infinity;
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.on(name, () => {
      if (performance.now() - firstAt > ECHO_MS) process.exit(1);
      firstAt = Math.min(firstAt, performance.now());
      stopping.abort();
    });
  }
  return stopping.signal;
}
