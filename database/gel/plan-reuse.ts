// Lets Postgres reuse its query plans. By default Gel wraps each query in a SQL function, whose body Postgres parses
// and plans on every call. For a page of a few dozen objects, that is more work than running it.
import { GelError, type Options } from "gel";
import { isUnavailable } from "../errors.js";
import { DEFAULT_SESSION } from "./session.js";

/** Gel then sends the SQL itself, as a prepared statement, and still keeps it across restarts. */
const PLAN_REUSING_SESSION = DEFAULT_SESSION.withConfig({ query_cache_mode: "RegInline" });

const MODE_QUERY = "select <str>cfg::Config.query_cache_mode";

/** Gives the default session where the server's owner has chosen a mode, or where this role may not set one. */
export async function sessionReusingPlans(query: (text: string, session: Options) => Promise<string>) {
  try {
    if ((await query(MODE_QUERY, DEFAULT_SESSION)) !== '["Default"]') return DEFAULT_SESSION;
    await query("select 1", PLAN_REUSING_SESSION);
    return PLAN_REUSING_SESSION;
  } catch (error) {
    if (error instanceof GelError && !isUnavailable(error)) return DEFAULT_SESSION;
    throw error;
  }
}
