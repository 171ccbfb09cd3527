// Refuses a large result inside Postgres, so that it never takes the gateway's memory.
import { integer, literal, once, type Sql, sql } from "../sql.js";
import { raise } from "../stdlib/raise.js";

/** A JavaScript string holds little more, and the driver would fail where no caller can catch it. */
const MOST_BYTES = 500e6;

export const TOO_LARGE = "the result is larger than the limit of ";

export function limitSize(json: Sql, bytes = MOST_BYTES): Sql {
  const limit = integer(Math.min(bytes, MOST_BYTES));
  const failure = raise(sql`text`, "InvalidValueError", literal(`${TOO_LARGE}${limit} bytes`));
  return once(json, (text) => sql`case when octet_length(${text}) > ${limit} then ${failure} else ${text} end`);
}
