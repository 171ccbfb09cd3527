// Tells a slow statement from a server that is gone without closing its connections, which look alike from here.
import { ClientConnectionTimeoutError } from "gel";
import type { Connection } from "./connection.js";

const PATIENCE_MS = 2000;

/** While a connection waits long for an answer, tries a new one. If that times out too, the wait ends in its error. */
export function watchLiveness(busy: ReadonlySet<Connection>, connect: () => Promise<Connection>): () => void {
  let probing = false;
  async function check() {
    const since = performance.now() - PATIENCE_MS;
    const silent = () => [...busy].filter(({ waitingSince = Infinity }) => waitingSince < since);
    if (probing || silent().length === 0) return;
    probing = true;
    try {
      await (await connect()).close();
    } catch (error) {
      // A server that refuses new connections may still finish its work on the old ones.
      if (error instanceof ClientConnectionTimeoutError) for (const connection of silent()) connection.interrupt(error);
    }
    probing = false;
  }
  const timer = setInterval(check, PATIENCE_MS / 2).unref();
  return () => clearInterval(timer);
}
