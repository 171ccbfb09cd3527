// Keeps a second `gelway dev` off a data folder. The lock is Postgres's, so it ends with its holder.
import pg from "pg";
import { SetupError } from "../../setup-error.js";
import type { Connection } from "./connection.js";
import type { Pool } from "./pool.js";

const RETRY_MS = 500;
const LOCK_TIMEOUT = "55P03";

/** Gives the function that ends the claim. A claim that is lost with its connection is taken again. */
export async function claim(pool: Pool): Promise<() => Promise<void>> {
  let held: Connection | undefined;
  let released = false;

  async function take(): Promise<void> {
    const connection = await pool.connect();
    try {
      // The session of a holder that was just killed needs a moment to end.
      await connection.script("set lock_timeout = 300; select pg_advisory_lock(hashtext('gelway'), 2)");
    } catch (cause) {
      await connection.close();
      if (!(cause instanceof pg.DatabaseError && cause.code === LOCK_TIMEOUT)) throw cause;
      const advice = "stop it, or pass another --data";
      throw new SetupError(`Another gelway dev is already using ${pool.server.name}: ${advice}.`, { cause });
    }
    held = connection;
    if (released) return connection.close();
    connection.keepProcessAlive(false);
    connection.onEnd(retake);
  }

  function retake(): void {
    setTimeout(() => released || take().catch(retake), RETRY_MS).unref();
  }

  await take();
  return async () => {
    released = true;
    await held?.close();
  };
}
